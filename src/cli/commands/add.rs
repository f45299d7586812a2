//! `barlens add`: typed codes, or the books of a file, into a list.

use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::cli::args::not_blank;
use crate::cli::holdings::say_if_held;
use crate::cli::output::{Status, message};
use crate::inventory::shelf_list::read_catalogue;
use crate::lists::store::{Store, StoredScan};
use crate::lists::text::counted;
use crate::lists::{Code, Details, OpenList};

#[derive(clap::Args)]
pub struct Args {
    /// The list, which is made if it is new
    #[arg(long, value_name = "NAME")]
    list: String,

    /// ISBNs, labels or any other text. Put -- before one that starts with a hyphen
    #[arg(value_name = "CODE", allow_negative_numbers = true, value_parser = not_blank)]
    #[arg(required_unless_present_any = ["title", "from"])]
    codes: Vec<String>,

    /// Add the books in a file of ISBNs, or in another catalogue's export
    #[arg(long, value_name = "FILE", conflicts_with_all = ["title", "author"])]
    from: Option<PathBuf>,

    /// The book's title. A book with no ISBN needs no CODE
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = not_blank)]
    title: Option<String>,

    /// Its author. Put ; between several
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    author: Option<String>,

    /// A note on each book that is added
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
}

pub fn run(args: &Args, db: Option<&Path>) -> anyhow::Result<Status> {
    let [title, author, note] =
        [&args.title, &args.author, &args.note].map(|it| it.as_deref().unwrap_or_default());
    let details = Details::new(title, author, note);
    let mut typed: Vec<_> = args.codes.iter().map(|text| Code::typed(text)).collect();
    if typed.is_empty() && args.from.is_none() {
        typed.push(Code::typed(&details.title));
    }
    let read = |path: &PathBuf| read_catalogue(path).with_context(|| path.display().to_string());
    let (mut scans, warnings) = args.from.as_ref().map(read).transpose()?.unwrap_or_default();
    let imported = scans.len();
    scans.extend(typed.iter().cloned().map(StoredScan::from));
    for StoredScan { code, .. } in &mut scans {
        code.details = details.or(&code.details);
    }

    let mut list = OpenList::new(Store::open(db)?, &args.list)?;
    list.add_step(String::new(), scans, &|_| None)?;
    for code in typed {
        if let Some(warning) = code.isbn_warning() {
            message(format_args!("warning: {warning} It was added as it is."));
        }
        say_if_held(&mut list, &Code { details: details.clone(), ..code });
    }
    if let Some(path) = &args.from {
        for warning in warnings.lines() {
            message(format_args!("warning: {}: {warning}", path.display()));
        }
        message(format_args!("Added {} to {}.", counted(imported, "book"), list.name()));
    }
    Ok(Status::Fine)
}
