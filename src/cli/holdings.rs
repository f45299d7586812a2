//! Says on stderr which other lists have a book.

use super::output::message;
use crate::lists::{Code, Holdings, OpenList};

/// Names the other lists that have this book. It has been stored, so a failure to read them is no error.
pub fn say_if_held(list: &mut OpenList, code: &Code) {
    if code.is_book()
        && list.read_others().is_ok()
        && let Some(lists) = Holdings::in_words(list.others().of(&code.identity()))
    {
        message(format_args!("{} is already in {lists}.", code.text));
    }
}
