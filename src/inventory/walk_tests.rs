//! Inventories of what was walked. `7` stands for a label with the call number `QA7 .B5`, whose barcode is `B7`.
//! There are four copies of 30, two of 40 of which one is on loan, and five of 50.

use std::collections::BTreeSet;

use super::*;
use crate::lists::{Answer, Code, Spot};

fn list() -> Arc<ShelfList> {
    let mut csv =
        "Barcode,Call number,Location,Due date,Title\nM1,G1021 .A8,Maps,,Atlas of QA 9\n".to_owned();
    for n in 1..=400 {
        let copies = match n {
            30 => &["", "b", "c", "d"][..],
            40 => &["", "loan"],
            50 => &["", "b", "c", "d", "e"],
            _ => &[""],
        };
        for copy in copies {
            csv +=
                &format!("B{n}{copy},QA{n} .B5,Main,{}\n", if *copy == "loan" { "2027-02-01" } else { "" });
        }
    }
    Arc::new(ShelfList::parse(csv.as_bytes(), &Default::default()).unwrap())
}

/// `|` starts another walk, on the next day. `3-6` is four labels, `30x3` is three copies, `?` is unread, and `B3`
/// is a barcode. Any other word is a label as it stands, with `_` for a space.
fn scans(walks: &str) -> Vec<StoredScan> {
    let mut scans = Vec::new();
    for (walk, row) in walks.split('|').zip(0..) {
        let mut codes = Vec::new();
        for word in walk.split_whitespace() {
            let label = |n: usize| Code::spine(&format!("QA{n} .B5"));
            match word.split(['-', 'x']).map(str::parse).collect::<Result<Vec<usize>, _>>().as_deref() {
                Ok(&[n, copies]) if word.contains('x') => codes.extend(vec![label(n); copies]),
                Ok(numbers) => codes.extend((numbers[0]..=numbers[numbers.len() - 1]).map(label)),
                _ if word.starts_with('B') => codes.push(Code::typed(word)),
                _ => codes.push(Code::spine(&word.replace('_', " "))),
            }
        }
        scans.extend(codes.into_iter().zip(0..).map(|(code, position)| StoredScan {
            code: Code { spot: code.is_label().then_some(Spot { row, position }), ..code },
            scanned_at: format!("2027-01-{:02}T12:00:00Z", 1 + row),
            id: 0,
        }));
    }
    scans
}

fn of_scans(scans: &[StoredScan]) -> Inventory {
    let mut inventory = Inventory::new(list(), Scope { walked: true, ..Scope::default() }).unwrap();
    inventory.take(0, scans, Timestamp::UNIX_EPOCH);
    inventory.judge();
    inventory
}

fn walked(walks: &str) -> Inventory {
    of_scans(&scans(walks))
}

/// The entries that are more than found.
fn findings(inventory: &Inventory) -> Vec<String> {
    let entries =
        inventory.entries().filter(|it| it.status != Status::OnLoan && (!it.is_found() || it.past.is_some()));
    let note =
        |entry: &Entry| entry.note().filter(|_| entry.status != Status::Unread).map(|it| format!(": {it}"));
    entries
        .map(|it| format!("{} {}{}", it.barcode, it.status.name(), note(&it).unwrap_or_default()))
        .collect()
}

fn stretches(walks: &str) -> Vec<String> {
    walked(walks).stretches().map(|it| format!("{}-{}", it.first.barcode, it.last.barcode)).collect()
}

const PUT_RIGHT: &str = "found: It was misplaced, and has been put right";

#[test]
fn more_than_twenty_books_with_none_seen_are_not_checked() {
    assert_eq!(stretches("100-110 | 132-140"), ["B100-B110", "B132-B140"]);
    assert_eq!(stretches("100-110 | 131-140"), ["B100-B140"]);
    assert_eq!(stretches("21-25 | 370-379"), ["B1-B25", "B370-B379"]);
    assert_eq!(stretches(""), [""; 0]);
    let inventory = walked("100-103 105-110 | 300-310");
    assert_eq!(inventory.totals(), "21 found, 1 missing, 387 not checked");
    assert_eq!(inventory.tally().coverage[1].summary(), "22 of 408 checked · 0.0% misplaced");
}

#[test]
fn a_long_run_is_missing_if_one_walk_saw_both_its_neighbours_but_not_beside_a_stray() {
    assert_eq!(stretches("100-105 150-155"), ["B100-B155"]);
    assert_eq!(stretches("100-110 150"), ["B100-B110", "B150-B150"]);
    assert_eq!(stretches("100-110 390-391"), ["B100-B110", "B390-B400"]);
    assert_eq!(findings(&walked("100-110 150 | 111-120")), ["B150 out-of-order"]);
}

#[test]
fn a_book_from_another_location_starts_no_stretch_there() {
    assert_eq!(findings(&walked("100-103 G1021_.A8 104-106")), ["M1 wrong-location"]);
}

#[test]
fn the_latest_walk_decides_and_the_note_says_what_was_before() {
    let day = day(1_798_804_800).unwrap();
    assert_eq!(findings(&walked("100-110 | 100-104 106-110")), [format!("B105 missing: Last seen on {day}")]);
    assert_eq!(findings(&walked("100-110 | 100-102 107-110")).len(), 4);
    assert_eq!(findings(&walked("100-104 106-110 | 100-110")), [""; 0]);
    for walks in [
        "100-102 108 103-107 109-110 | 100-110",
        "100-107 109-110 | 200-203 108 204-206 | 100-110",
        "100-107 109-110 | 200-203 108 204-206 | 200-206 | 100-110",
    ] {
        assert_eq!(findings(&walked(walks)), [format!("B108 {PUT_RIGHT}")], "{walks}");
    }
    assert_eq!(findings(&walked("100-110 | 200-203 108 204-206")), ["B108 out-of-order"]);
    let swapped = findings(&walked("100-102 104 103 105-107 | 100-107"));
    assert!(swapped.len() == 1 && swapped[0].ends_with(PUT_RIGHT), "{swapped:?}");
}

#[test]
fn a_later_walk_says_nothing_of_what_it_did_not_pass() {
    for walks in [
        "100-120 | 105-112",
        "100-106 | 104-110 | 108-114",
        "100-110 | 100-104 ? 106-110",
        "28-29 30x4 31-32 | 30x2 31-32",
        "28-29 30x2 | 30x2 31-32",
    ] {
        assert_eq!(findings(&walked(&format!("1-27 | {walks}"))), [""; 0], "{walks}");
    }
    // The last book of a shelf belongs on the next one, which was walked before.
    assert!(findings(&walked("111-114 116-125 | 100-110 115")).iter().all(|it| !it.contains("missing")));
    assert_eq!(findings(&walked("1-29 30x4 31-32 | 28-29 30x3 31-32")).len(), 1);
}

#[test]
fn a_colleagues_earlier_walk_does_not_overrule_a_later_one() {
    let mut scans = scans("100-110 | 100-104 106-110");
    scans.rotate_left(11);
    assert!(findings(&of_scans(&scans))[0].starts_with("B105 missing"));
}

#[test]
fn barcodes_give_way_to_a_later_walk_but_not_to_a_later_barcode_or_two() {
    let is_gone = |walks: &str| matches!(&findings(&walked(walks))[..], [only] if only.starts_with("B102 missing: Last seen"));
    assert!(is_gone("B100 B101 B102 B103 B104 | B100 B101 B103 B104"));
    assert!(is_gone("B102 | 100-101 103-104"));
    assert_eq!(findings(&walked("B100 B101 B102 B103 B104 | B101 B103")), [""; 0]);
    assert_eq!(findings(&walked("B102 100-101 103-104")), [""; 0]);
    assert_eq!(
        findings(&walked("B100 B103 B101 B102 B104 | B100 B101 B102 B103 B104")),
        [format!("B103 {PUT_RIGHT}")]
    );
}

#[test]
fn a_barcode_settles_a_misread_label_and_the_unread_label_of_a_stray() {
    assert_eq!(findings(&walked("100-102 103_.B5 104-106")), ["B103 missing", "103 .B5 unknown"]);
    assert_eq!(findings(&walked("100-102 103_.B5 104-106 B103")), [""; 0]);
    assert_eq!(findings(&walked("100-102 Z9_.X1 104-106 B103")), ["Z9 .X1 unknown"]);
    assert_eq!(findings(&walked("100-102 ? 103-106 B200")), ["B200 out-of-order"]);
    assert_eq!(findings(&walked("100-102 ? 103-106 B200 B201 B202")), ["? unread"]);
}

fn files(walks: &str) -> [String; 3] {
    let inventory = walked(walks);
    let files = [Handback::Seen, Handback::Missing, Handback::ToScan];
    files.map(|file| inventory.barcodes_for(file).collect::<Vec<_>>().join(" "))
}

#[test]
fn only_what_is_sure_goes_back_as_seen_or_missing() {
    assert_eq!(files("26 28-29 30x3 31 ? 33"), ["B26 B28 B29 B31 B33", "B27", "B30 B30b B30c B30d B32"]);
    assert_eq!(files("29 30x4 31"), ["B29 B30 B30b B30c B30d B31", "", ""]);
    assert_eq!(files("29 30x3 31 B30d B30 B30c"), ["B29 B30 B30c B30d B31", "B30b", ""]);
    assert_eq!(files("39 40 41"), ["B39 B41", "", "B40"], "the one on the shelf may be the loan");
    assert_eq!(files("39 40x2 41"), ["B39 B41", "", "B40 B40loan"]);
    assert_eq!(files("39 40x2 41 B40loan"), ["B39 B40 B40loan B41", "", ""]);
}

#[test]
fn five_unread_labels_where_five_copies_belong_are_one_question() {
    let inventory = walked("48-49 ? ? ? ? ? 51 ? 53");
    assert_eq!(inventory.totals(), "4 found, 6 probably here, 6 unread, 399 not checked");
    let question = |spot: &Spot| {
        let doubt = inventory.doubt_at(*spot, &[]).unwrap();
        (doubt.books.len(), doubt.choices.iter().map(|book| &*book.call_number).collect::<Vec<_>>())
    };
    assert_eq!(
        inventory.doubts().iter().map(question).collect::<Vec<_>>(),
        [(5, vec!["QA50 .B5"]), (1, vec!["QA52 .B5"])]
    );
}

#[test]
fn advice_among_copies_counts_from_a_book_that_one_can_find() {
    let inventory = walked("48-49 50 ? 50 ? 50 51");
    let advice: Vec<_> =
        inventory.entries().filter(|it| it.status == Status::Unread).map(|it| it.verdict()).collect();
    assert_eq!(
        advice,
        [
            "Stands just after the first copy of QA50 .B5. Scan its barcode",
            "Stands 2 books before QA51 .B5. Scan its barcode"
        ]
    );
    let inventory = walked("26 31 27-29 30x4 32");
    assert_eq!(inventory.entry_in_view("B31").verdict(), "Belongs after the last copy of QA30 .B5 (B30d)");
}

#[test]
fn a_book_that_a_person_has_moved_is_put_right_until_a_walk_finds_it_still_there() {
    let mut scans = scans("100-102 108 103-107 109 | 100-102 108 103-107 109");
    let done = Code { answer: Some(Answer::Done), ..scans[3].code.clone() };
    scans.insert(10, StoredScan { code: done, ..scans[3].clone() });
    assert_eq!(findings(&of_scans(&scans[..11])), [format!("B108 {PUT_RIGHT}")]);
    assert_eq!(findings(&of_scans(&scans)), ["B108 out-of-order"]);
}

#[test]
fn a_search_has_call_numbers_before_titles() {
    let inventory = walked("");
    let found: Vec<_> =
        inventory.search("QA 9", 2).into_iter().map(|item| &*inventory.shelf.items[item].barcode).collect();
    assert_eq!(found, ["B9", "M1"]);
}

/// Shelves of 20 in any order, some of them several times, with faults of every kind.
fn random_walks(rng: &mut fastrand::Rng) -> String {
    let mut walks = Vec::new();
    for _ in 0..rng.usize(1..9) {
        let start = 1 + 20 * rng.usize(..5) + rng.usize(..2) * rng.usize(..10);
        let book = |n: usize| match rng.usize(..24) {
            0 => String::new(),
            1 | 2 => "?".into(),
            3 => format!("{n} {}", rng.usize(1..120)),
            4 => format!("{n}_.B5"),
            5 => format!("{n} B{}", n.saturating_sub(rng.usize(..3)).max(1)),
            _ if n == 30 || n == 50 => format!("{n}x{}", rng.usize(2..6)),
            _ => n.to_string(),
        };
        walks.push((start..=start.next_multiple_of(20)).map(book).collect::<Vec<_>>().join(" "));
    }
    walks.join(" | ")
}

#[test]
fn scans_that_come_one_by_one_give_the_same_report_as_all_at_once() {
    let (mut rng, shelf) = (fastrand::Rng::with_seed(1), list());
    for _ in 0..60 {
        let walks = random_walks(&mut rng);
        let (scans, scope) = (scans(&walks), Scope { walked: true, ..Scope::default() });
        let mut live = Inventory::new(shelf.clone(), scope).unwrap();
        for scan in scans.chunks(1) {
            live.take(0, scan, Timestamp::UNIX_EPOCH);
            live.judge();
        }
        let whole = of_scans(&scans);
        assert_eq!((findings(&live), live.totals()), (findings(&whole), whole.totals()), "{walks}");
        let files = [Handback::Seen, Handback::Missing, Handback::ToScan].map(|file| live.barcodes_for(file));
        let all: Vec<_> = files.into_iter().flatten().collect();
        assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), all.len(), "{walks}");
    }
}
