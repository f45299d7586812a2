//! Flags that several commands share.

use std::path::PathBuf;

use anyhow::Context;

use std::ops::RangeInclusive;

use clap::ValueEnum;
use clap::error::ErrorKind;

use super::output::OutputArgs;
use crate::barcode::{Effort, Options};
use crate::desktop::{EndKey, OutputActions};
use crate::inventory::shelf_list::{Pick, read_picks};
use crate::live::{ScanSettings, SpineSettings};
use crate::method::{Method, MethodConfig};
use crate::phone::Listen;
use crate::source::{BackendName, ModeRequest, Spec};
use crate::symbology::{Formats, Symbology};

/// The flags that `watch` and the window share.
#[derive(Clone, clap::Args)]
pub struct LiveArgs {
    /// A camera's index, name or device path; `phone`; an http:// or rtsp:// stream; a picture; a folder of frames; a video; or `demo`
    #[arg(long, value_name = "SOURCE")]
    pub source: Option<Spec>,

    /// The camera's mode, as in 1280x720, 1280x720@30 or 1280x720@30:mjpeg [default: the best for scanning]
    #[arg(long, value_name = "MODE")]
    pub mode: Option<ModeRequest>,

    /// Where to wait for a phone, as in 192.168.1.20:28443 [default: the local network]
    #[arg(long, value_name = "ADDRESS:PORT")]
    pub listen: Option<Listen>,

    /// How to talk to cameras
    #[arg(long, value_enum, default_value_t)]
    pub backend: BackendName,

    #[command(flatten)]
    pub record: RecordArgs,

    #[command(flatten)]
    pub scanner: ScannerArgs,

    #[command(flatten)]
    pub output: OutputArgs,
}

/// What to read, and how hard to try.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ScannerArgs<M: Methods = Method> {
    /// Symbologies or groups (books, library, linear, all), separated by commas [default: linear]
    #[arg(long, value_name = "LIST")]
    formats: Option<Formats>,

    /// Also read ISBNs that are printed as text, on a back cover or a copyright page
    #[arg(long)]
    pub printed: bool,

    /// How hard to try [default: max for pictures, live for cameras and clips]
    #[arg(long)]
    effort: Option<EffortArg>,

    /// How to find and read codes; all but auto are classic methods, for comparison
    #[arg(long, value_enum, default_value = "auto")]
    pub method: M,

    /// Set a parameter of a classic method, as the inspector's sliders do; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_parameter)]
    set: Vec<(String, f32)>,

    /// Demand Code 39's mod 43 check character, and leave it out of the value
    #[arg(long)]
    code39_check: bool,

    /// Expand Code 39's Full ASCII pairs, so that +A is a
    #[arg(long)]
    code39_full_ascii: bool,

    /// Refuse a 14-digit Codabar label whose Luhn check digit is wrong
    #[arg(long)]
    codabar_luhn: bool,

    /// Read Telepen as pairs of digits instead of ASCII
    #[arg(long)]
    telepen_numeric: bool,

    /// Accept only values of this length, as in itf=14 or code39=6-12; may be repeated
    #[arg(long, value_name = "SYMBOLOGY=MIN-MAX", value_parser = parse_length)]
    length: Vec<(Symbology, RangeInclusive<usize>)>,
}

/// What `--method` takes.
pub trait Methods: ValueEnum + Send + Sync + 'static {
    /// The first is the one that reads.
    fn methods(&self) -> &[Method];
}

impl Methods for Method {
    fn methods(&self) -> &[Method] {
        std::slice::from_ref(self)
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EffortArg {
    /// What the window spends on each frame
    Live,
    /// Every retry there is
    Max,
}

impl<M: Methods> ScannerArgs<M> {
    /// A parameter that the method lacks ends the program, as any wrong usage does.
    pub fn config(&self) -> MethodConfig {
        let mut config = MethodConfig::from(self.method.methods()[0]);
        for (name, value) in &self.set {
            if let Err(reason) = config.set(self.method.methods(), name, *value) {
                clap::Error::raw(ErrorKind::InvalidValue, format!("--set: {reason}\n")).exit();
            }
        }
        config
    }

    pub fn settings(&self, base: Options, spines: Option<SpineSettings>) -> ScanSettings {
        let (options, config) = (self.apply(base), self.config());
        ScanSettings { options, config, spines, printed: self.printed, ..ScanSettings::default() }
    }

    /// `base`, changed by the flags that were given.
    pub fn apply(&self, mut base: Options) -> Options {
        let rules = &mut base.rules;
        rules.formats = self.formats.unwrap_or(rules.formats);
        rules.code39_check |= self.code39_check;
        rules.code39_full_ascii |= self.code39_full_ascii;
        rules.codabar_luhn |= self.codabar_luhn;
        rules.telepen_numeric |= self.telepen_numeric;
        base.effort = match self.effort {
            Some(EffortArg::Live) => Effort::Live,
            Some(EffortArg::Max) => Effort::Max,
            None => base.effort,
        };
        self.length.iter().fold(base, |options, (symbology, range)| options.length(*symbology, range.clone()))
    }
}

fn parse_parameter(text: &str) -> Result<(String, f32), &'static str> {
    let parsed = text.split_once('=').and_then(|(name, value)| {
        Some((name.trim().to_lowercase().replace(['-', ' '], "_"), value.trim().parse().ok()?))
    });
    parsed.ok_or("expected a name and a number, as in threshold=12")
}

fn parse_length(text: &str) -> Result<(Symbology, RangeInclusive<usize>), String> {
    const EXAMPLE: &str = "expected a symbology and its lengths, as in itf=14 or code39=6-12";
    let (name, range) = text.split_once('=').ok_or(EXAMPLE)?;
    let formats = name.parse::<Formats>().map_err(|error| error.to_string())?;
    let [symbology] = formats.iter().collect::<Vec<_>>()[..] else { return Err(EXAMPLE.into()) };
    let (min, max) = range.split_once('-').unwrap_or((range, range));
    let number = |digits: &str| digits.trim().parse::<usize>().map_err(|_| EXAMPLE);
    let (min, max) = (number(min)?, number(max)?);
    if min > max || max == 0 {
        return Err(format!("no value has from {min} to {max} characters"));
    }
    Ok((symbology, min..=max))
}

/// What happens to a scan besides being printed.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Lists and hands-free")]
pub struct RecordArgs {
    /// Store each scan in this list before it is printed
    #[arg(long, value_name = "NAME")]
    pub list: Option<String>,

    /// Signal only the books in this file, which has their barcodes or call numbers
    #[arg(long, value_name = "FILE")]
    pick: Option<PathBuf>,

    /// Type each scan into the focused program, and then this key [default: enter]
    #[arg(long = "type", value_name = "KEY", num_args = 0..=1, default_missing_value = "enter")]
    typing: Option<EndKey>,

    /// Copy each scan to the clipboard
    #[arg(long)]
    copy: bool,

    /// Beep for each scan, and differently for a repeat or a problem
    #[arg(long)]
    beep: bool,
}

impl RecordArgs {
    pub fn picks(&self) -> anyhow::Result<Option<Vec<Pick>>> {
        let read = |path: &PathBuf| read_picks(path).with_context(|| path.display().to_string());
        self.pick.as_ref().map(read).transpose()
    }

    pub fn actions(&self) -> OutputActions {
        OutputActions { beep: self.beep, copy: self.copy, typing: self.typing }
    }
}

/// Where titles are looked up, once that is turned on.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Look-up")]
pub struct LookupArgs {
    /// Where look-up asks [default: https://openlibrary.org]
    #[arg(long, value_name = "URL", env = "BARLENS_LOOKUP_URL")]
    pub lookup_url: Option<String>,

    /// Your e-mail address, which look-up sends along so that the service can reach you
    #[arg(long, value_name = "ADDRESS", env = "BARLENS_LOOKUP_CONTACT")]
    pub lookup_contact: Option<String>,
}

/// For a code or a search.
pub fn not_blank(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() { Err("it cannot be blank") } else { Ok(text.to_owned()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_is_one_number_or_a_range() {
        assert_eq!(parse_length("itf=14"), Ok((Symbology::Itf, 14..=14)));
        assert_eq!(parse_length("Code-39=6-12"), Ok((Symbology::Code39, 6..=12)));
        for bad in ["itf", "itf=", "itf=9-3", "itf=0", "books=13", "nope=4", "itf=-3"] {
            assert!(parse_length(bad).is_err(), "{bad}");
        }
    }
}
