//! `barlens export`: a list in another program's format.

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use crate::cli::args::LookupArgs;
use crate::cli::output::{self, Status};
use crate::lists::Items;
use crate::lists::export::{self, Format};
use crate::lists::lookup::{self, Client, Titles};
use crate::lists::store::{Store, StoredScan};

#[derive(clap::Args)]
pub struct Args {
    /// The list to export
    #[arg(long, value_name = "NAME")]
    list: String,

    /// The shape of the export
    #[arg(long, default_value = "list")]
    format: Format,

    /// Write this file instead of printing; `-` prints. FILE.xlsx is a workbook
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,

    /// First fetch the titles that are not known yet. This sends their ISBNs over the network
    #[arg(long)]
    lookup: bool,

    #[command(flatten)]
    service: LookupArgs,
}

pub fn run(args: &Args, db: Option<&Path>) -> anyhow::Result<Status> {
    anyhow::ensure!(
        args.format != Format::Zip || args.out.is_some(),
        "a zip is no text. Name its file with --out."
    );
    let store = Store::open(db)?;
    let list = store.list(&args.list)?;
    let scans = store.scans(&list)?;
    if args.lookup {
        let LookupArgs { lookup_url, lookup_contact } = &args.service;
        let url = lookup_url.as_deref().unwrap_or(lookup::OPEN_LIBRARY);
        look_up(Client::new(url, lookup_contact.as_deref().unwrap_or_default())?, &store, &scans);
    }
    let titles = store.titles()?;
    let name = args.out.clone().unwrap_or_default();
    output::write_document(args.out.as_deref(), |out| {
        export::write_as(&name, out, args.format, &scans, &titles, &|spot| store.pictures(&list, spot))
    })?;
    if let Some(left_out) = args.format.leaves_out(&scans) {
        output::message(format_args!("left out {left_out}"));
    }
    Ok(Status::Fine)
}

fn look_up(mut client: Client, store: &Store, scans: &[StoredScan]) {
    let bar = ProgressBar::no_length();
    let items = Items::of(scans, &Titles::new());
    let isbns = items.iter().filter_map(|item| item.isbn.clone());
    let fetched = lookup::fetch_missing(&mut client, store, isbns, |done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    if let Err(error) = fetched {
        output::message(format_args!("warning: some titles are missing: {error}"));
    }
}
