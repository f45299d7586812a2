//! `barlens lists`: the scan lists and their sizes.

use std::path::Path;

use crate::cli::output::{self, Status};
use crate::lists::store::Store;
use crate::lists::text::counted;

#[derive(clap::Args)]
pub struct Args {
    /// Print one line of JSON per list
    #[arg(long)]
    json: bool,

    /// Rename a list first
    #[arg(long, num_args = 2, value_names = ["OLD", "NEW"], action = clap::ArgAction::Set)]
    rename: Vec<String>,

    /// First delete this list's pictures of spines. Its scans stay
    #[arg(long, value_name = "NAME")]
    delete_pictures: Option<String>,
}

pub fn run(args: &Args, db: Option<&Path>) -> anyhow::Result<Status> {
    let store = Store::open(db)?;
    if let [old, new] = &args.rename[..] {
        store.rename(&mut store.list(old)?, new)?;
    }
    if let Some(name) = &args.delete_pictures {
        let books = store.delete_pictures(&store.list(name)?)?;
        output::message(format_args!("Deleted the pictures of {}.", counted(books, "book")));
    }
    let lists = store.lists()?;
    if lists.is_empty() {
        output::message("There are no lists yet. The window, `watch --list` and `add` make them.");
    }
    for list in lists {
        if args.json {
            output::print_json(&list)?;
        } else {
            output::print_line(&format!(
                "{}\t{}",
                output::escape(&list.name),
                counted(list.scans as usize, "scan")
            ))?;
        }
    }
    Ok(Status::Fine)
}
