//! Results on stdout, messages on stderr, and exit codes.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Context;
use serde::Serialize;

use crate::barcode::Barcode;
use crate::lists::text::respell;
use crate::lists::{SPINE, SPINE_PREFIX, file};
use crate::record::json::{BarcodeJson, rounded};
use crate::record::spine::SpineRecord;
use crate::session::{Announced, Announcement};

/// The exit code for no barcode, which is ZBar's.
const NOTHING_FOUND: u8 = 4;

/// How a command ended. Of two outcomes, the greater one is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine,
    /// Some picture had no barcode, or a clip ended with no scan.
    NothingFound,
    /// Something failed, and has been reported already.
    Failed,
}

/// Reports an error, if there was one. A reader that closed the pipe has what it wanted: that is no error.
pub fn exit_code(outcome: anyhow::Result<Status>) -> ExitCode {
    let closed = |cause: &io::Error| cause.kind() == io::ErrorKind::BrokenPipe;
    match outcome {
        Ok(Status::Fine) => ExitCode::SUCCESS,
        Ok(Status::NothingFound) => ExitCode::from(NOTHING_FOUND),
        Ok(Status::Failed) => ExitCode::FAILURE,
        Err(error) if error.chain().filter_map(|cause| cause.downcast_ref()).any(closed) => ExitCode::SUCCESS,
        Err(error) => {
            message(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// One line on stderr. Unlike `eprintln!`, it survives a closed stderr.
pub fn message(text: impl Display) {
    let line = format!("barlens: {}\n", escape(&text.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}

/// One line on stdout, at once. Pass the error up with `?`: a closed pipe then ends the program quietly.
pub fn print_line(line: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    // One write, so that Ctrl-C never leaves half a line.
    stdout.write_all(format!("{line}\n").as_bytes())?;
    stdout.flush()
}

/// One line of JSON on stdout.
pub fn print_json(value: &impl Serialize) -> io::Result<()> {
    let json = serde_json::to_string(value)?;
    // JSON lets DEL and the C1 controls stand unescaped, and terminals obey them.
    print_line(&respell(&json, steers, |c| format!("\\u{:04x}", u32::from(c))))
}

/// Writes to a file, or to stdout if there is none or it is `-`: exactly for a pipe, and with control
/// characters escaped for a terminal.
pub fn write_document(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> anyhow::Result<()> {
    if let Some(path) = path.filter(|&path| path != Path::new("-")) {
        return file::save(path, write).with_context(|| format!("cannot write {}", path.display()));
    }
    if io::stdout().is_terminal() {
        let mut document = Vec::new();
        write(&mut document)?;
        for line in String::from_utf8_lossy(&document).split_terminator('\n') {
            print_line(&line.split('\t').map(escape).collect::<Vec<_>>().join("\t"))?;
        }
        return Ok(());
    }
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    Ok(write(&mut stdout).and_then(|()| stdout.flush())?)
}

/// Outside text as it should go to stdout: escaped for a terminal, and exact for a pipe or file.
fn for_stdout(text: &str) -> Cow<'_, str> {
    if io::stdout().is_terminal() { escape(text) } else { text.into() }
}

/// Makes characters that would steer a terminal visible, as in `\x1b`.
pub fn escape(text: &str) -> Cow<'_, str> {
    respell(text, steers, |c| match u8::try_from(c) {
        Ok(byte) => format!("\\x{byte:02x}"),
        Err(_) => c.escape_unicode().to_string(),
    })
}

/// Whether a terminal would obey the character. The ranges reverse the direction of the text after them.
fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// How results are printed.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Print the value alone, without its type
    #[arg(long, conflicts_with = "json")]
    pub raw: bool,

    /// Print JSON Lines
    #[arg(long)]
    pub json: bool,

    /// Append the 2- or 5-digit add-on after a space
    #[arg(long)]
    pub addons: bool,
}

impl OutputArgs {
    /// Prints a barcode as a plain line.
    pub fn print_plain(self, barcode: &Barcode) -> io::Result<()> {
        print_line(&for_stdout(&self.plain(barcode)))
    }

    /// Prints a scan of a feed or a clip, in the form that the flags ask for.
    pub fn print_scan(self, &Announcement { ref scan, is_picked }: &Announcement) -> io::Result<()> {
        match scan {
            Announced::Barcode(scan) if self.json => print_json(&ScanJson::new(
                None,
                BarcodeJson::from(&scan.barcode),
                scan.frame,
                scan.time,
                is_picked,
            )),
            Announced::Label(record) if self.json => print_json(&ScanJson::new(
                Some(SPINE),
                record.json(),
                record.scan.frame,
                record.scan.time,
                is_picked,
            )),
            Announced::Barcode(scan) => self.print_plain(&scan.barcode),
            Announced::Label(record) => self.print_plain_label(record),
        }
    }

    /// Prints a spine label as a plain line. Without its type, an unread one would look like a value.
    pub fn print_plain_label(self, record: &SpineRecord) -> io::Result<()> {
        if self.raw && !record.is_read() {
            return Ok(());
        }
        print_line(&for_stdout(&format!("{}{}", if self.raw { "" } else { SPINE_PREFIX }, record.value)))
    }

    fn plain(self, barcode: &Barcode) -> String {
        let label = if self.raw { String::new() } else { format!("{}:", barcode.symbology) };
        match &barcode.addon {
            Some(addon) if self.addons => format!("{label}{} {addon}", barcode.text),
            _ => format!("{label}{}", barcode.text),
        }
    }
}

#[derive(Serialize)]
struct ScanJson<T> {
    /// A barcode has its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    symbology: Option<&'static str>,
    #[serde(flatten)]
    value: T,
    frame: u64,
    seconds: f64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    picked: bool,
}

impl<T> ScanJson<T> {
    fn new(symbology: Option<&'static str>, value: T, frame: u64, time: Duration, picked: bool) -> Self {
        Self { symbology, value, frame, seconds: rounded(time.as_secs_f64(), 3), picked }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::imaging::Point;
    use crate::symbology::Symbology;

    #[test]
    fn an_addon_never_runs_into_the_value() {
        let origin = Point::default();
        let mut book = Barcode::new(Symbology::Ean13, "9780306406157".into(), [origin; 4], [origin; 2]);
        book.addon = Some("52495".into());
        let plain = |raw, addons| OutputArgs { raw, addons, json: false }.plain(&book);
        assert_eq!(plain(false, false), "EAN-13:9780306406157");
        assert_eq!(plain(true, false), "9780306406157");
        assert_eq!(plain(false, true), "EAN-13:9780306406157 52495");
    }

    #[test]
    fn a_value_cannot_steer_the_terminal() {
        assert_eq!(escape("a\x1b[2J\r\n\u{9b}\u{202e}é"), r"a\x1b[2J\x0d\x0a\x9b\u{202e}é");
    }
}
