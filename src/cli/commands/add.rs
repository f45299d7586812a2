//! `barlens add`: typed codes into a list.

use std::path::Path;

use crate::cli::output::{self, Status};
use crate::lists::Code;
use crate::lists::store::Store;

#[derive(clap::Args)]
pub struct Args {
    /// The list, which is made if it is new
    #[arg(long, value_name = "NAME")]
    list: String,

    /// ISBNs, labels or any other text. Put -- before one that starts with a hyphen
    #[arg(required = true, value_name = "CODE", allow_negative_numbers = true, value_parser = not_blank)]
    codes: Vec<String>,
}

fn not_blank(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() { Err("a code cannot be blank") } else { Ok(text.to_owned()) }
}

pub fn run(args: &Args, db: Option<&Path>) -> anyhow::Result<Status> {
    let store = Store::open(db)?;
    let codes: Vec<_> = args.codes.iter().map(|text| Code::typed(text)).collect();
    store.add(&store.list_or_new(&args.list)?, &codes)?;
    for warning in codes.iter().filter_map(Code::isbn_warning) {
        output::message(format_args!("warning: {warning} It was added as it is."));
    }
    Ok(Status::Fine)
}
