//! The page to carry to the shelf: what to move and what to look for, in the order in which one passes them.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use quick_xml::escape::escape;

use super::entry::landmark;
use super::sighting::Order;
use super::{Entry, Inventory, Past, Seen, Status, day};
use crate::inventory::shelf_list::Listed;
use crate::lists::text::printable;
use crate::lists::{PictureSource, Spot};

/// Something to do, at one point of the shelves.
struct Task<'a> {
    /// The item at whose place it is. `None` if no book of the walk stood in order.
    at: Option<usize>,
    /// For a book that is not at its own place, whether it stands before or after that item.
    side: Side,
    entry: Entry<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Before,
    Own,
    After,
}

pub fn write(inventory: &Inventory, out: &mut dyn Write, pictures: PictureSource) -> io::Result<()> {
    let (tasks, shelf) = (tasks(inventory), inventory.shelf());
    writeln!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>Shelf inventory</title>"
    )?;
    writeln!(out, "<style>\n{}</style>\n<h1>Shelf inventory</h1>", include_str!("page.css"))?;
    writeln!(out, "<p>{}</p>", inventory.totals().replace('-', "&nbsp;"))?;
    if inventory.scope.walked {
        write_coverage(inventory, out)?;
    } else {
        for stretch in inventory.stretches() {
            writeln!(
                out,
                "<p>From {} to {}</p>",
                text(&stretch.first.shelf_mark()),
                text(&stretch.last.shelf_mark())
            )?;
        }
    }
    if tasks.is_empty() {
        writeln!(out, "<p>There is nothing to move, and nothing to look for.</p>")?;
    }
    let sequence = |task: &Task| task.at.map(|item| shelf.places[item].sequence);
    for tasks in tasks.chunk_by(|a, b| sequence(a) == sequence(b)) {
        let names =
            tasks[0].at.iter().flat_map(|&item| [&*shelf.items[item].branch, &shelf.items[item].location]);
        let names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
        if !names.is_empty() {
            writeln!(out, "<h2>{}</h2>", text(&names.join(", ")))?;
        }
        writeln!(
            out,
            "<table>\n<thead><tr><th><th>To do<th>Call number<th>Title and barcode<th>Where and why</thead>"
        )?;
        tasks
            .iter()
            .try_for_each(|task| write_row(out, task, task.at.map(|item| &shelf.items[item]), pictures))?;
        writeln!(out, "</table>")?;
    }
    writeln!(out, "</html>")
}

/// A bar for each location that has been walked, and its stretches with their dates.
fn write_coverage(inventory: &Inventory, out: &mut dyn Write) -> io::Result<()> {
    for coverage in inventory.tally.coverage.iter().filter(|it| !it.walked.is_empty()) {
        let name = text(&inventory.location_of(coverage.items.start));
        write!(
            out,
            "<div class=\"coverage\"><p><b>{name}</b> {}</p><div class=\"bar\">",
            coverage.summary()
        )?;
        for [from, to] in coverage.shares() {
            write!(out, "<i style=\"left:{:.2}%;width:{:.2}%\"></i>", 100.0 * from, 100.0 * (to - from))?;
        }
        writeln!(out, "</div>")?;
        for stretch in coverage.walked.iter().map(|items| inventory.stretch(items.clone())) {
            let [from, to] = [stretch.first, stretch.last].map(|book| text(&book.shelf_mark()));
            let date = day(stretch.last_seen).map(|day| format!(", on {day}")).unwrap_or_default();
            writeln!(out, "<p class=\"stretch\">From {from} to {to}{date}</p>")?;
        }
        writeln!(out, "</div>")?;
    }
    Ok(())
}

/// A book that must come off the shelf is listed where it stands now, and a missing one where it should stand.
fn tasks(inventory: &Inventory) -> Vec<Task<'_>> {
    let missing = inventory.reported().filter(|&item| inventory.marks[item].status == Status::Missing);
    let own = |item| Task { at: Some(item), side: Side::Own, entry: inventory.item_entry(item) };
    let mut tasks: Vec<_> = missing.map(own).collect();
    let in_order = |seen: Seen| match seen {
        Seen::Item(item)
            if inventory.is_expected(item)
                && inventory.marks[item].order().is_some_and(|it| !it.is_wrong() && it != Order::Done) =>
        {
            Some(item)
        }
        _ => None,
    };
    let sightings: Vec<_> = inventory.sightings().collect();
    for walk in sightings.chunk_by(|a, b| a.0 == b.0) {
        let (mut at, mut side) = (walk.iter().find_map(|(_, seen)| in_order(*seen)), Side::Before);
        for &(_, seen) in walk {
            let entry = inventory.seen_entry(seen);
            if let Some(item) = in_order(seen) {
                at = Some(item);
                side = Side::After;
                tasks.extend((entry.status.is_problem() && !entry.is_done).then(|| own(item)));
            } else if entry.status.is_problem() && !entry.is_done {
                tasks.push(Task { at, side, entry });
            }
        }
    }
    tasks.sort_by_key(|task| (task.at, task.side));
    tasks
}

fn write_row(
    out: &mut dyn Write,
    Task { entry, side, .. }: &Task,
    at: Option<&Listed>,
    pictures: PictureSource,
) -> io::Result<()> {
    let (action, why) = match entry.status {
        Status::Missing if entry.has_unread_label => ("Probably here", entry.note().unwrap_or_default()),
        Status::Missing => ("Look for", entry.note().unwrap_or("Not seen here".into())),
        Status::Unread => ("Scan its barcode", "Its label was not read".into()),
        Status::OutOfOrder | Status::WrongLocation => ("Move", entry.verdict()),
        _ => ("Take to the desk", entry.verdict()),
    };
    let stands = match (side, at) {
        _ if let Some(bearing) = entry.bearing => format!("Stands {bearing}"),
        (Side::Before, Some(book)) => format!("Stands before {}", landmark(book)),
        (Side::After, Some(book)) => format!("Stands after {}", landmark(book)),
        _ => String::new(),
    };
    let (mark, title) = match (entry.listed, entry.call_number()) {
        (Some(book), _) => (book.shelf_mark(), &*book.title),
        (None, label) => (label.unwrap_or_default().into(), ""),
    };
    let barcode = if mark == entry.barcode && entry.listed.is_none() { "" } else { entry.barcode };
    let class = if entry.status == Status::Missing { "look" } else { "take" };
    let [mark, title, barcode, stands, why] = [&mark, title, barcode, &stands, &why].map(text);
    let own = if let Some(Past::LastSeen { spot, .. }) = entry.past { spot } else { entry.spot };
    let own = picture(own, pictures);
    let beside =
        entry.destination.filter(|_| entry.status != Status::Unread).map(|to| to.spots).unwrap_or_default();
    let place = match beside.map(|spot| picture(spot, pictures)) {
        [after, before] if after.is_empty() && before.is_empty() => String::new(),
        [after, before] => format!("<div class=\"place\">{after}<span>here</span>{before}</div>"),
    };
    writeln!(
        out,
        "<tr class=\"{class}\"><td><td>{action}<td class=\"mark\">{mark}{own}<td>{title}<small>{barcode}</small>\
         <td><small>{stands}</small>{why}{place}"
    )
}

/// A book's spine, with its label beside it. Empty if it has no pictures.
fn picture(spot: Option<Spot>, pictures: PictureSource) -> String {
    let Some(pictures) = spot.and_then(pictures) else { return String::new() };
    let [spine, label] = [pictures.spine, pictures.label].map(|jpeg| BASE64_STANDARD.encode(jpeg));
    format!(
        "<figure><img class=\"spine\" alt=\"Its spine\" src=\"data:image/jpeg;base64,{spine}\">\
         <img class=\"label\" alt=\"Its label\" src=\"data:image/jpeg;base64,{label}\"></figure>"
    )
}

/// Text that stays text in a page, and is short enough for a table.
fn text(raw: &str) -> String {
    /// In characters.
    const LONGEST: usize = 160;
    // These would turn a call number or the advice beside a title round.
    let raw = &raw.replace(|c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'), "");
    let cut = raw.char_indices().nth(LONGEST).map(|(end, _)| format!("{}…", &raw[..end]));
    escape(printable(cut.as_deref().unwrap_or(raw))).into_owned()
}
