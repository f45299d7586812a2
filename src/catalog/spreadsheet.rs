//! Output that is safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

/// Writes CSV in which no cell is taken for a formula.
pub fn write_csv<const N: usize>(
    out: &mut dyn Write,
    header: [&str; N],
    rows: impl Iterator<Item = [impl AsRef<str>; N]>,
) -> io::Result<()> {
    // The csv crate's own conversion hides the error's kind, and with it a closed pipe.
    let plain = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(header).map_err(plain)?;
    for row in rows {
        row.iter().try_for_each(|cell| csv.write_field(inert(cell.as_ref()).as_bytes())).map_err(plain)?;
        csv.write_record(None::<&[u8]>).map_err(plain)?;
    }
    csv.flush()
}

/// A leading apostrophe makes a spreadsheet take the rest as text.
pub fn inert(cell: &str) -> Cow<'_, str> {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}").into() } else { cell.into() }
}
