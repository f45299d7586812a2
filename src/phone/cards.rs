//! The session's steps and questions, in the form that the phone's page shows.

use super::marks::{css, line, place_of};
use crate::lists::Spot;
use crate::lists::text::counted;
use crate::session::captions::{Icon, Tone, look};
use crate::session::{Action, Choice, Question, RowSummary, Session, Step, Subject};
use crate::source::phone::Request;
use crate::source::phone::view::{Button, Card, Doubt, Summary};

/// A phone's screen holds fewer, and each is sent with every answer.
pub const MOST_CARDS: usize = 20;

/// Of the copies that one question is about.
const MOST_LABELS: usize = 5;

pub fn of_step(step: &Step) -> Card {
    let request = |action: &Action| match action.clone() {
        Action::Done(Subject::Spot(spot)) => Request::Done { spot: Some(place_of(spot)), barcode: None },
        Action::Done(Subject::Barcode(barcode)) => Request::Done { spot: None, barcode: Some(barcode) },
        Action::Settle(spot) => Request::Settle { spot: Some(place_of(spot)) },
        Action::SkipPick => Request::SkipPick,
        Action::StopLooking => Request::Find { code: None },
        Action::SaveAgain => Request::SaveAgain,
    };
    Card {
        picture: step.spot.map(place_of),
        place: step.place.map(|spot| spot.map(place_of)),
        button: step.action.as_ref().map(|action| Button::new(action.name(), request(action))),
        ..card(&step.name, &step.title, &step.advice, (step.icon, step.tone))
    }
}

fn card(name: &str, title: &str, advice: &str, (icon, tone): (Icon, Tone)) -> Card {
    Card {
        name: line(name),
        title: line(title),
        advice: line(advice),
        icon: icon.name(),
        colour: css(tone),
        ..Card::default()
    }
}

/// None if there is no shelf list to search.
pub fn found(query: &str, session: &Session) -> Option<Vec<Card>> {
    let inventory = session.inventory()?;
    let card = |item: usize| {
        let entry = inventory.item_entry(item);
        let book = entry.listed?;
        let button = Button::new("Find", Request::Find { code: Some(entry.barcode.into()) });
        Some(Card {
            button: Some(button),
            ..card(&book.shelf_mark(), book.name(), &book.location, look(&entry))
        })
    };
    Some(inventory.search(query, MOST_CARDS).into_iter().filter_map(card).collect())
}

pub fn doubt(session: &Session) -> Option<Doubt> {
    let Question { text: question, books, choices: answers } = session.question()?;
    let (spot, books) = (place_of(books[0]), books.into_iter().take(MOST_LABELS).map(place_of).collect());
    let answer = |Choice { text, detail, call_number }| Button {
        detail: line(&detail),
        ..Button::new(line(&text), Request::Choose { spot, call_number })
    };
    let no_label = Button::new("It is not a book", Request::NoLabel { spot });
    Some(Doubt {
        spot,
        books,
        question,
        answers: answers.into_iter().map(answer).chain([no_label]).collect(),
    })
}

pub fn summary(RowSummary { books, to_do, missing }: RowSummary) -> Summary {
    let heading =
        format!("This row: {}, {} to do, {} missing", counted(books, "book"), to_do.len(), missing.len());
    let missing = missing.iter().map(|book| card(book, "", "Missing", (Icon::Lens, Tone::Muted)));
    Summary { heading, cards: to_do.iter().map(of_step).chain(missing).take(2 * MOST_CARDS).collect() }
}

/// Only a scan with an id above `first` was made with this phone. `removed` is a label that it has just removed.
pub fn undo(session: &Session, first: i64, removed: Option<Spot>) -> Option<Button> {
    let list = session.list();
    if let Some(change) = list.undoable()
        && removed.is_some_and(|spot| change.removed.iter().any(|scan| scan.code.spot == Some(spot)))
    {
        return Some(Button::new("the removal", Request::Undo { scan: None }));
    }
    let last = list.scans().last().filter(|scan| scan.id > first)?;
    Some(Button::new(line(&last.code.text), Request::Undo { scan: Some(last.id) }))
}
