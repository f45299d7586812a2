//! Shelf marks of no scheme: words by the alphabet, and numbers by value.

use super::book_number;
use super::key::KeyWriter;
use super::numbering::caption;
use super::token::tokens;

/// After these, or after any first word in capitals, comes an author, who may be called May or Winter.
const COLLECTIONS: [&str; 13] =
    ["f", "fic", "fiction", "b", "bio", "e", "j", "jf", "ya", "sf", "mys", "lp", "pb"];

pub fn write(key: &mut KeyWriter, text: &str) {
    let tokens = tokens(text);
    // The name runs up to the first number, small letter or mark of a volume, and is never read as a date.
    let is_name = |place: usize| {
        let token = &tokens[place];
        let is_author =
            place == 0 || (place == 1 && tokens[0].is_capitals()) || tokens[place - 1].is_any(&COLLECTIONS);
        let is_caption = place > 0
            && caption(token).is_some()
            && (token.is_small || tokens.get(place + 1).is_some_and(|next| next.follows_dot()));
        !is_caption && (is_author || (token.is_capitals() && token.text.len() > 1))
    };
    let name = (0..tokens.len()).take_while(|&place| !tokens[place].is_number() && is_name(place)).count();
    let (name, rest) = tokens.split_at(name);
    name.iter().for_each(|token| key.plain(token));
    book_number::write_after_name(key, rest);
}
