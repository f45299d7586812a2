//! One small library, exported as different systems would write it. Each export must give the same report.

use super::*;
use crate::inventory::shelf_list::{Field, ShelfOptions};

/// Barcode, title, call number, volume, location, branch, and the place in `Export::statuses`.
const BOOKS: [([&str; 6], usize); 10] = [
    (["31111000000107", "Tides, 10", "GC301 .T5", "v.10", "Stacks", "North"], 0),
    (["31111000000016", "Tides, 1", "GC301 .T5", "v.1", "Stacks", "North"], 0),
    (["31111000000024", "Tides, 2", "GC301 .T5", "v.2", "Stacks", "North"], 0),
    (["31111000000032", "Lost", "QB43 .S2", "", "Stacks", "North"], 0),
    (["31111000000040", "Marées", "QB801 .M3", "", "Stacks", "North"], 1),
    (["31111000000057", "Rocks", "QE431 .R6", "", "Stacks", "North"], 2),
    (["31111000000065", "Birds", "QL676 .B5", "", "Stacks", "North"], 2),
    (["31111000000073", "Atlas", "G1021 .A8", "", "Maps", "North"], 0),
    (["31111000000081", "Bees", "SF523 .B4", "", "Stacks", "South"], 0),
    (["31111000000099", "Globes", "GA12 .G5", "", "Maps", "North"], 0),
];
const SCANS: [usize; 6] = [0, 1, 2, 7, 5, 8];
/// In the order of `BOOKS`.
const EXPECTED: &str =
    "out-of-order found found missing on-loan needs-update not-expected wrong-location wrong-location -";

/// A header, a row, and the words for on the shelf, on loan and lost. In the row, `%b` stands for the barcode, and
/// likewise `%t %c %v %l %r` for the rest of a book. `%s` is the status, `%d` a loan's due date and `%n` the row.
#[rustfmt::skip]
const EXPORTS: [(&str, &str, &str, [&str; 3]); 14] = [
    ("Evergreen",
        "Copy ID,Barcode,Title Proper (normalized),Call Number Label,Parts,Owning Library,Circulating Library,Shelving Location,Copy Status,Is Deleted",
        "%n,%b,\"%t\",%c,%v,Consortium,%r,%l,%s,f", ["Reshelving", "Checked out", "Discard/Weed"]),
    ("Polaris",
        "ItemRecordID\tBarcode\tBrowseTitle\tCallNumber\tVolumeNumber\tAssigned Branch\tCollection\tShelfLocation\tCirc Status\tLast Circ Status Date",
        "%n\t%b\t%t\t%c\t%v\t%r\t%l\t\t%s\t2026-01-05", ["In", "Out", "Claim Returned"]),
    ("Symphony",
        "Item ID|Title|Call Number|Analytic Volume|Item Library|Home Location|Item Type|Current Location|Total Charges",
        "%b|%t|%c %v||%r|%l|BOOK|%s|4", ["%l", "CHECKEDOUT", "LOST-ASSUM"]),
    ("Horizon",
        "item#,ibarcode,processed,call_reconstructed,volume,location,collection,item_status,last_status_update_date",
        "%n,%b,\"%t\",%c,%v,%r,%l,%s,20100", ["i", "o", "l"]),
    ("Aleph",
        "Z30_BARCODE;Z13_TITLE;Z30_SUB_LIBRARY;Z30_COLLECTION;Z30_CALL_NO_TYPE;Z30_CALL_NO;Z30_DESCRIPTION;Z30_ITEM_STATUS;Z30_ITEM_PROCESS_STATUS;Z36_DUE_DATE",
        "%b;%t;%r;%l;0;$$h%c;%v;Regular loan;%s;%d", ["", "", "MI"]),
    ("Voyager",
        "ITEM_ID,ITEM_BARCODE,BARCODE_STATUS,TITLE_BRIEF,NORMALIZED_CALL_NO,DISPLAY_CALL_NO,ITEM_ENUM,CHRON,LIBRARY_NAME,PERM_LOCATION,TEMP_LOCATION,ITEM_STATUS_DESC",
        "%n,%b,Active,\"%t\",x,%c,%v,,%r,%l,,%s", ["Not Charged", "Renewed", "Lost--System Applied"]),
    ("Destiny",
        "Copy list, all sites\n\nSite Name,Copy Barcode,Title/Subtitle,Call Number,Volume,Sublocation,Status,Price,Date Due",
        "%r,%b,\"%t\",%c,%v,%l,%s,12.50,%d", ["Available", "Checked Out", "Lost"]),
    ("Koha's tables",
        "itemnumber,barcode,title,itemcallnumber,enumchron,homebranch,holdingbranch,location,notforloan,damaged,itemlost,itemlost_on,withdrawn,onloan,issues",
        "%n,%b,\"%t\",%c,%v,North,%r,%l,0,1,%s,NULL,0,%d,3", ["0", "0", "2"]),
    ("Alma Analytics",
        "Library Name,Location Code,Location Name,Temporary Location Name,In Temporary Location,Permanent Call Number,Description,Barcode,Title,Base Status,Process Type",
        "%r,x%n,%l,Reserves,No,%c,%v,%b,\"%t\",%s", ["Item in place,None", "Item not in place,Loan", "Item not in place,Missing"]),
    ("German",
        "Mediennummer;Titel;Signatur;Band;Zweigstelle;Standort;Exemplarstatus;Fällig am",
        "%b;%t;%c;%v;%r;%l;%s;%d", ["verfügbar", "entliehen", "vermisst"]),
    ("French",
        "Code-barres;Titre;Cote;Tome;Bibliothèque;Emplacement;Statut;Date de retour",
        "%b;%t;%c;%v;%r;%l;%s;", ["En rayon", "En prêt", "Perdu"]),
    ("Spanish",
        "Código de barras,Título,Signatura topográfica,Volumen,Biblioteca,Ubicación,Estado",
        "%b,\"%t\",%c,%v,%r,%l,%s", ["Disponible", "Prestado", "Dado de baja"]),
    ("Chinese",
        "条码号,题名,索书号,卷册,分馆,馆藏地点,馆藏状态", "%b,\"%t\",%c,%v,%r,%l,%s", ["在架", "借出", "丢失"]),
    ("unknown words",
        "Tunnus,Nimeke,Luokka,Branch,Location,Tila", "%b,\"%t\",%c %v,%r,%l,%s", ["Available", "On loan", "Missing"]),
];

fn export(header: &str, row: &str, statuses: [&str; 3]) -> String {
    let fill = |(number, (cells, status)): (usize, &([&str; 6], usize))| {
        let row = row.replace("%s", statuses[*status]).replace("%n", &number.to_string());
        let row = row.replace("%d", if *status == 1 { "2027-02-01" } else { "" });
        ["%b", "%t", "%c", "%v", "%l", "%r"]
            .iter()
            .zip(cells)
            .fold(row, |row, (mark, cell)| row.replace(mark, cell))
    };
    [header.to_owned()].into_iter().chain(BOOKS.iter().enumerate().map(fill)).collect::<Vec<_>>().join("\n")
}

/// Each book's status in the North branch's stacks, and the warnings.
fn report(bytes: &[u8], options: &ShelfOptions) -> (String, String) {
    let scope = Scope { branch: Some("north".into()), location: Some("Stacks".into()), ..Scope::default() };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    let shelf = match ShelfList::open(file.path(), options, &scope.places()) {
        Ok(shelf) => Arc::new(shelf),
        Err(error) => return (error.to_string(), String::new()),
    };
    let mut inventory = Inventory::new(shelf.clone(), scope).unwrap();
    inventory.add(0, SCANS.map(|book| BOOKS[book].0[0]));
    let status = |barcode| {
        inventory.entries().find(|entry| entry.barcode == barcode).map_or("-", |entry| entry.status.name())
    };
    let warnings: Vec<_> = shelf.warnings.lines().chain(inventory.warnings().lines()).collect();
    (BOOKS.map(|(cells, _)| status(cells[0])).join(" "), warnings.join("\n"))
}

#[test]
fn every_systems_export_gives_the_same_report() {
    for (system, header, row, statuses) in EXPORTS {
        let (report, warnings) = report(export(header, row, statuses).as_bytes(), &ShelfOptions::default());
        assert_eq!(report, EXPECTED, "{system}: {warnings}");
        // Only these have codes, whose meaning is a guess.
        assert_eq!(warnings.is_empty(), !matches!(system, "Horizon" | "Aleph"), "{system}: {warnings}");
    }
}

#[test]
fn a_guess_is_made_known() {
    let (_, header, row, statuses) = EXPORTS[3];
    let (_, warnings) = report(export(header, row, statuses).as_bytes(), &ShelfOptions::default());
    assert!(warnings.contains("\"collection\" was taken for the location"), "{warnings}");
    assert!(
        warnings.contains("status \"o\" under \"item_status\". That code was read as \"checked out\""),
        "{warnings}"
    );
}

/// Records with a title and these fields, in MarcEdit's text.
fn marc_text(fields: &str, statuses: [&str; 3]) -> String {
    export("", &format!("=LDR  00000nam a2200000 a 4500\n=001  %n\n=245  10$a%t /\n{fields}\n"), statuses)
}

fn marc_fields(record: &str) -> impl Iterator<Item = (&str, &str)> {
    record.lines().skip(1).filter_map(|line| line.strip_prefix('=')?.split_once("  "))
}

/// As ISO 2709 lays a record out.
fn marc_binary(text: &str, encode: fn(&str) -> Vec<u8>, coding: char) -> Vec<u8> {
    let record = |record: &str| {
        let (mut directory, mut data) = (String::new(), Vec::new());
        for (tag, field) in marc_fields(record) {
            let field = encode(&(field.replace('$', "\u{1f}") + "\u{1e}"));
            directory += &format!("{tag}{:04}{:05}", field.len(), data.len());
            data.extend(field);
        }
        let base = 24 + directory.len() + 1;
        let head = format!("{:05}nam {coding}22{base:05}   4500{directory}\u{1e}", base + data.len() + 1);
        [head.as_bytes(), &data, b"\x1d"].concat()
    };
    text.split("=LDR").skip(1).flat_map(record).collect()
}

fn marc_xml(text: &str) -> String {
    let field = |(tag, field): (&str, &str)| {
        let subfield = |text: &str| {
            format!("<m:subfield code=\"{}\">{}</m:subfield>", &text[..1], text[1..].replace('é', "&#233;"))
        };
        match field.split('$').skip(1).map(subfield).collect::<String>() {
            none if none.is_empty() => format!("<m:controlfield tag=\"{tag}\">{field}</m:controlfield>\n"),
            subfields => {
                format!("<m:datafield tag=\"{tag}\" ind1=\" \" ind2=\" \">{subfields}</m:datafield>\n")
            }
        }
    };
    let record =
        |record| format!("<m:record>{}</m:record>", marc_fields(record).map(field).collect::<String>());
    let records: String = text.split("=LDR").skip(1).map(record).collect();
    format!(
        "<?xml version=\"1.0\"?>\n<m:collection xmlns:m=\"http://www.loc.gov/MARC21/slim\">{records}</m:collection>"
    )
}

const KOHA: (&str, [&str; 3]) = ("=952  ##$00$1%s$aNorth$b%r$c%l$h%v$o%c$p%b$q%d", ["0", "0", "1"]);

#[test]
fn marc_gives_the_same_report_in_every_form() {
    let words = ["Available", "Checked out", "Missing"];
    for (fields, statuses) in [
        KOHA,
        ("=852  ##$aConsortium$bNorth$b%r$c%l$j%c$3%v$p%b$r%s", words),
        ("=852  ##$82$bWest$cAttic$hZ1\n=852  ##$81$b%r$c%l$h%c\n=876  ##$81.1$p%b$3%v$j%s", words),
        ("=999  ##$a%c %v$wLC$i%b$k%s$l%l$m%r", ["%l", "CHECKEDOUT", "MISSING"]),
        // Symphony under Sierra's tag, and under a tag of the library's choice.
        ("=949  ##$a%c %v$wLC$c1$i%b$k%s$l%l$m%r$rY$sY", ["%l", "CHECKEDOUT", "MISSING"]),
        ("=926  ##$a%c %v$wLC$i%b$k%s$l%l$m%r", ["%l", "CHECKEDOUT", "MISSING"]),
        // Evergreen, and Koha beside its own record numbers.
        ("=852  ##$bNorth$b%r$c%l$j%c %v$p%b$s%s$xreference", words),
        (&format!("{}\n=999  ##$c10000%n$d10000%n", KOHA.0), KOHA.1),
    ] {
        let text = marc_text(fields, statuses);
        let binary = marc_binary(&text, |text| text.into(), 'a');
        let with_line_ends =
            binary.split_inclusive(|&byte| byte == 0x1d).collect::<Vec<_>>().join(&b"\r\n"[..]);
        for bytes in [binary, with_line_ends, marc_xml(&text).into(), text.into()] {
            assert_eq!(
                report(&bytes, &ShelfOptions::default()),
                (EXPECTED.into(), String::new()),
                "{fields}"
            );
        }
    }
}

#[test]
fn a_marc_item_is_known_by_what_its_subfields_hold() {
    const RECORD_NUMBER: &str = "=999  ff$i00000000-0000-4000-8000-00000000000%n";
    for (fields, location) in [
        (&*format!("=952  ff$aCollege$bCampus$c%r$d%l$e%c$m%b\n{RECORD_NUMBER}"), "Stacks"),
        ("=999  ##$ii70000%n$b%b$q|a%c$c1", ""),
        ("=945  ##$y.i70000%n$i70000%n\n=977  ##$x%b$h%c", ""),
        ("=090  ##$a%c\n=ITM  ##$b%b", ""),
    ] {
        let shelf =
            ShelfList::parse(marc_text(fields, [""; 3]).as_bytes(), &ShelfOptions::default()).unwrap();
        let item = &shelf.items[shelf.find("31111000000057").expect(fields)];
        assert_eq!(
            [&*item.title, &item.call_number, &item.location],
            ["Rocks", "QE431 .R6", location],
            "{fields}"
        );
    }
    let refusal = report(marc_text(RECORD_NUMBER, [""; 3]).as_bytes(), &ShelfOptions::default()).0;
    assert!(refusal.contains("Export the records with their items"), "{refusal}");
}

#[test]
fn a_home_location_that_says_withdrawn_is_a_status() {
    for (location, state) in
        [("WITHDRAWN", State::Gone), ("LOST", State::Gone), ("Lost Worlds", State::OnShelf)]
    {
        let text = marc_text(&format!("=999  ##$a%c$wLC$i%b$l{location}$m%r"), [""; 3]);
        assert_eq!(
            ShelfList::parse(text.as_bytes(), &ShelfOptions::default()).unwrap().items[0].state,
            state
        );
    }
}

#[test]
fn a_marc_subfield_can_be_named_as_a_column() {
    let text = marc_text("=090  ##$a%c\n=977  ##$x%b$y%l$z%r$v%v$s%s", ["In", "Out", "Lost"]);
    let mut options = ShelfOptions::default();
    let fields = [Field::Barcode, Field::Location, Field::Branch, Field::Volume, Field::Status];
    fields
        .into_iter()
        .zip("xyzvs".chars())
        .for_each(|(field, code)| options.choose(field, Some(format!("977${code}"))));
    assert_eq!(report(text.as_bytes(), &options).0, EXPECTED);
}

#[test]
fn marc_8_has_its_accents_before_the_letter() {
    let encode = |text: &str| text.split('é').map(str::as_bytes).collect::<Vec<_>>().join(&b"\xe2e"[..]);
    let bytes = marc_binary(&marc_text(KOHA.0, KOHA.1), encode, ' ');
    let shelf = ShelfList::parse(&bytes, &ShelfOptions::default()).unwrap();
    assert_eq!(&*shelf.items[shelf.find("31111000000040").unwrap()].title, "Marées");
}

#[test]
fn marc_that_is_cut_short_is_refused_and_not_read_in_part() {
    let text = marc_text(KOHA.0, KOHA.1);
    let (binary, xml) = (marc_binary(&text, |text| text.into(), 'a'), marc_xml(&text));
    let refusal = |bytes: &[u8]| report(&bytes[..bytes.len() - 20], &ShelfOptions::default()).0;
    assert!(refusal(&binary).starts_with("MARC record 10 is cut short"));
    assert!(refusal(xml.as_bytes()).starts_with("its XML is damaged or cut short"));
}

proptest::proptest! {
    #![proptest_config(crate::lists::seeded(100))]

    #[test]
    fn damaged_marc_is_read_or_refused(is_xml: bool, at: proptest::sample::Index, byte: u8) {
        let text = marc_text(KOHA.0, KOHA.1);
        let mut bytes = if is_xml { marc_xml(&text).into() } else { marc_binary(&text, |text| text.into(), ' ') };
        *at.get_mut(&mut bytes) = byte;
        match ShelfList::parse(&bytes, &ShelfOptions::default()) {
            Ok(shelf) => proptest::prop_assert!(shelf.items.len() >= 9, "{:?}", shelf.warnings),
            Err(error) => proptest::prop_assert!(error.to_string().ends_with('.')),
        }
    }
}
