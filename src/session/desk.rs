//! Saying which book a label is on: by a choice among the likeliest entries, by typing, or by the book's barcode.

use std::time::{Duration, Instant};

use super::Session;
use crate::inventory::Doubt;
use crate::lists::store::{Result, StoredScan};
use crate::lists::text::excerpt;
use crate::lists::{Answer, Code, OpenList, Spot};

/// How long after the large text asked for a barcode the next one is the answer.
const PATIENCE: Duration = Duration::from_secs(30);
/// In labels. With so many in view the camera is on a shelf, and a barcode that it reads may be any book's.
const SHELF_IN_VIEW: usize = 3;

/// Which book a label is on.
pub struct Question {
    pub text: String,
    /// The label's spot, and those of any further copies that the answer is for.
    pub books: Vec<Spot>,
    /// The likeliest first.
    pub choices: Vec<Choice>,
}

pub struct Choice {
    pub text: String,
    pub detail: String,
    /// None if the label was read rightly.
    pub call_number: Option<String>,
}

#[derive(Default)]
pub struct Desk {
    /// The label that the next barcode or typed text is for.
    pub spot: Option<Spot>,
    /// Its place among the doubts, while those are gone through one after the other.
    pub turn: Option<usize>,
    /// The unread label whose barcode was last asked for.
    pub asked: Option<(Spot, Instant)>,
}

impl Session {
    /// The label that the next barcode or typed text is for.
    pub fn settling(&self) -> Option<Spot> {
        self.desk.spot.filter(|&spot| self.list().code_at(spot).is_some())
    }

    pub(super) fn has_shelf_in_view(&self) -> bool {
        self.in_view.spines.len() >= SHELF_IN_VIEW
    }

    /// A spot for each label in doubt.
    pub fn doubts(&self) -> &[Spot] {
        self.stocktake().map_or(&[], |stocktake| &stocktake.doubts)
    }

    /// The question about the label that is being settled.
    pub fn question(&self) -> Option<Question> {
        let spot = self.settling()?;
        let (code, doubt) = (self.list().code_at(spot)?, self.doubt_at(spot));
        // The reader gives a text only when it is sure of it, so that is the likeliest.
        let as_read = Choice { text: code.text.clone(), detail: "as it was read".into(), call_number: None };
        let mut choices = Vec::from_iter((!code.is_unread()).then_some(as_read));
        for book in doubt.iter().flat_map(|doubt| &doubt.choices) {
            choices.push(Choice {
                text: book.shelf_mark(),
                detail: book.title.to_string(),
                call_number: Some(book.shelf_mark()),
            });
        }
        let others =
            doubt.iter().flat_map(|doubt| &doubt.books[1..]).filter_map(|spots| spots.last().copied());
        let books: Vec<_> = [spot].into_iter().chain(others).collect();
        let text = match books.len() {
            1 => "Which book is it?".into(),
            count => format!("Which book are these {count} copies of?"),
        };
        Some(Question { text, books, choices })
    }

    fn doubt_at(&self, spot: Spot) -> Option<Doubt<'_>> {
        let [read, _] = self.list().walks().at(spot)?;
        self.inventory()?.doubt_at(spot, &self.list().scans()[read].code.likeliest)
    }

    /// Goes so many doubts on, or back.
    pub(super) fn turn_to(&mut self, steps: isize) {
        let doubts = self.doubts();
        let now = doubts.iter().position(|&spot| Some(spot) == self.settling());
        let turn = now.map_or(0, |now| (now as isize + steps).rem_euclid(doubts.len() as isize) as usize);
        self.show_doubt(turn);
    }

    fn show_doubt(&mut self, turn: usize) {
        let turn = Some(turn).filter(|&turn| turn < self.doubts().len()).unwrap_or(0);
        self.desk.spot = self.doubts().get(turn).copied();
        self.desk.turn = Some(turn);
    }

    /// Brings up the next doubt, or closes the desk.
    pub(super) fn go_on(&mut self) {
        self.desk.spot = None;
        if let Some(turn) = self.desk.turn {
            self.show_doubt(turn);
        }
    }

    /// All spots at which walks saw this book, or all books of its question.
    fn spots_of(&self, spot: Spot, is_for_copies: bool) -> Vec<Spot> {
        let books = self.doubt_at(spot).map(|doubt| doubt.books).unwrap_or_default();
        let mut spots = books[..books.len().min(if is_for_copies { usize::MAX } else { 1 })].concat();
        if spots.is_empty() {
            spots.push(spot);
        }
        spots
    }

    /// The label that a code is for, if one waits for it. Typed text that is no listed barcode is its call number.
    pub(super) fn claim(&mut self, code: Code) -> Code {
        if code.spot.is_some() {
            return code;
        }
        let is_listed = self.inventory().is_some_and(|it| it.shelf().find(&code.text).is_some());
        let is_in_hand = code.symbology().is_none() || !self.has_shelf_in_view();
        let is_new = is_listed && self.inventory().is_some_and(|it| !it.has_scanned(&code.text));
        let asked = self.desk.asked.filter(|&(spot, time)| {
            is_in_hand
                && is_new
                && time.elapsed() < PATIENCE
                && self.list().code_at(spot).is_some_and(Code::is_unread)
        });
        let Some(spot) = self.settling().or(asked.map(|asked| asked.0)) else { return code };
        let code = if code.symbology().is_none() && !is_listed { Code::spine(&code.text) } else { code };
        Code { spot: Some(spot), answer: Some(Answer::Confirmed), ..code }
    }

    /// Stores what a person has said of the book at the code's spot, as one step that can be undone.
    pub(super) fn answer(&mut self, code: &Code) -> Result<()> {
        let spots = code.spot.map(|spot| self.spots_of(spot, code.is_label() && !code.is_done()));
        let codes = match spots {
            Some(spots) => spots.into_iter().map(|spot| Code { spot: Some(spot), ..code.clone() }).collect(),
            None => vec![code.clone()],
        };
        let words = format!("{}: {}", excerpt(&code.text), code.answer.map_or("", Answer::name));
        let scans = codes.into_iter().map(StoredScan::from).collect();
        self.catalog.edit(|list| list.add_step(words, scans, &|_| None))?;
        if code.spot.is_some() && code.spot == self.desk.spot {
            self.go_on();
        }
        Ok(())
    }

    /// Answers for the label that is being settled. With no text, it was read rightly.
    pub(super) fn confirm(&mut self, text: Option<&str>) -> Result<()> {
        let Some(spot) = self.settling() else { return Ok(()) };
        let code =
            text.map(Code::spine).or(self.list().code_at(spot).cloned()).filter(|code| !code.is_unread());
        let Some(code) = code else { return Ok(()) };
        self.answer(&Code {
            spot: Some(spot),
            answer: Some(Answer::Confirmed),
            likeliest: Vec::new(),
            ..code
        })
    }

    pub(super) fn remove_label(&mut self) -> Result<()> {
        let Some(spots) = self.settling().map(|spot| self.spots_of(spot, false)) else { return Ok(()) };
        self.catalog.edit(|list| list.remove_at(|spot| spots.contains(&spot)))?;
        self.go_on();
        Ok(())
    }

    /// An answer that is taken back is asked again.
    pub(super) fn undo(&mut self) -> Result<()> {
        let Some(change) = self.list().undoable() else { return Ok(()) };
        let spots: Vec<_> =
            change.added.iter().chain(&change.removed).filter_map(|scan| scan.code.spot).collect();
        self.catalog.edit(OpenList::undo)?;
        let turn = self.doubts().iter().position(|spot| spots.contains(spot));
        if let Some(turn) = turn.filter(|_| self.desk.turn.is_some()) {
            self.show_doubt(turn);
        }
        Ok(())
    }
}
