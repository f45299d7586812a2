//! `barlens find`: books in every list.

use std::path::Path;

use serde::Serialize;

use crate::cli::args::not_blank;
use crate::cli::output::{self, Status};
use crate::lists::store::Store;
use crate::lists::{Holdings, Search};

#[derive(clap::Args)]
pub struct Args {
    /// An ISBN in any spelling, or words of a title, an author, a note or a code
    #[arg(required = true, value_name = "TEXT", allow_negative_numbers = true, value_parser = not_blank)]
    words: Vec<String>,

    /// Print one line of JSON per match
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct MatchJson<'a> {
    list: &'a str,
    text: &'a str,
    isbn: Option<&'a str>,
    title: &'a str,
    author: &'a str,
    note: &'a str,
    copies: usize,
}

pub fn run(args: &Args, db: Option<&Path>) -> anyhow::Result<Status> {
    let (store, query) = (Store::open(db)?, args.words.join(" "));
    let (holdings, search) = (Holdings::read(&store, None, &store.titles()?)?, Search::new(&query));
    let mut status = Status::NothingFound;
    for (list, items) in holdings.lists() {
        for item in items.iter().filter(|item| search.matches(item)) {
            status = Status::Fine;
            let (list, text, title, author) = (&*list.name, &*item.code.text, &*item.title, &*item.author);
            let (isbn, note, copies) = (item.isbn.as_deref(), &*item.code.details.note, item.copies());
            if args.json {
                output::print_json(&MatchJson { list, text, isbn, title, author, note, copies })?;
            } else {
                let copies = copies.to_string();
                let cells = [list, isbn.unwrap_or(text), title, author, &copies, note];
                output::print_line(&cells.map(output::escape).join("\t"))?;
            }
        }
    }
    if status == Status::NothingFound {
        output::message(format_args!("No list has {query}."));
    }
    Ok(status)
}
