//! Says on stderr which of the announced spines need something done.

use std::collections::{BTreeMap, HashSet};

use super::output::message;
use crate::inventory::Inventory;
use crate::inventory::row::{self, Standing};
use crate::record::spine::SpineRecord;

/// In labels. It takes the books after one to show that it is the stray.
const HINDSIGHT: usize = 4;
/// In labels: how much of a long row is judged.
const MEMORY: usize = 100;

/// The row whose labels are coming.
#[derive(Default)]
pub struct Adviser {
    row: u32,
    /// By position. None for an unread label.
    labels: BTreeMap<i64, Option<String>>,
    judged: HashSet<i64>,
}

impl Adviser {
    pub fn note(&mut self, record: &SpineRecord, inventory: Option<&Inventory>) {
        if record.scan.row != self.row {
            self.finish(inventory);
            self.row = record.scan.row;
        }
        self.labels.insert(record.scan.position, record.is_read().then(|| record.value.clone()));
        self.judged.remove(&record.scan.position);
        self.advise(HINDSIGHT, inventory);
        if self.labels.len() > MEMORY {
            self.labels.pop_first();
        }
    }

    /// No more labels of the row will come.
    pub fn finish(&mut self, inventory: Option<&Inventory>) {
        self.advise(0, inventory);
        *self = Self::default();
    }

    fn advise(&mut self, hindsight: usize, inventory: Option<&Inventory>) {
        let labels: Vec<_> = self.labels.values().map(Option::as_deref).collect();
        let verdicts = row::judge(&labels, inventory, None).verdicts;
        let settled = self.labels.keys().zip(verdicts).take(labels.len().saturating_sub(hindsight));
        for (place, (&position, verdict)) in settled.enumerate() {
            if !self.judged.insert(position) {
                continue;
            }
            verdict
                .missing_before
                .iter()
                .for_each(|missing| message(format_args!("{missing}: Not in its place")));
            match (labels[place], verdict.standing) {
                (_, Standing::InPlace) => {}
                (Some(label), Standing::OutOfOrder(_)) => {
                    message(format_args!("{label}: Out of order. {}", verdict.advice));
                }
                (Some(label), _) => message(format_args!("{label}: {}", verdict.advice)),
                (None, _) => match labels[..place].iter().rev().chain(&labels[place..]).flatten().next() {
                    Some(neighbour) => message(format_args!("A label next to {neighbour} was not read.")),
                    None => message("A label was not read."),
                },
            }
        }
    }
}
