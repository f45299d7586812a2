//! Finding a spine label in the shelf list. A label and its entry differ: spaces, dots and case mean nothing,
//! and the label may add a location above and a volume or a copy below.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::{ShelfList, is_code, place_key};
use crate::inventory::call_number::{starts_with_caption, volume_numbers};
use crate::lists::Kind;
use crate::lists::store::StoredScan;
use crate::lists::text::fold;

/// No label has more words. A longer text is only looked up whole.
const MAX_WORDS: usize = 24;
/// In words, as in `REF OVERSIZE`.
const MAX_LOCATION: usize = 2;
/// What libraries print above a call number, besides the start of a location's name.
const LOCATION_MARKS: [&str; 12] =
    ["ref", "reference", "r", "q", "f", "quarto", "folio", "oversize", "res", "reserve", "juv", "per"];

/// The items that a label may stand for.
#[derive(Clone, Debug, Default)]
pub struct Copies {
    /// In shelf order. Empty if the list does not have the label.
    pub items: Arc<[usize]>,
    /// They are different volumes, and the label does not say which it is.
    pub lacks_volume: bool,
}

/// What two spellings of one call number have in common: their letters and digits.
pub fn spine_key(text: &str) -> String {
    let mut key = fold(text);
    key.retain(char::is_alphanumeric);
    key
}

pub fn hash(key: &(impl Hash + ?Sized)) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish()
}

impl ShelfList {
    /// Every call number that is listed, copies included.
    pub fn call_numbers(&self) -> impl Iterator<Item = &str> {
        self.items.iter().map(|item| &*item.call_number).filter(|text| !text.is_empty())
    }

    /// Makes the index that the first look-up would otherwise wait for.
    pub fn index_call_numbers(&self) -> &[(u64, u32)] {
        self.by_call_number.get_or_init(|| {
            let keys = self.items.iter().map(|item| hash(&spine_key(&item.call_number)));
            let mut index: Vec<_> = keys.zip(0..).collect();
            index.sort_unstable();
            index
        })
    }

    /// `--raw` prints spine labels as it does barcodes. Where most of a file's unlisted values are listed call
    /// numbers, all are taken for labels that do not look like barcodes.
    pub fn mark_bare_labels(&self, scans: &mut [StoredScan]) {
        if scans.iter().any(|scan| scan.code.is_label()) {
            return;
        }
        let mut unlisted: Vec<_> = scans
            .iter_mut()
            .map(|scan| &mut scan.code)
            .filter(|it| !is_code(&it.text) && self.find(&it.text).is_none())
            .collect();
        let labels = unlisted.iter().filter(|scan| !self.find_spine(&scan.text).items.is_empty()).count();
        if labels >= 2 && 2 * labels > unlisted.len() {
            unlisted.iter_mut().for_each(|scan| scan.kind = Kind::Label);
        }
    }

    /// The items that a label with this text may stand for.
    pub fn find_spine(&self, text: &str) -> Copies {
        /// In items. Looking so many up again for each label would be slow.
        const CROWD: usize = 50;
        if let Some(known) = self.crowds.lock().ok().and_then(|crowds| crowds.get(text).cloned()) {
            return known;
        }
        let found = self.look_up_spine(text);
        if found.items.len() >= CROWD
            && let Ok(mut crowds) = self.crowds.lock()
        {
            crowds.insert(text.to_owned(), found.clone());
        }
        found
    }

    fn look_up_spine(&self, text: &str) -> Copies {
        let words: Vec<_> = text.split_whitespace().collect();
        let words = if words.len() > MAX_WORDS { vec![text] } else { words };
        let starts = (0..=MAX_LOCATION.min(words.len()))
            .take_while(|&start| start == 0 || self.is_location_mark(words[start - 1]));
        let mut splits =
            starts.flat_map(|start| (start + 1..=words.len()).rev().map(move |end| (start, end)));
        let found = splits.find_map(|(start, end)| {
            let items = self.with_call_number(&words[start..end].join(" "));
            self.with_numbering(items, &words[end..].join(" "))
        });
        found.unwrap_or_default()
    }

    /// Whether the list tells the books with this call number apart by their volumes.
    pub fn has_volumes(&self, call_number: &str) -> bool {
        self.with_call_number(call_number).into_iter().any(|item| !self.volume_of(item).is_empty())
    }

    fn volume_of(&self, item: usize) -> Vec<String> {
        volume_numbers(&self.items[item].volume)
    }

    fn is_location_mark(&self, word: &str) -> bool {
        let word = spine_key(word);
        let starts_name = |name: &String| word.len() > 2 && place_key(name).starts_with(&word);
        LOCATION_MARKS.contains(&&*word) || self.locations.iter().any(starts_name)
    }

    fn with_call_number(&self, text: &str) -> Vec<usize> {
        let (index, key) = (self.index_call_numbers(), spine_key(text));
        let wanted = hash(&key);
        let from = index.partition_point(|entry| entry.0 < wanted);
        let same_hash = index[from..].iter().take_while(|entry| entry.0 == wanted);
        let mut items: Vec<_> = same_hash.map(|entry| entry.1 as usize).collect();
        items.retain(|&item| !key.is_empty() && spine_key(&self.items[item].call_number) == key);
        // QA76.73 and QA767.3 have the same letters and digits, but stand in different places.
        let stands_there = |&item: &usize| {
            let collation = &self.sequence_of(item).collation;
            collation.key(&self.items[item].call_number, "") == collation.key(text, "")
        };
        if items.windows(2).any(|pair| self.items[pair[0]].call_number != self.items[pair[1]].call_number)
            && items.iter().any(stands_there)
        {
            items.retain(stands_there);
        }
        items
    }

    /// Those of the items that fit what the label has after their call number.
    fn with_numbering(&self, items: Vec<usize>, numbering: &str) -> Option<Copies> {
        let volume = volume_numbers(numbering);
        let listed: Vec<_> = items.iter().map(|&item| self.volume_of(item)).collect();
        if volume.is_empty() {
            let lacks_volume = listed.iter().any(|other| *other != listed[0]);
            return (!items.is_empty()).then_some(Copies { items: items.into(), lacks_volume });
        }
        type Test<'a> = &'a dyn Fn(&[String]) -> bool;
        let tests: [Test; 3] = [
            &|listed| listed == volume,
            // One of the two may add a year to the volume.
            &|listed| !listed.is_empty() && (listed.starts_with(&volume) || volume.starts_with(listed)),
            // A bare year or cutter makes another call number, but a catalogue may leave out `v.2`.
            &|listed| listed.is_empty() && starts_with_caption(numbering),
        ];
        tests.into_iter().find_map(|fits| {
            let fitting = items.iter().zip(&listed).filter(|(_, listed)| fits(listed));
            let items: Vec<_> = fitting.map(|(&item, _)| item).collect();
            (!items.is_empty()).then_some(Copies { items: items.into(), lacks_volume: false })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIST: &str = "Barcode,Call number,Volume,Location
A,QA76.73 .R87,,Main\nB,QA767.3 .R87,,Main\nC,QB801 .S7,v.1,Main\nD,QB801 .S7,vol. II (1998),Main
E,QC981 .W4,,Main\nF,QC981 .W4,,Main\nG,QC981 .W4 2005,,Main\nH,G1021 .T5,,Maps\n";

    #[test]
    fn a_label_finds_its_copies_and_never_a_neighbour() {
        let list = ShelfList::parse(LIST.as_bytes(), &Default::default()).unwrap();
        for (label, barcodes) in [
            ("QA 76.73 R87", "A"),
            ("qa767.3 .r87", "B"),
            ("REF QA76.73 .R87 c.2", "A"),
            ("MAP G 1021 .T5", "H"),
            ("QB801 .S7", "CD"),
            ("QB801 .S7 v.2 c.3", "D"),
            ("QB801 .S7 v.3", ""),
            ("QC981 .W4 v.2", "EF"),
            ("QC981 .W4 2005", "G"),
            ("QC981 .W4 2006", ""),
            ("QC981 .W4 T5", ""),
            ("QC981 .W4 C2", ""),
            ("QC981", ""),
            ("X QC981 .W4", ""),
            ("?", ""),
        ] {
            let found = list.find_spine(label).items;
            assert_eq!(
                found.iter().map(|&item| &*list.items[item].barcode).collect::<String>(),
                barcodes,
                "{label}"
            );
        }
    }
}
