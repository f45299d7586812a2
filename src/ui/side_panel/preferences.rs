//! What the side panel remembers from one run to the next.

use serde::{Deserialize, Serialize};

use super::ShelfChoice;
use crate::desktop::OutputActions;
use crate::session::Job;

const KEY: &str = "catalog";

/// Stored by field name: a field may be added, but never renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The list that was open last.
    pub list: String,
    #[serde(rename = "habits", default = "beeping")]
    pub actions: OutputActions,
    pub shelf: Option<ShelfChoice>,
    pub lookup: bool,
    /// Look-up has been offered, or the user has found its switch.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lookup_offered: bool,
    /// Empty for Open Library.
    pub lookup_address: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub lookup_contact: String,
    /// The switch for spine labels, once the user has set it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spines: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job: Option<Job>,
}

fn beeping() -> OutputActions {
    OutputActions { beep: true, ..OutputActions::default() }
}

impl Preferences {
    pub fn load(storage: Option<&dyn eframe::Storage>) -> Self {
        let stored = storage.and_then(|storage| eframe::get_value(storage, KEY));
        stored.unwrap_or(Self { actions: beeping(), ..Self::default() })
    }

    /// Settings from before there were places have none.
    pub fn job(&self) -> Job {
        self.job.unwrap_or(if self.shelf.is_some() || self.spines == Some(true) {
            Job::Shelves
        } else {
            Job::Books
        })
    }

    pub fn save(&self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, KEY, self);
    }
}
