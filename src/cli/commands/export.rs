//! `barlens export`: a list in another program's format.

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use crate::cli::output::{self, Status};
use crate::lists::export::{self, Format};
use crate::lists::lookup::{self, Client};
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

    /// Where --lookup asks
    #[arg(long, value_name = "URL", env = "BARLENS_LOOKUP_URL", default_value = lookup::OPEN_LIBRARY)]
    lookup_url: String,

    /// Your e-mail address, which --lookup sends along so that the service can reach you
    #[arg(long, value_name = "ADDRESS", env = "BARLENS_LOOKUP_CONTACT")]
    lookup_contact: Option<String>,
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
        look_up(
            Client::new(&args.lookup_url, args.lookup_contact.as_deref().unwrap_or_default())?,
            &store,
            &scans,
        );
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
    let isbns = export::books(scans).into_iter().map(|(isbn, _)| isbn);
    let fetched = lookup::fetch_missing(&mut client, store, isbns, |done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    if let Err(error) = fetched {
        output::message(format_args!("warning: some titles are missing: {error}"));
    }
}
