//! `barlens remove`: books out of a list.

use std::path::Path;

use crate::cli::args::not_blank;
use crate::cli::output::{Status, message};
use crate::lists::store::Store;
use crate::lists::{Code, Item, OpenList};

#[derive(clap::Args)]
pub struct Args {
    /// The list to remove from
    #[arg(long, value_name = "NAME")]
    list: String,

    /// An ISBN in any spelling, another code, or the title of a book that has none. Each takes away one copy
    #[arg(required = true, value_name = "CODE", allow_negative_numbers = true, value_parser = not_blank)]
    codes: Vec<String>,

    /// Remove every copy
    #[arg(long)]
    all: bool,
}

pub fn run(args: &Args, db: Option<&Path>) -> anyhow::Result<Status> {
    let store = Store::open(db)?;
    let name = store.list(&args.list)?.name;
    let mut list = OpenList::new(store, &name)?;
    let (mut items, mut status) = (Vec::new(), Status::Fine);
    for text in &args.codes {
        match meant(&list, text)[..] {
            [item]
                if args.all
                    || items.iter().filter(|&&it| it == item).count() < list.items()[item].copies() =>
            {
                items.push(item);
                continue;
            }
            [] | [_] => message(format_args!("{text} is not in {name}.")),
            _ => message(format_args!("{text} names several books in {name}. Remove one in the window.")),
        }
        status = Status::Failed;
    }
    list.remove(&items, if args.all { usize::MAX } else { 1 })?;
    Ok(status)
}

/// The items that a text may name. It need not have an item's add-on, or its author.
fn meant(list: &OpenList, text: &str) -> Vec<usize> {
    let (items, code) = (list.items(), Code::typed(text.trim()));
    if let Some(item) = items.find(&Code::typed(text).identity()).or(items.find(&code.identity())) {
        return vec![item];
    }
    let text = code.text.to_uppercase();
    let is_meant =
        |item: &Item| code.addon.is_none() && !item.code.is_label() && item.code.text.to_uppercase() == text;
    (0..items.len()).filter(|&item| is_meant(&items[item])).collect()
}
