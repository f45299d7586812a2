use super::*;
use crate::catalog::shelf::Layout;

/// B1 to B20 in that order in Main, with B19 on loan, and R1 in Maps.
fn inventory(location: Option<&str>) -> Inventory {
    let mut csv = "Barcode,Title,Call number,Location,Due date\nR1,Atlas,G1021 .A8,Maps,\n".to_owned();
    for n in (1..=20).rev() {
        csv += &format!("B{n},Book {n},QA{n} .A1,Main,{}\n", if n == 19 { "2027-02-01" } else { "" });
    }
    Inventory::new(Arc::new(ShelfList::parse(csv.as_bytes(), &Layout::default()).unwrap()), location).unwrap()
}

fn walked(scans: &str) -> Inventory {
    let mut inventory = inventory(Some("main"));
    inventory.add(0, scans.split(' '));
    inventory
}

fn with_status(inventory: &Inventory, status: Status) -> Vec<&str> {
    inventory.lines().filter(|line| line.status == status).map(|line| line.barcode).collect()
}

fn written(inventory: &Inventory, format: ReportFormat) -> String {
    let mut out = Vec::new();
    inventory.write(&mut out, format).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_misplaced_book_is_told_where_to_go_by_books_that_are_there() {
    let inventory = walked("B1 B6 B2 B3 B4 B8");
    assert_eq!(with_status(&inventory, Status::OutOfOrder), ["B6"]);
    assert_eq!(inventory.line_in_view("b6").verdict(), "Belongs after QA4 .A1 (Book 4)");
    let json: serde_json::Value = serde_json::from_str(&written(&inventory, ReportFormat::Json)).unwrap();
    let item = &json["items"][5];
    assert_eq!([&item["barcode"], &item["after"]["barcode"], &item["before"]["barcode"]], ["B6", "B4", "B8"]);
    assert_eq!(json["counts"]["found"], 5);
    assert!(
        written(&inventory, ReportFormat::Csv)
            .contains("\nB6,out-of-order,Book 6,QA6 .A1,Main,,B4,QA4 .A1,B8,QA8 .A1\n")
    );
}

#[test]
fn the_first_book_of_all_belongs_before_the_second() {
    assert_eq!(walked("B2 B3 B1 B4").line_in_view("B1").verdict(), "Belongs before QA2 .A1 (Book 2)");
}

#[test]
fn a_book_that_belongs_further_on_is_not_sent_to_the_last_book_seen() {
    assert_eq!(walked("B1 B9 B2 B3").line_in_view("B9").verdict(), "Belongs after QA8 .A1 (Book 8)");
}

#[test]
fn rescanning_raises_no_alarm() {
    let inventory = walked("B1 B2 B3 B1 B4 B4 B2 X X");
    assert_eq!(with_status(&inventory, Status::Found), ["B1", "B2", "B3", "B4"]);
    assert_eq!(with_status(&inventory, Status::Unknown), ["X"]);
}

#[test]
fn starting_an_earlier_shelf_raises_no_alarm_at_any_step() {
    let mut inventory = inventory(Some("Main"));
    for n in (11..=18).chain(1..=10) {
        inventory.add(0, [format!("B{n}").as_str()]);
        assert_eq!(inventory.surely_misplaced().count(), 0, "after B{n}");
    }
    assert_eq!(with_status(&inventory, Status::Found).len(), 18);
}

#[test]
fn a_stray_is_sure_once_the_shelf_carries_on() {
    let mut inventory = walked("B11 B12 B2");
    assert!(inventory.line_in_view("B2").provisional);
    inventory.add(0, ["B13"]);
    assert_eq!(inventory.surely_misplaced().collect::<Vec<_>>(), [inventory.shelf().find("B2").unwrap()]);
}

#[test]
fn each_persons_scans_are_in_order_by_themselves() {
    let mut inventory = walked("B5 B7");
    inventory.add(1, ["B1", "B6", "B5"]);
    assert_eq!(with_status(&inventory, Status::Found), ["B1", "B5", "B6", "B7"]);
}

#[test]
fn other_locations_count_only_when_scanned() {
    assert!(walked("B1").lines().all(|line| line.barcode != "R1"));
    assert_eq!(walked("B1 R1 B2").line_in_view("R1").verdict(), "Belongs in Maps");
    assert!(with_status(&inventory(None), Status::Missing).contains(&"R1"));
}

#[test]
fn a_loan_is_not_missing_and_must_be_checked_in_if_it_is_there() {
    assert_eq!(with_status(&walked("B1"), Status::OnLoan), ["B19"]);
    assert_eq!(with_status(&walked("B19 B1 B2"), Status::NeedsCheckIn), ["B19"]);
}

#[test]
fn a_mistyped_location_is_refused_with_the_real_ones() {
    let error = Inventory::new(inventory(None).shelf().clone(), Some("Mian")).err().unwrap();
    assert_eq!(error.to_string(), r#"The shelf list has no location "Mian". It has ["Maps", "Main"]."#);
}

#[test]
fn dropped_leading_zeros_are_pointed_out() {
    for (listed, scanned) in [("4711", "004711"), ("306406152", "9780306406157")] {
        let shelf = ShelfList::parse(listed.as_bytes(), &Layout::default()).unwrap();
        let mut inventory = Inventory::new(Arc::new(shelf), None).unwrap();
        inventory.add(0, [scanned]);
        let warning = inventory.warnings().lines().next().unwrap();
        assert!(warning.starts_with(&format!("row 1 has {listed}, and {scanned} was scanned")), "{warning}");
    }
}

#[test]
fn a_scanned_formula_stays_text_in_a_report() {
    let inventory = walked("=1+1");
    assert!(written(&inventory, ReportFormat::Csv).ends_with("\n'=1+1,unknown,,,,,,,,\n"));
    assert!(written(&inventory, ReportFormat::Plain).ends_with("\n'=1+1\tunknown\n"));
}
