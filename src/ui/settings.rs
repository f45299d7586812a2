//! What the window remembers from one run to the next.

use serde::{Deserialize, Serialize};

use crate::scan::{Effort, Options};
use crate::source::Mode;

const KEY: &str = "settings";

/// The choices made in the window. Flags on the command line last for one run, and are not among them.
///
/// Stored by field name: a field may be added, but never renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The camera's lasting id.
    pub camera: Option<String>,
    /// That camera's mode, or none for its best.
    pub mode: Option<Mode>,
    pub mirror: bool,
    /// As `--formats` takes them.
    formats: String,
    code39_check: bool,
    code39_full_ascii: bool,
    codabar_luhn: bool,
    telepen_numeric: bool,
}

impl Settings {
    pub fn load(storage: Option<&dyn eframe::Storage>) -> Self {
        storage.and_then(|storage| eframe::get_value(storage, KEY)).unwrap_or_default()
    }

    pub fn save(&self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, KEY, self);
    }

    pub fn options(&self) -> Options {
        Options::default()
            .effort(Effort::Live)
            .formats(self.formats.parse().unwrap_or_default())
            .code39_check(self.code39_check)
            .code39_full_ascii(self.code39_full_ascii)
            .codabar_luhn(self.codabar_luhn)
            .telepen_numeric(self.telepen_numeric)
    }

    pub fn remember(&mut self, options: &Options) {
        let rules = &options.rules;
        self.formats = rules.formats.to_string();
        (self.code39_check, self.code39_full_ascii) = (rules.code39_check, rules.code39_full_ascii);
        (self.codabar_luhn, self.telepen_numeric) = (rules.codabar_luhn, rules.telepen_numeric);
    }
}
