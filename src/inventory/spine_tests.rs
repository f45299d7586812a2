//! Inventories from spine labels. `A1` stands for the call number `QA1 .B5`, and its copies have the barcodes
//! `B1`, `B1b` and so on.

use super::row::{self, Side, Standing};
use super::*;
use crate::lists::{Code, Spot};

const LIST: &str = "Barcode,Call number,Volume,Due date
B1,QA1 .B5\nB2,QA2 .B5\nB3,QA3 .B5\nB4,QA4 .B5\nB4b,QA4 .B5\nB4c,QA4 .B5\nB4d,QA4 .B5\nB5,QA5 .B5
B6,QA6 .B5,v.1\nB6b,QA6 .B5,v.2\nB6c,QA6 .B5,v.3\nB7,QA7 .B5,,2027-01-05\nB7b,QA7 .B5\nB8,QA8 .B5\n";
const UP_TO_5: &str = "A1 A2 A3 A4 A4 A4 A4 A5";

fn label(word: &str) -> Option<String> {
    let (number, volume) = word.strip_prefix('A')?.split_at(1);
    Some(format!("QA{number} .B5 {volume}").trim().into())
}

/// `|` starts another photo, and `B2@1` is a barcode for the second label of the first.
fn inventory(scans: &str) -> Inventory {
    let mut codes = Vec::new();
    for (photo, row) in scans.split('|').zip(0..) {
        codes.extend(photo.split_whitespace().zip(0..).map(|(word, position)| match word.split_once('@') {
            Some((text, at)) => {
                Code { spot: Some(Spot { row: 0, position: at.parse().unwrap() }), ..Code::typed(text) }
            }
            None if word.starts_with('B') => Code::typed(word),
            None => Code {
                spot: Some(Spot { row, position }),
                ..Code::spine(&label(word).unwrap_or(word.into()))
            },
        }));
    }
    let shelf = ShelfList::parse(LIST.as_bytes(), &Default::default()).unwrap();
    let mut inventory =
        Inventory::new(Arc::new(shelf), Scope { scanned_range: true, ..Scope::default() }).unwrap();
    inventory.add_codes(0, codes);
    inventory
}

/// The lines of the plain report that need something done.
fn findings(scans: &str) -> Vec<String> {
    let mut report = Vec::new();
    inventory(scans).write(&mut report, ReportFormat::Plain, &|_| None).unwrap();
    let report = String::from_utf8(report).unwrap();
    let lines =
        report.lines().skip(1).filter(|line| !line.contains("\tfound") && !line.contains("\ton-loan"));
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn seen_by(scans: &str, barcode: &str) -> Option<&'static str> {
    inventory(scans).entries().find(|entry| entry.barcode == barcode)?.seen_by.map(|by| by.name())
}

#[test]
fn a_shelf_in_order_has_no_findings() {
    assert_eq!(findings(&format!("{UP_TO_5} A6v.1 A6v.2 A6v.3 A7 A8")), [""; 0]);
    assert_eq!([seen_by("A1 A2 B2", "B1"), seen_by("A1 A2 B2", "B2")], [Some("spine"), Some("barcode")]);
}

#[test]
fn three_labels_find_three_of_four_copies_and_do_not_say_which() {
    let note = "B4d missing 1 of 4 copies with this label is missing. Only barcodes tell which";
    assert_eq!(findings("A3 A4 A4 A4 A5"), [note]);
    assert_eq!(findings("A3 A4 A4 A4 A5 | A3 A4 A4 A4 A5"), [note], "a second look finds no further copy");
    assert_eq!(findings("A3 A4 A4 A4 A5 B4d B4 B4b"), ["B4c missing"]);
}

#[test]
fn a_copy_too_many_is_unknown_unless_it_is_in_another_photo() {
    assert_eq!(findings("A1 A2 A2 A3"), ["QA2 .B5 unknown spine One copy more than the shelf list has"]);
    assert_eq!(findings("A1 A2 A3 A2 A4 A4 A4 A4"), findings("A1 A2 A2 A3"));
    assert_eq!(findings("A1 A2 | A2 A3"), [""; 0]);
    assert!(inventory("A3 A4 A4 | A4 A4 A5").warnings().lines().any(|line| line.contains("may be one book")));
}

#[test]
fn volumes_are_told_apart_where_the_label_has_them() {
    assert_eq!(findings("A5 A6v.1 A6v.3 A7"), ["B6b missing"]);
    assert_eq!(findings("A5 A6v.1 A6 A6v.3 A7"), [""; 0]);
    assert_eq!(findings("A5 A6v.1 A6v.2 A6v.3 A6v.4 A7"), ["QA6 .B5 v.4 unknown spine"]);
}

#[test]
fn a_label_is_the_copy_on_loan_only_if_it_can_be_no_other() {
    assert_eq!(findings("A7 A7 A8"), ["B7 needs-check-in spine"]);
}

#[test]
fn an_unread_label_stands_in_its_place_and_is_named_beside_the_missing_book() {
    assert_eq!(
        findings("A1 ? A3"),
        [
            "? unread spine Stands between QA1 .B5 and QA3 .B5. Scan its barcode",
            "B2 missing An unread label stands where it belongs"
        ]
    );
    assert_eq!(findings("A1 A3 A4 A4 A4 A4 ? A5")[0], "B2 missing");
}

#[test]
fn a_barcode_settles_the_unread_label_where_its_book_belongs() {
    assert_eq!(findings("A1 ? A3 A4 A4 A4 A4 A5 B2"), [""; 0]);
    assert_eq!(findings("A3 A4 A4 ? A4 A5 B4c"), [""; 0]);
    assert_eq!(findings("A1 ? A3 | A1 A2 A3"), [""; 0]);
}

#[test]
fn an_unread_label_that_is_settled_as_a_stray_is_out_of_order() {
    assert_eq!(findings("A1 ? A2 A3 A4 A4 A4 A4 B8@1"), ["B8 out-of-order barcode"]);
}

#[test]
fn books_seen_by_both_barcode_and_label_count_once() {
    assert_eq!(findings(&format!("B1 B2 B3 B4 {UP_TO_5} B4b B5")), [""; 0]);
}

fn judged(labels: &str, inventory: Option<&Inventory>, wanted: &str) -> row::JudgedRow {
    let labels: Vec<_> = labels.split(' ').map(label).collect();
    row::judge(&labels.iter().map(Option::as_deref).collect::<Vec<_>>(), inventory, label(wanted).as_deref())
}

#[test]
fn a_stray_points_to_where_it_belongs_with_or_without_a_list() {
    for inventory in [None, Some(&inventory(""))] {
        for (labels, place, side) in [("A1 A8 A2 A3", 1, Side::Right), ("A2 A3 A4 A1 A5", 3, Side::Left)] {
            for (other, verdict) in judged(labels, inventory, "").verdicts.iter().enumerate() {
                let right = if other == place { Standing::OutOfOrder(side) } else { Standing::InPlace };
                assert_eq!(verdict.standing, right, "{labels}");
            }
        }
        let wanted_at = |wanted| judged("A2 A3 A5", inventory, wanted).wanted_at;
        assert_eq!(["A1", "A3", "A4", "A8"].map(wanted_at), [0, 1, 2, 3].map(Some));
    }
    assert!(judged("A1c.2 A1c.1 A1", None, "").verdicts.iter().all(|it| it.standing == Standing::InPlace));
}

#[test]
fn a_gap_shows_only_where_no_label_may_be_the_book() {
    let gaps = |labels| -> Vec<_> {
        let verdicts = judged(labels, Some(&inventory("")), "").verdicts;
        verdicts.into_iter().flat_map(|verdict| verdict.missing_before).collect()
    };
    assert_eq!(gaps("A1 A9 A3"), ["QA2 .B5"]);
    assert_eq!(gaps("A3 A4 A4 A4 A5"), ["QA4 .B5"]);
    for whole in ["A1 ? A3", "A4 A4 A5", "A3 ? A4 A4 A4 A5", "A1 A3 A4 A4 A4 A4 A2 A5"] {
        assert_eq!(gaps(whole), [""; 0], "{whole}");
    }
}
