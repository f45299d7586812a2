//! The totals of an inventory, and how much of each location has been checked.

use std::ops::Range;

use super::sighting::Mark;
use super::walks::Finding;
use super::{Inventory, Seen, Status};

#[derive(Default)]
pub struct Tally {
    /// By status. The missing include those that are probably here.
    pub counts: [usize; Status::ALL.len()],
    /// Of the expected books, those that are found or only out of order.
    pub seen: usize,
    /// The items in the scope that the report leaves out.
    pub not_checked: usize,
    /// In shelf order: those that are missing, apart from those that may be behind an unread label; and the latter.
    pub(super) missing: Vec<u32>,
    pub(super) probably_here: Vec<u32>,
    /// Unread labels first, then listed books, then unknown scans.
    pub(super) problems: Vec<Seen>,
    /// For each location in the scope.
    pub coverage: Vec<Coverage>,
}

#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// Its items in the scope, and the stretches of those that have been walked.
    pub items: Range<usize>,
    pub walked: Vec<Range<usize>>,
    /// Its books that were seen, and those of them that were misplaced, whether or not they still are.
    pub seen: usize,
    pub misplaced: usize,
}

impl Coverage {
    /// Such as `212 of 3400 checked · 2.1% misplaced`.
    pub fn summary(&self) -> String {
        let checked: usize = self.walked.iter().map(Range::len).sum();
        let summary = format!("{checked} of {} checked", self.items.len());
        match self.seen {
            0 => summary,
            seen => format!("{summary} · {:.1}% misplaced", 100.0 * self.misplaced as f64 / seen as f64),
        }
    }

    /// Where each walked stretch starts and ends, from 0 to 1.
    pub fn shares(&self) -> impl Iterator<Item = [f32; 2]> {
        let share = |item: usize| (item - self.items.start) as f32 / self.items.len() as f32;
        self.walked.iter().map(move |items| [share(items.start), share(items.end)])
    }
}

impl Tally {
    pub fn count(&self, status: Status) -> usize {
        self.counts[status as usize]
    }

    pub fn missing_count(&self) -> usize {
        self.missing.len()
    }

    pub fn probably_here_count(&self) -> usize {
        self.probably_here.len()
    }

    pub fn problem_count(&self) -> usize {
        self.problems.len()
    }
}

impl Inventory {
    /// `spare` is the last tally, whose long list is used again.
    pub(super) fn count(&self, spare: Tally) -> Tally {
        let mut tally = Tally { missing: spare.missing, ..Tally::default() };
        tally.missing.clear();
        let (unread, unlisted): (Vec<_>, Vec<_>) =
            self.open.iter().partition(|&&id| self.book(id).finding == Finding::Unread);
        tally.counts[Status::Unread as usize] = unread.len();
        tally.counts[Status::Unknown as usize] = unlisted.len() + self.barcodes.unknown.len();
        tally.problems.extend(unread.into_iter().map(Seen::Book));

        // For each sequence: the books seen, and those that were misplaced.
        let mut sequences = vec![(0, 0); self.shelf.sequences.len()];
        for item in self.expected.iter().cloned().flatten() {
            match self.marks[item] {
                Mark { status: Status::Missing, has_unread_label: true, .. } => {
                    tally.probably_here.push(item as u32)
                }
                Mark { status: Status::Missing, .. } => tally.missing.push(item as u32),
                Mark { status: Status::Found | Status::OutOfOrder, .. } => tally.seen += 1,
                Mark { status: status @ (Status::OnLoan | Status::NotExpected), .. } => {
                    tally.counts[status as usize] += 1
                }
                _ => {}
            }
        }
        tally.counts[Status::Missing as usize] = tally.missing.len() + tally.probably_here.len();
        let (mut unexpected, mut expected) = (0, self.expected.iter().peekable());
        for item in self.blocks(0..self.marks.len()).filter(|block| block.1).flat_map(|block| block.0) {
            let mark = self.marks[item];
            if mark.order().is_none() {
                continue;
            }
            while expected.next_if(|items| items.end <= item).is_some() {}
            let is_expected = expected.peek().is_some_and(|items| items.contains(&item));
            unexpected += usize::from(!is_expected && super::holds(&self.within, item));
            tally.counts[mark.status as usize] += 1;
            let (seen, misplaced) = &mut sequences[self.shelf.places[item].sequence as usize];
            *seen += 1;
            *misplaced += usize::from(
                mark.is_put_right || matches!(mark.status, Status::OutOfOrder | Status::WrongLocation),
            );
            if mark.status.is_problem() {
                tally.problems.push(Seen::Item(item));
            }
        }
        tally.problems.extend(
            unlisted.into_iter().map(Seen::Book).chain((0..self.barcodes.unknown.len()).map(Seen::Unknown)),
        );
        tally.problems.retain(|&seen| !self.is_done(seen));

        let length = |ranges: &[Range<usize>]| ranges.iter().map(Range::len).sum::<usize>();
        tally.not_checked = length(&self.within).saturating_sub(length(&self.expected) + unexpected);
        let walked = if self.scope.walked || !self.shelf.has_order() {
            self.expected.clone()
        } else {
            self.walked_stretches(&self.within)
        };
        for items in &self.within {
            let own = walked.partition_point(|it| it.start < items.start)
                ..walked.partition_point(|it| it.start < items.end);
            let (seen, misplaced) = sequences[self.shelf.places[items.start].sequence as usize];
            tally.coverage.push(Coverage {
                items: items.clone(),
                walked: walked[own].to_vec(),
                seen,
                misplaced,
            });
        }
        tally
    }

    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// The counts that are not zero, in words.
    pub fn totals(&self) -> String {
        let (tally, mut counts) = (&self.tally, Vec::new());
        for status in Status::ALL {
            match status {
                Status::Missing => counts
                    .extend([(tally.missing.len(), "missing"), (tally.probably_here.len(), "probably here")]),
                _ => counts.push((tally.count(status), status.name())),
            }
        }
        counts.extend(self.scope.walked.then_some((tally.not_checked, "not checked")));
        let counts = counts.into_iter().filter(|(count, _)| *count > 0);
        counts.map(|(count, name)| format!("{count} {name}")).collect::<Vec<_>>().join(", ")
    }

    /// The branch and the location of an item, where the list has several.
    pub fn location_of(&self, item: usize) -> String {
        let book = &self.shelf.items[item];
        let names = [if self.shelf.branches.len() > 1 { &book.branch } else { "" }, &book.location];
        names.into_iter().filter(|name| !name.is_empty()).collect::<Vec<_>>().join(", ")
    }
}
