//! What the window remembers from one run to the next.

use serde::{Deserialize, Serialize};

use crate::barcode::{Effort, Options};
use crate::source::Mode;
use crate::symbology::Rules;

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
    /// The last stream's address as it is displayed, so without any password.
    pub stream: String,
    pub mirror: bool,
    /// As `--formats` takes them.
    formats: String,
    code39_check: bool,
    code39_full_ascii: bool,
    codabar_luhn: bool,
    telepen_numeric: bool,
    /// The switch for printed ISBNs, once the user has set it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub printed: Option<bool>,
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

    /// Takes over only what the user has changed, since the rest may have come from flags.
    pub fn remember(&mut self, before: &Rules, after: &Rules) {
        if after.formats != before.formats {
            self.formats = after.formats.to_string();
        }
        for (setting, before, after) in [
            (&mut self.code39_check, before.code39_check, after.code39_check),
            (&mut self.code39_full_ascii, before.code39_full_ascii, after.code39_full_ascii),
            (&mut self.codabar_luhn, before.codabar_luhn, after.codabar_luhn),
            (&mut self.telepen_numeric, before.telepen_numeric, after.telepen_numeric),
        ] {
            if after != before {
                *setting = after;
            }
        }
    }
}
