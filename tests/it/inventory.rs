//! `barlens inventory`.

use std::fs;

use crate::tools::{Desk, finish};

const SHELF_LIST: &str = "\
Title,Barcode,Call number,Shelving location,Due date
Weather,L7,551.5 W4,Main,2027-02-01
Birds,L5,598 B5,Main,
Atlas,L9,912 A8,Maps,
Oceans,L3,551.46 O3,Main,
Stars,L1,520 S7,Main,
Volcanoes,L2,551.21 V6,Main,2027-02-03
Globes,L8,912 G5,Maps,
Fossils,L4,560 F6,Main,
Mammals,L6,599 M3,Main,
";
const SCANS: &str = "L6 L1 L9 l3 L7 X1 L5";
const REPORT: &str = "barcode\tstatus
L1\tfound
L2\ton-loan
L3\tfound
L7\tneeds-check-in
L4\tmissing
L5\tfound
L6\tout-of-order
L9\twrong-location
X1\tunknown
";

fn desk() -> Desk {
    let desk = Desk::new();
    fs::write(desk.path("shelf.csv"), SHELF_LIST).unwrap();
    fs::write(desk.path("scans.txt"), SCANS.replace(' ', "\n")).unwrap();
    desk
}

#[test]
fn a_file_of_scans_and_a_list_give_the_same_report() {
    let desk = desk();
    let (report, advice) = desk.run("inventory --shelf-list shelf.csv --scans scans.txt --location Main", 0);
    assert_eq!(report, REPORT);
    assert!(advice.contains("Mammals: Belongs after 598 B5 (Birds)"), "{advice}");
    assert!(!desk.path("lists.db").exists());
    desk.run(&format!("add --list walk {SCANS}"), 0);
    assert_eq!(desk.run("inventory --shelf-list shelf.csv --list walk --location Main", 0).0, REPORT);
}

#[test]
fn several_peoples_scans_are_merged() {
    let desk = desk();
    fs::write(desk.path("more.txt"), "L4\n").unwrap();
    let (json, _) = desk
        .run("inventory --shelf-list shelf.csv --scans scans.txt --scans more.txt --location Main --json", 0);
    let report: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!([&report["items"][4]["barcode"], &report["items"][4]["status"]], ["L4", "found"]);
    assert_eq!(report["counts"]["missing"], 0);
}

#[test]
fn a_refusal_names_the_file_and_prints_no_report() {
    let desk = desk();
    fs::write(desk.path("shelf.csv"), SHELF_LIST.replace("L9", "3.1111E+13")).unwrap();
    let (report, message) = desk.run("inventory --shelf-list shelf.csv --scans scans.txt", 1);
    assert!(report.is_empty() && message.starts_with("barlens: shelf.csv: row 4: "), "{message}");
    desk.run("inventory --shelf-list shelf.csv", 2);
}

#[test]
fn a_report_never_replaces_the_shelf_list_or_the_scans() {
    let desk = desk();
    for input in ["shelf.csv", "scans.txt"] {
        let before = fs::read(desk.path(input)).unwrap();
        let (_, message) =
            desk.run(&format!("inventory --shelf-list shelf.csv --scans scans.txt --out ./{input}"), 1);
        assert!(message.contains("would replace its own input"), "{message}");
        assert_eq!(fs::read(desk.path(input)).unwrap(), before);
    }
}

#[test]
fn a_missing_file_is_named_with_its_cause_once() {
    let desk = desk();
    let cause = fs::File::open(desk.path("gone.csv")).unwrap_err();
    let (_, message) = desk.run("inventory --shelf-list gone.csv --scans scans.txt", 1);
    assert_eq!(message, format!("barlens: gone.csv: {cause}\n"));
}

#[test]
fn the_terminal_hears_which_columns_order_and_stretch_were_taken() {
    let (report, messages) = desk()
        .run("inventory --shelf-list shelf.csv --scans scans.txt --location Main --from 551 --to 560", 0);
    assert!(report.starts_with(
        "barcode\tstatus\nL2\ton-loan\nL3\tfound\nL7\tneeds-check-in\nL4\tmissing\nL6\tout-of-order\n"
    ));
    for words in ["location = Shelving location;", "order: Dewey", "stretch: 551.21 V6 to 560 F6"] {
        assert!(messages.contains(words), "{messages}");
    }
}

#[test]
fn a_file_named_as_a_workbook_or_a_page_is_one() {
    let desk = desk();
    desk.run(&format!("add --list walk {SCANS}"), 0);
    desk.run("export --list walk --format alma --out scans.xlsx", 0);
    for (name, start) in [("report.XLSX", "PK"), ("report.html", "<!DOCTYPE html>")] {
        let (_, messages) = desk.run(
            &format!("inventory --shelf-list shelf.csv --scans scans.xlsx --location Main --out {name}"),
            0,
        );
        assert!(
            fs::read(desk.path(name)).unwrap().starts_with(start.as_bytes()) && messages.contains("3 found")
        );
    }
    assert!(fs::read(desk.path("scans.xlsx")).unwrap().starts_with(b"PK"));
}

#[test]
fn a_column_that_holds_the_scans_is_taken_unless_another_was_named() {
    let desk = desk();
    let list = "Barcode,Title,Tag\n11,Tides,X700001\n12,Rocks,X700002\n13,Birds,X700003\n14,Bees,X700004\n";
    fs::write(desk.path("shelf.csv"), list).unwrap();
    fs::write(desk.path("scans.txt"), "X700001\nX700002\nX700003\n").unwrap();
    let (_, messages) = desk.run("inventory --shelf-list shelf.csv --scans scans.txt", 0);
    assert!(messages.contains("\"Tag\" holds 3 of the 3 scans, so it was taken"), "{messages}");
    assert!(messages.contains("3 found, 1 missing"), "{messages}");
    let (_, messages) = desk.run("inventory --shelf-list shelf.csv --scans scans.txt --barcode-column 1", 0);
    assert!(messages.contains("but \"Tag\" holds 3") && messages.contains("3 unknown"), "{messages}");
}

#[test]
fn an_export_for_libib_keeps_its_copies() {
    let desk = desk();
    fs::write(desk.path("shelf.csv"), "ISBN,Copies\n9780306406157,3\n").unwrap();
    desk.run("add --list walk 9780306406157 9780306406157", 0);
    desk.run("export --list walk --format libib --out scans.csv", 0);
    let (_, messages) = desk.run("inventory --shelf-list shelf.csv --scans scans.csv", 0);
    assert!(messages.contains("2 found, 1 missing"), "{messages}");
}

#[test]
fn raw_output_of_spine_labels_is_known_by_the_list() {
    let desk = desk();
    fs::write(desk.path("scans.txt"), "520 S7\n551.46 O3\nL4\n598 B5\n").unwrap();
    let (_, messages) = desk.run("inventory --shelf-list shelf.csv --scans scans.txt --location Main", 0);
    assert!(messages.contains("4 found") && !messages.contains("unknown"), "{messages}");
}

/// A limit on a file's size fails a write as a full disk does.
#[test]
#[cfg(unix)]
fn a_full_temporary_folder_is_named_and_the_earlier_report_stays() {
    let desk = desk();
    let rows: String = (0..2000).map(|number| format!("B{number},Book {number}\n")).collect();
    fs::write(desk.path("shelf.csv"), format!("Barcode,Title\n{rows}")).unwrap();
    fs::write(desk.path("report.xlsx"), "earlier").unwrap();
    let script = "trap '' XFSZ; ulimit -f 16; exec \"$0\" inventory --shelf-list shelf.csv --scans scans.txt -o report.xlsx";
    let mut shell = std::process::Command::new("sh");
    let ran = finish(shell.args(["-c", script, env!("CARGO_BIN_EXE_barlens")]).current_dir(desk.path("")));
    assert_eq!(ran.code, Some(1), "{ran:?}");
    assert!(ran.stderr.contains("temporary folder") && !ran.stderr.contains("panic"), "{ran:?}");
    assert_eq!(fs::read(desk.path("report.xlsx")).unwrap(), b"earlier");
}
