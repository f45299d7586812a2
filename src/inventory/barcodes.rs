//! Scans of barcodes: the items that they name, and the order in which those stand.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::mem::take;
use std::ops::Range;

use super::habits::Habits;
use super::shelf_list::Match;
use super::sighting::{Order, When};
use super::stretches::LONGEST_RUN;
use super::{Inventory, Seen, order};
use crate::lists::{Code, match_key};

/// So many books, scanned again on a later visit, are a new walk along their shelf.
const FEWEST_REPEATS: usize = 3;

struct Scan {
    text: String,
    found: Match,
    when: When,
    is_done: bool,
}

/// An item whose barcode was scanned.
#[derive(Clone, Copy, PartialEq)]
pub struct Scanned {
    pub last: When,
    pub is_done: bool,
    /// Into `Barcodes::runs`: the one whose order counts for it.
    run: usize,
    /// A later walk of barcodes passed its place.
    is_passed: bool,
    /// It was misplaced in an earlier run.
    pub was_misplaced: bool,
}

#[derive(Default)]
pub struct Barcodes {
    scans: Vec<Scan>,
    pub habits: Habits,
    is_unidentified: bool,
    pub is_unjudged: bool,
    pub items: BTreeMap<usize, Scanned>,
    /// Items in the order of their scans. Each source has a run, and so has each later walk along a shelf.
    runs: Vec<Vec<usize>>,
    /// In the order of first scans, each with its source.
    pub seen: Vec<(usize, Seen)>,
    /// With whether a person has dealt with the book.
    pub unknown: Vec<(String, bool)>,
    /// Scans that the list has in another form, with their items.
    pub other_forms: Vec<(String, usize)>,
    /// For each run and sequence, from the first to the last item that stands in order.
    pub kept: Vec<Range<usize>>,
    /// Items, each with a row that was walked after its barcode was scanned.
    outdated: BTreeSet<(usize, usize)>,
    /// As it was at the last judgement.
    judged_outdated: BTreeSet<(usize, usize)>,
}

impl Barcodes {
    pub fn take(&mut self, code: &Code, found: Match, when: When) {
        self.scans.push(Scan { text: code.text.clone(), found, when, is_done: code.is_done() });
        self.is_unidentified = true;
    }

    /// The items of at most so many scans with these numbers, each once.
    pub fn between(&self, numbers: Range<usize>, most: usize) -> Vec<usize> {
        let from = self.scans.partition_point(|scan| scan.when.number < numbers.start);
        let scans = self.scans[from..].iter().take(most).take_while(|scan| scan.when.number < numbers.end);
        let mut known = HashSet::new();
        let items = scans.filter_map(|scan| self.habits.settle(scan.found).item());
        items.filter(|&item| self.items.contains_key(&item) && known.insert(item)).collect()
    }

    pub fn outdate(&mut self, row: usize, items: &[usize], is_outdated: bool) {
        for &item in items {
            if is_outdated {
                self.outdated.insert((item, row))
            } else {
                self.outdated.remove(&(item, row))
            };
        }
    }

    /// Whether a later walk has passed the item's place, and so knows better.
    pub fn is_outdated(&self, item: usize) -> bool {
        self.items.get(&item).is_some_and(|scanned| scanned.is_passed)
            || self.outdated.range((item, 0)..(item + 1, 0)).next().is_some()
    }
}

impl Inventory {
    /// Finds the item of each scan. Only a book's first scan in a visit counts, so going back over a shelf changes
    /// nothing. Returns the items of which something new is known.
    pub(super) fn identify_barcodes(&mut self) -> BTreeSet<usize> {
        if !take(&mut self.barcodes.is_unidentified) {
            return BTreeSet::new();
        }
        let Barcodes { scans, habits, items: before, outdated, .. } = take(&mut self.barcodes);
        let mut barcodes = Barcodes { habits, outdated, is_unjudged: true, ..Barcodes::default() };
        let (mut runs, mut unknown) = (HashMap::new(), HashMap::new());
        let mut in_time: Vec<_> = scans.iter().collect();
        in_time.sort_by_key(|scan| scan.when);
        let mut visits = BTreeMap::<usize, Vec<&Scan>>::new();
        in_time.into_iter().for_each(|scan| visits.entry(scan.when.source).or_default().push(scan));
        let mut visits: Vec<_> =
            visits.values().flat_map(|it| it.chunk_by(|a, b| a.when.is_same_visit(b.when))).collect();
        visits.sort_by_key(|visit| visit[0].when);
        for visit in visits {
            let run = *runs.entry(visit[0].when.source).or_insert_with(|| {
                barcodes.runs.push(Vec::new());
                barcodes.runs.len() - 1
            });
            let (mut walked, mut repeats) = (Vec::new(), 0);
            for scan in visit {
                let found = barcodes.habits.settle(scan.found);
                let Some(first) = found.item() else {
                    let number = *unknown.entry(match_key(&scan.text)).or_insert_with(|| {
                        barcodes.seen.push((scan.when.source, Seen::Unknown(barcodes.unknown.len())));
                        barcodes.unknown.push((scan.text.clone(), false));
                        barcodes.unknown.len() - 1
                    });
                    barcodes.unknown[number].1 |= scan.is_done;
                    continue;
                };
                if found == Match::OtherForm(first) && !barcodes.items.contains_key(&first) {
                    barcodes.other_forms.push((scan.text.clone(), first));
                }
                let free = self
                    .shelf
                    .copies(first)
                    .filter(|item| !scan.is_done && !barcodes.items.contains_key(item));
                if let Some(item) = free.min_by_key(|&item| self.unlikeliness(item, None, false)) {
                    let scanned = Scanned {
                        last: scan.when,
                        is_done: false,
                        run,
                        is_passed: false,
                        was_misplaced: false,
                    };
                    barcodes.items.insert(item, scanned);
                    barcodes.seen.push((scan.when.source, Seen::Item(item)));
                    barcodes.runs[run].push(item);
                    walked.push(item);
                } else if let Some(scanned) = barcodes.items.get_mut(&first) {
                    if !scan.is_done && scanned.last < visit[0].when {
                        walked.push(first);
                        repeats += 1;
                    }
                    *scanned = Scanned {
                        last: scan.when,
                        is_done: scanned.is_done || scan.is_done,
                        is_passed: false,
                        ..*scanned
                    };
                }
            }
            if self.is_latest && repeats >= FEWEST_REPEATS {
                self.walk_again(&mut barcodes, walked, visit[0].when);
            }
        }
        let is_changed =
            |item: &usize| before.get(item).map(|it| it.last) != barcodes.items.get(item).map(|it| it.last);
        let changed: BTreeSet<_> =
            barcodes.items.keys().chain(before.keys()).copied().filter(is_changed).collect();
        self.barcodes = Barcodes { scans, ..barcodes };
        for &item in &changed {
            self.marks[item].by_barcode = None;
            self.remark(item);
        }
        changed
    }

    /// Makes the items of a later visit a run of their own, if they were scanned along a shelf.
    fn walk_again(&self, barcodes: &mut Barcodes, walked: Vec<usize>, start: When) {
        let places: Vec<_> = walked.iter().copied().map(Some).collect();
        let kept = walked.iter().zip(self.orders(&places, &[])).filter(|(_, order)| *order == Order::Kept);
        let kept: Vec<_> = kept.map(|(&item, _)| item).collect();
        let gaps =
            kept.windows(2).map(|pair| self.shelf.equals(pair[0]).end..self.shelf.equals(pair[1]).start);
        let gaps: Vec<_> = gaps.filter(|gap| gap.start <= gap.end && gap.len() <= LONGEST_RUN).collect();
        let passed =
            gaps.iter().flat_map(|gap| barcodes.items.range(gap.clone())).filter(|(_, it)| it.last < start);
        let passed: Vec<_> = passed.map(|(&item, _)| item).collect();
        if 2 * gaps.len() < walked.len() || passed.len() > kept.len() {
            return;
        }
        for item in passed {
            barcodes.items.entry(item).and_modify(|scanned| scanned.is_passed = true);
        }
        let run = barcodes.runs.len();
        for &item in &walked {
            barcodes
                .items
                .entry(item)
                .and_modify(|it| *it = Scanned { run, is_done: it.is_done && it.run == run, ..*it });
        }
        barcodes.runs.push(walked);
    }

    /// The items whose barcodes were scanned before one of these walks, which are in order of time, passed their
    /// place. A barcode from the same visit as a row's first walk is as new as that walk.
    pub(super) fn outdated_barcodes(&self, walks: &[usize]) -> Vec<usize> {
        let mut outdated = Vec::new();
        for walk in
            walks.iter().map(|&walk| &self.walks.all[walk]).filter(|_| !self.barcodes.items.is_empty())
        {
            let rank = |item: usize| self.shelf.places[item].rank.unwrap_or(0);
            for span in &walk.spans {
                let end =
                    |own: u32| walk.books.iter().filter_map(|book| book.place).find(|&it| rank(it) == own);
                let [Some(from), Some(to)] = span.map(end) else { continue };
                let scanned = self.barcodes.items.range(from..to.max(from)).filter(|&(&item, scan)| {
                    let is_revisit = self.walks.all[walks[0]].when < scan.last
                        && self.walks.all[walks[0]].when != walk.when;
                    scan.last < walk.when
                        && (is_revisit || !scan.last.is_same_visit(walk.when))
                        && walk.has_passed([rank(item); 2])
                });
                outdated.extend(scanned.map(|(&item, _)| item));
            }
        }
        outdated
    }

    /// Judges the order of the items that no label has found. The others may have been scanned in the hand.
    pub(super) fn judge_barcodes(&mut self) {
        if !take(&mut self.barcodes.is_unjudged) && self.barcodes.outdated == self.barcodes.judged_outdated {
            return;
        }
        self.barcodes.judged_outdated = self.barcodes.outdated.clone();
        let mut labels = BTreeMap::<u32, usize>::new();
        for (&(_, sequence), (_, count)) in self.rows.iter().flat_map(|row| &row.kept) {
            *labels.entry(sequence).or_default() += count;
        }
        let shelves: Vec<_> =
            labels.into_iter().filter(|it| it.1 >= order::MIN_SHELF).map(|it| it.0).collect();
        self.barcodes.kept.clear();
        self.barcodes.items.values_mut().for_each(|scanned| scanned.was_misplaced = false);
        let runs = take(&mut self.barcodes.runs);
        for (number, run) in runs.iter().enumerate() {
            let places: Vec<_> =
                run.iter().map(|&it| Some(it).filter(|_| self.marks[it].by_label.is_none())).collect();
            let mut kept = BTreeMap::<u32, Range<usize>>::new();
            for (&item, order) in run.iter().zip(self.orders(&places, &shelves)) {
                let is_wrong = order.is_wrong() || self.belongs_elsewhere(item);
                // A misplaced book does not stand where the later walk passed.
                let is_gone = self.barcodes.is_outdated(item) && !is_wrong;
                let Some(scanned) = self.barcodes.items.get_mut(&item) else { continue };
                if scanned.run != number {
                    scanned.was_misplaced |= order.is_wrong() && !order.is_provisional();
                    continue;
                }
                let order = if is_wrong && scanned.is_done { Order::Done } else { order };
                self.marks[item].by_barcode = Some(order).filter(|_| !is_gone);
                self.remark(item);
                if order == Order::Kept {
                    let items = kept.entry(self.shelf.places[item].sequence).or_insert(item..item);
                    *items = items.start.min(item)..items.end.max(item + 1);
                }
            }
            self.barcodes.kept.extend(kept.into_values());
        }
        self.barcodes.runs = runs;
    }

    pub(super) fn is_seen_by_barcode(&self, item: usize) -> bool {
        self.marks[item].by_barcode.is_some() || self.details.get(&item).is_some_and(|detail| detail.is_exact)
    }
}
