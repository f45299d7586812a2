use super::*;
use crate::inventory::shelf_list::ShelfOptions;
use crate::lists::Code;

impl Inventory {
    pub(super) fn add<'a>(&mut self, source: usize, barcodes: impl IntoIterator<Item = &'a str>) {
        self.add_codes(
            source,
            barcodes.into_iter().map(|text| Code { text: text.into(), ..Code::default() }),
        );
    }

    pub(super) fn add_codes(&mut self, source: usize, codes: impl IntoIterator<Item = Code>) {
        self.take(
            source,
            &codes.into_iter().map(StoredScan::from).collect::<Vec<_>>(),
            Timestamp::UNIX_EPOCH,
        );
        self.judge();
    }
}

/// B1 to B20 in that order in Main, with B19 on loan, and R1 in Maps.
fn inventory(location: Option<&str>) -> Inventory {
    let mut csv = "Barcode,Title,Call number,Location,Due date\nR1,Atlas,G1021 .A8,Maps,\n".to_owned();
    for n in (1..=20).rev() {
        csv += &format!("B{n},Book {n},QA{n} .A1,Main,{}\n", if n == 19 { "2027-02-01" } else { "" });
    }
    Inventory::new(
        Arc::new(ShelfList::parse(csv.as_bytes(), &ShelfOptions::default()).unwrap()),
        at(location),
    )
    .unwrap()
}

fn at(location: Option<&str>) -> Scope {
    Scope { location: location.map(Into::into), ..Scope::default() }
}

fn walked(scans: &str) -> Inventory {
    let mut inventory = inventory(Some("main"));
    inventory.add(0, scans.split(' '));
    inventory
}

fn with_status(inventory: &Inventory, status: Status) -> Vec<&str> {
    inventory.entries().filter(|entry| entry.status == status).map(|entry| entry.barcode).collect()
}

fn written(inventory: &Inventory, format: ReportFormat) -> String {
    let mut out = Vec::new();
    inventory.write(&mut out, format, &|_| None).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_misplaced_book_is_told_where_to_go_by_books_that_are_there() {
    let inventory = walked("B1 B6 B2 B3 B4 B8");
    assert_eq!(with_status(&inventory, Status::OutOfOrder), ["B6"]);
    assert_eq!(inventory.entry_in_view("b6").verdict(), "Belongs after QA4 .A1 (Book 4)");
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
    assert_eq!(walked("B2 B3 B1 B4").entry_in_view("B1").verdict(), "Belongs before QA2 .A1 (Book 2)");
}

#[test]
fn a_book_that_belongs_further_on_is_not_sent_to_the_last_book_seen() {
    assert_eq!(walked("B1 B9 B2 B3").entry_in_view("B9").verdict(), "Belongs after QA8 .A1 (Book 8)");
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
    assert!(inventory.entry_in_view("B2").provisional);
    inventory.add(0, ["B13"]);
    assert_eq!(
        inventory.surely_misplaced().map(|it| it.1).collect::<Vec<_>>(),
        [inventory.shelf().find("B2").unwrap()]
    );
}

#[test]
fn each_persons_scans_are_in_order_by_themselves() {
    let mut inventory = walked("B5 B7");
    inventory.add(1, ["B1", "B6", "B5"]);
    assert_eq!(with_status(&inventory, Status::Found), ["B1", "B5", "B6", "B7"]);
}

#[test]
fn other_locations_count_only_when_scanned() {
    assert!(walked("B1").entries().all(|entry| entry.barcode != "R1"));
    assert_eq!(walked("B1 R1 B2").entry_in_view("R1").verdict(), "Belongs in Maps");
    assert!(with_status(&inventory(None), Status::Missing).contains(&"R1"));
}

#[test]
fn a_loan_is_not_missing_and_must_be_checked_in_if_it_is_there() {
    assert_eq!(with_status(&walked("B1"), Status::OnLoan), ["B19"]);
    assert_eq!(with_status(&walked("B19 B1 B2"), Status::NeedsCheckIn), ["B19"]);
}

#[test]
fn a_mistyped_location_is_refused_with_the_real_ones() {
    let error = Inventory::new(inventory(None).shelf().clone(), at(Some("Mian"))).err().unwrap();
    assert_eq!(error.to_string(), r#"The shelf list has no location "Mian". It has ["Maps", "Main"]."#);
}

#[test]
fn a_scanned_formula_stays_text_in_a_report() {
    let inventory = walked("=1+1");
    assert!(written(&inventory, ReportFormat::Csv).ends_with("\n'=1+1,unknown,,,,,,,,\n"));
    assert!(written(&inventory, ReportFormat::Plain).ends_with("\n'=1+1\tunknown\n"));
}

fn checked(csv: &str, scheme: Scheme, scope: Scope, scans: &str) -> Inventory {
    let mut options = ShelfOptions::default();
    options.scheme = scheme;
    let mut inventory =
        Inventory::new(Arc::new(ShelfList::parse(csv.as_bytes(), &options).unwrap()), scope).unwrap();
    inventory.add_codes(0, scans.split(' ').map(Code::typed));
    inventory
}

fn rescoped(scope: Scope) -> Result<Inventory, ScopeError> {
    Inventory::new(inventory(None).shelf().clone(), scope)
}

fn between(from: &str, to: &str) -> Scope {
    Scope { from: Some(from.into()), to: Some(to.into()), ..at(Some("Main")) }
}

fn statuses(inventory: &Inventory) -> String {
    let words: Vec<_> =
        inventory.entries().map(|entry| format!("{} {}", entry.barcode, entry.status.name())).collect();
    words.join(", ")
}

fn warnings(inventory: &Inventory) -> String {
    inventory.shelf().warnings.lines().chain(inventory.warnings().lines()).collect::<Vec<_>>().join("\n")
}

#[test]
fn only_the_stretch_is_expected_and_a_book_from_outside_it_must_move() {
    let mut inventory = rescoped(between("QA2", "qa 5")).unwrap();
    inventory.add(0, ["B2", "B3", "R1", "B5", "B12"]);
    assert_eq!(
        statuses(&inventory),
        "B2 found, B3 found, B4 missing, B5 found, R1 wrong-location, B12 out-of-order"
    );
    assert_eq!(inventory.entry_in_view("B1").verdict(), "Belongs before QA2 .A1 (Book 2)");
}

#[test]
fn a_stretch_with_no_books_is_refused() {
    let error = rescoped(between("QA9", "QA3")).err().unwrap().to_string();
    assert!(error.starts_with("No listed item stands from QA9 to QA3."), "{error}");
}

#[test]
fn the_scanned_range_ends_at_the_books_that_stand_in_order() {
    let mut inventory = rescoped(Scope { scanned_range: true, ..Scope::default() }).unwrap();
    inventory.add(0, ["B17", "B4", "B5", "R1", "B7", "B8", "B1"]);
    assert_eq!(
        statuses(&inventory),
        "B4 found, B5 found, B6 missing, B7 found, B8 found, B17 out-of-order, R1 wrong-location, B1 out-of-order"
    );
    inventory.add(1, ["B12", "B14"]);
    assert_eq!(with_status(&inventory, Status::Missing), ["B6", "B13"]);
}

#[test]
fn a_stray_at_the_end_of_a_scanned_range_gets_a_warning() {
    let csv: String = (1..200).map(|n| format!("B{n},QA{n}\n")).collect();
    let scope = Scope { scanned_range: true, ..Scope::default() };
    let inventory = checked(&format!("Barcode,Call number\n{csv}"), Scheme::Auto, scope, "B1 B2 B3 B4 B150");
    assert!(
        warnings(&inventory).starts_with("QA150 ends the scanned range, but 145"),
        "{}",
        warnings(&inventory)
    );
}

#[test]
fn a_state_outranks_a_due_date() {
    let csv = "Barcode,Status,Due date\nA1,Lost,2020-01-01\nA2,Lost,2020-01-01\nA3,Bindery,2020-01-01\nA4,Bindery,\n\
        A5,Checked out,\nA6,Annex 4,\n";
    let inventory = checked(csv, Scheme::Auto, Scope::default(), "A1 A4");
    assert_eq!(
        statuses(&inventory),
        "A1 needs-update, A2 not-expected, A3 not-expected, A4 found, A5 on-loan, A6 missing"
    );
    let warnings = warnings(&inventory);
    assert!(
        warnings.contains("row 7 has the status \"Annex 4\" under \"Status\", which is not known"),
        "{warnings}"
    );
    assert!(warnings.contains("A4 is on the shelf, but row 5 has it as \"Bindery\""), "{warnings}");
}

#[test]
fn a_status_is_seen_in_the_due_date_and_in_the_current_location() {
    for header in ["Due date", "Current location"] {
        let csv = format!("Barcode,{header}\nA1,Not checked out\nA2,CHECKEDOUT\nA3,MISSING\n");
        let inventory = checked(&csv, Scheme::Auto, Scope::default(), "A3");
        assert_eq!(statuses(&inventory), "A1 missing, A2 on-loan, A3 needs-update", "{header}");
    }
}

#[test]
fn each_scan_finds_one_of_the_copies() {
    let csv = "ISBN,Location,Copies\n9780306406157,Attic,1\n0306406152,Hall,3\n9780804429573,Hall,0\n";
    let inventory = checked(csv, Scheme::Auto, at(Some("Hall")), "9780306406157 9780306406157");
    assert_eq!(inventory.totals(), "2 found, 1 missing, 1 not-expected");
}

#[test]
fn the_order_can_be_the_lists_own_or_go_unchecked() {
    let by_rows = "Barcode,Call number\nA1,Z9\nA2,B4\nA3,B4\nA4,M1\nA5,C1\n";
    let by_key = "Barcode,Call number,Shelving order\nA5,C1,e\nA4,M1,d\nA1,Z9,a\nA2,B4,b\nA3,B4,b\n";
    for csv in [by_rows, by_key] {
        let misplaced = |scheme, scans| {
            with_status(&checked(csv, scheme, Scope::default(), scans), Status::OutOfOrder).join(" ")
        };
        assert_eq!(
            [misplaced(Scheme::List, "A1 A3 A2 A4 A5"), misplaced(Scheme::List, "A5 A1 A2 A4")],
            ["", "A5"]
        );
        assert_eq!(misplaced(Scheme::None, "A4 A1 A5 A2"), "");
        let stretch = checked(csv, Scheme::List, Scope { location: None, ..between("B4", "M") }, "A2");
        assert_eq!(statuses(&stretch), "A2 found, A3 missing, A4 missing");
    }
}

#[test]
fn each_location_has_its_own_scheme() {
    let csv = "Barcode,Call number,Location\nA1,E 1.28:2,Documents\nA2,E 1.9:2,Documents\nA3,E1.28 .A2,Main\nA4,E1.9 .A2,Main\n";
    let inventory = checked(csv, Scheme::Auto, Scope::default(), "A2 A1 A3 A4");
    assert_eq!(
        (&*inventory.totals(), &*inventory.schemes()),
        ("4 found", "Library of Congress (Main); SuDoc (Documents)")
    );
}

#[test]
fn a_label_is_found_in_the_form_that_the_catalogue_keeps() {
    for (listed, scanned) in [
        ("4711", "004711"),
        ("T 31999", "T0031999"),
        ("31999", "T0031999"),
        ("306406152", "9780306406157"),
        ("036000291452", "0036000291452"),
        ("0036000291452", "036000291452"),
        ("3 1111 00000 0016", "31111000000016"),
        ("3023400051786", "30234000517861"),
        ("51786", "A30234000517861B"),
        ("CODE39", "CODE39W"),
    ] {
        let inventory =
            checked(&format!("Barcode,Title\n{listed},Tides"), Scheme::Auto, Scope::default(), scanned);
        assert_eq!(statuses(&inventory), format!("{listed} found"));
        assert!(warnings(&inventory).contains(&format!("row 2 has {listed} for {scanned}")), "{listed}");
    }
}

#[test]
fn a_part_of_a_scan_is_left_out_only_if_the_scans_as_a_whole_show_that_habit() {
    let numbered: String = (701..=720).map(|number| format!("{number}\n")).collect();
    let labelled = "31111000000016\n31111000000024\n31111000000032\n31111000000040\n31111000000057\n";
    // 7013, 7021, 7039 and 7138 pass Luhn's check.
    for (listed, scans, totals) in [
        (&*numbered, "701 702 703 704 7138 7138", "4 found, 16 missing, 1 unknown"),
        (&numbered, "701 702 703 704 T0713", "4 found, 16 missing, 1 unknown"),
        (&numbered, "7013 7021 7039 704", "4 found, 16 missing"),
        (labelled, "]C131111000000016 ]F031111000000024 31111000000032 31111000000040", "4 found, 1 missing"),
        (labelled, "]C131111000000016 31111000000024 31111000000032", "2 found, 3 missing, 1 unknown"),
    ] {
        let inventory = checked(listed, Scheme::Auto, Scope::default(), scans);
        assert_eq!(inventory.totals(), totals, "{scans}");
        assert_eq!(warnings(&inventory).contains("may be short for"), totals.contains("unknown"), "{scans}");
    }
}

#[test]
fn a_column_that_holds_the_scans_is_named() {
    let csv = "Barcode,Title,No\nA7001,Tides,11\nA7002,Rocks,12\nA7003,Birds,13\n";
    let inventory = checked(csv, Scheme::Auto, Scope::default(), "11 12 13 99");
    assert!(warnings(&inventory).contains("\"No\" holds 3 of the 4 scans"), "{}", warnings(&inventory));
    assert!(!inventory.better_column().unwrap().is_sure);
    let inventory = checked(csv, Scheme::Auto, Scope::default(), "21 22 23");
    assert!(warnings(&inventory).contains("only 0 of the 3 scans"));
}

#[test]
fn a_title_cannot_turn_the_pages_text_round() {
    let inventory =
        checked("Barcode,Title\nB1,Ti\u{202e}des\u{2067} 2\n", Scheme::Auto, Scope::default(), "X");
    assert!(written(&inventory, ReportFormat::Page).contains("<td>Tides 2<small>"));
}

#[test]
fn a_short_form_that_could_be_another_item_is_only_pointed_out() {
    for (listed, scanned) in [("04711\n004711", "4711"), ("51786\n30234000517002", "39999000517861")] {
        let inventory = checked(listed, Scheme::Auto, Scope::default(), scanned);
        assert_eq!(inventory.totals(), "2 missing, 1 unknown");
        assert!(warnings(&inventory).contains("may be short for the unknown scan"), "{listed}");
    }
}

#[test]
fn a_list_without_the_further_columns_has_only_the_first_fields_and_counts() {
    let inventory = checked("Barcode,Title\nA1,Tides\n", Scheme::Auto, Scope::default(), "A1");
    let item = r#"{"barcode":"A1","status":"found","title":"Tides","call_number":null,"location":null,"due":null,"after":null,"before":null}"#;
    let counts = r#"{"found":1,"missing":0,"on-loan":0,"needs-check-in":0,"wrong-location":0,"out-of-order":0,"unknown":0}"#;
    assert_eq!(
        written(&inventory, ReportFormat::Json),
        format!("{{\"items\":[{item}],\"counts\":{counts}}}\n")
    );
}

#[test]
fn the_page_lists_each_book_where_one_passes_it() {
    let mut inventory = rescoped(between("QA1", "QA9")).unwrap();
    inventory.add(0, ["R1", "B1", "B8", "B2", "B4", "<b>", "B5", "B7", "B9"]);
    let page = written(&inventory, ReportFormat::Page);
    let barcodes: Vec<_> =
        page.lines().filter_map(|row| row.split_once("<small>")?.1.split('<').next()).collect();
    assert_eq!(barcodes, ["R1", "B8", "B3", "&lt;b&gt;", "B6"]);
    assert!(page.contains("Stands after QA1 .A1 (Book 1)</small>Belongs after QA7 .A1 (Book 7)"), "{page}");
}

#[test]
fn a_workbook_holds_barcodes_and_formulas_as_text() {
    use calamine::{Data, Reader, Xlsx};
    let inventory = checked("Barcode\n00031111000000016\n", Scheme::Auto, Scope::default(), "=1+1");
    let mut bytes = Vec::new();
    inventory.write(&mut bytes, ReportFormat::Workbook, &|_| None).unwrap();
    let items = Xlsx::new(std::io::Cursor::new(bytes)).unwrap().worksheet_range("Items").unwrap();
    let barcodes: Vec<_> = items.rows().map(|row| row[0].clone()).collect();
    assert_eq!(barcodes, ["barcode", "00031111000000016", "=1+1"].map(|text| Data::String(text.into())));
}
