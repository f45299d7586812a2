use std::io::{Cursor, Write};

use proptest::prelude::*;

use super::scans::parse_scans;
use super::*;

const ROWS: [[&str; 5]; 4] = [
    ["Title", "Barcode", "Call number", "Shelving location", "Due date"],
    ["Marées, côtes et îles", "31111000000016", "GC301 .M3", "Main", ""],
    ["Rocks; a guide", "31111000000024", "QE431 .R6", "Main", "2027-02-01"],
    ["World atlas", "31111000000032", "G1021 .W6", "Maps", ""],
];

/// `ROWS` on a second sheet, from cell B2 on, with numbers and a date. Written with the Python library xlwt.
const XLS: &[u8] = include_bytes!("../../../tests/fixtures/shelf.xls");

fn joined(separator: &str) -> String {
    let quoted = |cell: &str| if cell.contains(separator) { format!("\"{cell}\"") } else { cell.to_owned() };
    ROWS.map(|row| row.map(quoted).join(separator) + "\n").concat()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// A workbook whose sheets hold these rows. Cells that parse as numbers are stored as numbers.
fn xlsx(sheets: &[&[[&str; 5]]]) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut parts, mut names, mut links) = (Vec::new(), String::new(), String::new());
    for (rows, n) in sheets.iter().zip(1..) {
        let rows: String = rows.iter().map(|row| format!("<row>{}</row>", row.map(cell).concat())).collect();
        parts.push((
            format!("xl/worksheets/{n}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
        names += &format!("<sheet name=\"Sheet{n}\" sheetId=\"{n}\" r:id=\"r{n}\"/>");
        links +=
            &format!("<Relationship Id=\"r{n}\" Type=\"{kind}/worksheet\" Target=\"worksheets/{n}.xml\"/>");
    }
    let root = format!("<Relationship Id=\"r\" Type=\"{kind}/officeDocument\" Target=\"xl/workbook.xml\"/>");
    parts.push(("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")));
    parts.push((
        "xl/workbook.xml".into(),
        format!("<workbook xmlns:r=\"{kind}\"><sheets>{names}</sheets></workbook>"),
    ));
    parts.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")));
    zipped(parts)
}

/// A number shows rounded, and each row ends in the run of empty cells that LibreOffice writes.
fn opendocument(rows: &[[&str; 5]]) -> String {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!(
            "<t:table-cell office:value-type='float' office:value='{text}'><p>3E+13</p></t:table-cell>"
        ),
        Err(_) => {
            let text = text.replace(' ', "<s/>");
            format!(
                "<t:table-cell><office:annotation><p>A remark</p></office:annotation><p>{text}</p></t:table-cell>"
            )
        }
    };
    let rest = "<t:table-cell t:number-columns-repeated='16000'/></t:table-row>";
    let rows: String =
        rows.iter().map(|row| format!("<t:table-row>{}{rest}", row.map(cell).concat())).collect();
    let empty = format!("<t:table-row t:number-rows-repeated='1048000'>{rest}");
    format!("<office:spreadsheet><t:table t:name='Items'>{rows}{empty}</t:table></office:spreadsheet>")
}

fn zipped(parts: Vec<(String, String)>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn parse(bytes: impl AsRef<[u8]>) -> ShelfList {
    ShelfList::parse(bytes.as_ref(), &ShelfOptions::default()).unwrap()
}

fn choosing(columns: &[(Field, &str)]) -> ShelfOptions {
    let mut options = ShelfOptions::default();
    columns.iter().for_each(|(field, name)| options.choose(*field, Some(name.to_string())));
    options
}

fn in_encoding(name: &str) -> ShelfOptions {
    let mut options = ShelfOptions::default();
    options.encoding = Some(name.into());
    options
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    ShelfList::parse(bytes.as_ref(), &ShelfOptions::default()).unwrap_err().to_string()
}

fn fields(list: &ShelfList) -> Vec<[&str; 5]> {
    list.items.iter().map(|i| [&*i.title, &i.barcode, &i.call_number, &i.location, &i.due]).collect()
}

fn barcodes(list: &ShelfList) -> Vec<&str> {
    list.items.iter().map(|item| &*item.barcode).collect()
}

fn warnings(list: &ShelfList) -> String {
    list.warnings.lines().collect::<Vec<_>>().join("\n")
}

#[test]
fn every_way_of_saving_gives_the_same_items() {
    let csv = joined(",");
    let titled = [&[["Items, by shelf", "", "", "", ""], [""; 5]], &ROWS[..]].concat();
    let forms: [(&str, Vec<u8>); 19] = [
        ("plain", csv.clone().into()),
        ("BOM", format!("\u{feff}{csv}").into()),
        ("UTF-16", utf16(&format!("\u{feff}{}", joined("\t")), u16::to_le_bytes)),
        ("UTF-16 without a mark", utf16(&csv, u16::to_be_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&csv).0.into()),
        ("semicolons", format!("sep=;\n{}", joined(";")).into()),
        ("bars", joined("|").into()),
        ("CRLF", csv.replace('\n', "\r\n").into()),
        ("CR", csv.replace('\n', "\r").into()),
        ("header case", csv.replace("Barcode,Call number", " BARCODE ,call_Number").into()),
        ("title", format!("Barcode report; all items, 2026\n\n{csv}").into()),
        ("empty rows", csv.replace('\n', "\n\n,,,,\n").into()),
        ("joined exports", format!("{csv}{}\n", ROWS[0].join(",")).into()),
        ("placeholders", csv.replace("Main,\n", "Main,NULL\n").replace("Maps,", "Maps,0000-00-00").into()),
        ("xlsx", xlsx(&[&titled])),
        ("xls", XLS.into()),
        ("ods", zipped(vec![("content.xml".into(), opendocument(&titled))])),
        ("flat ods", opendocument(&ROWS).into()),
        ("xlsx behind a sheet of notes", xlsx(&[&[["Notes", "", "", "", ""]], &ROWS])),
    ];
    for (form, bytes) in forms {
        let list = ShelfList::parse(&bytes, &ShelfOptions::default())
            .unwrap_or_else(|error| panic!("{form}: {error}"));
        assert_eq!(fields(&list), ROWS[1..], "{form}");
    }
}

#[test]
fn a_guessed_encoding_is_made_known_and_can_be_overruled() {
    let bytes = encoding_rs::MACINTOSH.encode(&joined(",")).0.into_owned();
    assert!(warnings(&parse(&bytes)).starts_with("row 2 is not UTF-8"));
    let list = ShelfList::parse(&bytes, &in_encoding("macintosh")).unwrap();
    assert_eq!((fields(&list), warnings(&list)), (ROWS[1..].to_vec(), String::new()));
}

#[test]
fn one_row_in_another_encoding_leaves_the_others_as_they_are() {
    let list = parse([joined(",").as_bytes(), b"Caf\xe9s de Paris,B9,Z1,Maps,\n"].concat());
    assert_eq!([&*list.items[0].title, &list.items[3].title], [ROWS[1][0], "Cafés de Paris"]);
    assert!(warnings(&list).starts_with("row 5 is not UTF-8"));
}

#[test]
fn a_location_is_one_place_however_it_was_typed() {
    assert_eq!(parse("Barcode,Location\n1,Main Hall\n2,main  hall.\n").locations, ["Main Hall"]);
}

#[test]
fn a_closing_total_is_no_missing_book() {
    assert_eq!(barcodes(&parse("Barcode,Title\nB1,Atlas\nTotal: 1\n")), ["B1"]);
}

#[test]
fn a_goodreads_export_matches_scanned_isbns() {
    let list = parse(
        "Title,ISBN,ISBN13\nA,\"=\"\"\"\"\",\"=\"\"9780306406157\"\"\"\nB,=\"080442957X\",=\"\"\nC,=\"\",=\"\"\n",
    );
    assert_eq!((list.find("0-306-40615-2"), list.find("9780804429573")), (Some(0), Some(1)));
    assert_eq!(warnings(&list), "row 4 has no barcode, and was left out");
}

#[test]
fn a_bare_list_needs_no_header() {
    assert_eq!(barcodes(&parse("b100\n\nM-7\n12E34\n")), ["b100", "M-7", "12E34"]);
    assert_eq!(barcodes(&parse("B1\nCode\nB2\n")), ["B1", "Code", "B2"]);
    let titled = parse("Shelf 3, checked in 2026\nB100\n");
    assert_eq!(barcodes(&titled), ["B100"]);
    assert!(warnings(&titled).starts_with("row 1 was taken for a heading"));
}

#[test]
fn a_rounded_barcode_is_refused_with_its_row() {
    let message = refusal(joined(",").replace('\n', "\r\n\r\n").replace("31111000000024", "3.1111E+13"));
    assert!(message.starts_with("row 5: a spreadsheet has turned the barcode into 3.1111E+13"), "{message}");
    assert!(
        refusal(xlsx(&[&[ROWS[0], ["", "3111100000001612", "", "", ""]]]))
            .starts_with("row 2: a spreadsheet")
    );
}

#[test]
fn a_number_that_kept_its_digits_is_recovered() {
    for cell in ["3.1111000000016E+13", "31111000000016.0", "\"31,111,000,000,016\"", "'31111000000016"] {
        assert_eq!(barcodes(&parse(format!("Barcode,Title\n{cell},A\n"))), ["31111000000016"], "{cell}");
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause_and_row() {
    for (text, words) in [
        ("Title,Barcode\nA,1\nB, C,2\nD,3\nE, F,4\nG,5\nH, I,6\n", "row 3 has more cells"),
        ("Barcode,Title\n1,A\n2,\"B\n3,C\n", "row 3 opens a quotation mark"),
        ("Report\nBarcode,Title,barcode\n1,A,2\n", "row 2 has two columns headed"),
        ("Name,Number\nA,1\n", "row 1 has [\"Name\", \"Number\"]. Name the column with --barcode-column"),
        ("Barcode,Title\n", "no items"),
        ("", "no items"),
        ("%PDF-1.7", "a PDF"),
        ("<html><table>", "HTML"),
        ("PK\x03\x04 cut short", "no readable workbook"),
    ] {
        assert!(refusal(text).contains(words), "{text:?} gave {}", refusal(text));
    }
}

#[test]
fn a_row_with_a_cell_too_many_costs_only_itself() {
    let list = parse("Title,Barcode\nA,1\nB, the sequel,2\nC,3\n");
    assert_eq!(barcodes(&list), ["1", "3"]);
    assert_eq!(warnings(&list), "row 3 has more cells than the header, and was left out");
}

#[test]
fn a_remark_beside_a_workbooks_table_costs_nothing() {
    let rows = [["Title", "Barcode", "", "", ""], ["A", "B1", "", "", ""], ["B", "B2", "", "mended", ""]];
    let list = parse(xlsx(&[&rows]));
    assert_eq!((barcodes(&list), &*warnings(&list)), (vec!["B1", "B2"], ""));
}

#[test]
fn padded_cells_and_undoubled_quotation_marks_are_read_as_they_were_meant() {
    for (row, title) in [
        ("B1 , \"Salt, smoke\"  , Main", "Salt, smoke"),
        ("B1, \"Say \"\"no\"\", twice\", \"Main\"", "Say \"no\", twice"),
        ("\"B1\",\"The word \"no\" at home, and away\",\"Main\"", "The word \"no\" at home, and away"),
        ("\"B1\",\"Say \"no\", twice\",\"Main\"", "Say \"no\", twice"),
        ("\"B1\",\"The river \"Blue\"\",\"Main\"", "The river \"Blue\""),
        ("\"B1\",\"Records at 12\"\",\"Main\"", "Records at 12\""),
        ("\"B1\",\"Say \\\"no\\\" twice\",\"Main\"", "Say \"no\" twice"),
    ] {
        let list =
            parse(format!("Barcode,Title,Location\n{row}\n\"B2\",\"Two\nlines\",\"Main\"\nB2,Again,Main\n"));
        assert_eq!(
            fields(&list),
            [[title, "B1", "", "Main", ""], ["Two\nlines", "B2", "", "Main", ""]],
            "{row}"
        );
        assert!(warnings(&list).contains("row 5 repeats"), "{row}");
    }
}

#[test]
fn a_bad_line_of_json_costs_only_itself() {
    let (scans, warnings) =
        parse_scans(b"{\"text\":\"B1\"}\n{\"te\n{\"text\":\"B2\"}\n{\"text\":\"B").unwrap();
    assert!(scans.iter().map(|scan| &scan.code.text).eq(["B1", "B2"]));
    assert!(warnings.lines().map(|line| line[..6].to_owned()).eq(["line 2", "line 4"]));
    for text in ["[{\"text\":\"B1\"},{\"te", "{\"name\":1}\n{\"name\":2}\n"] {
        assert!(matches!(parse_scans(text.as_bytes()), Err(ShelfError::BadJson { line: 1 })), "{text}");
    }
}

#[test]
fn a_repeated_barcode_names_both_rows() {
    let list = parse("Barcode,Title\nb1,First\nB2,Other\nB1,Second\n");
    assert_eq!(&*list.items[list.find("B1").unwrap()].title, "First");
    assert_eq!(warnings(&list), "row 4 repeats the barcode B1 of row 2, and was left out");
}

#[test]
fn columns_can_be_chosen_by_header_or_number() {
    let options = |barcode, title| choosing(&[(Field::Barcode, barcode), (Field::Title, title)]);
    for (text, options) in [("Name;Nr\nAtlas;7\n", options("nr", "1")), ("Atlas;7\n", options("2", "1"))] {
        let list = ShelfList::parse(text.as_bytes(), &options).unwrap();
        assert_eq!(fields(&list), [["Atlas", "7", "", "", ""]]);
    }
    let error = ShelfList::parse(b"Name;Nr\nAtlas;7\n", &options("nr", "Titel")).unwrap_err();
    assert!(error.to_string().starts_with("row 1 has no column \"Titel\""), "{error}");
}

#[test]
fn scans_are_read_from_whatever_barlens_writes() {
    for text in [
        "9780306406157\r\nB100\r\n",
        "Barcode\n9780306406157\nB100\n",
        "EAN-13:9780306406157 52495\nCODE-39:B100\n",
        "text,symbology,isbn13\n9780306406157,ean13,9780306406157\nB100,code39,\n",
        "{\"text\":\"9780306406157\",\"frame\":3}\n{\"text\":\"B100\"}\n",
        "\n{\"barcodes\":[]}\n{\"barcodes\":[{\"text\":\"9780306406157\"},{\"text\":\"B100\"}]}\n",
        "\u{feff}[{\"text\":\"9780306406157\"},{\"text\":\"B100\"}]\n",
    ] {
        let scans = parse_scans(text.as_bytes()).unwrap().0;
        assert!(scans.iter().map(|scan| &scan.code.text).eq(["9780306406157", "B100"]), "{text}");
    }
}

#[test]
fn a_file_with_no_scans_gets_a_warning_in_any_format() {
    for text in ["", "Barcode\n", "[]\n"] {
        let (scans, warnings) = parse_scans(text.as_bytes()).unwrap();
        assert!(scans.is_empty() && warnings.lines().eq(["it holds no scans"]), "{text:?}");
    }
}

#[test]
fn a_failed_formula_is_neither_a_barcode_nor_a_due_date() {
    let list = parse("Barcode,Title,Due date\n#REF!,Atlas,\nB2,#1 Dad!,#NAME?\n");
    assert_eq!(fields(&list), [["#1 Dad!", "B2", "", "", ""]]);
    assert_eq!(warnings(&list), "row 2 has no barcode, and was left out");
}

#[test]
fn a_file_past_the_limit_is_refused_from_its_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_BYTES as u64 + 1).unwrap();
    assert!(matches!(ShelfList::open(file.path(), &ShelfOptions::default(), &[]), Err(ShelfError::TooLarge)));
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused_from_its_directory() {
    let mut bytes = xlsx(&[&ROWS]);
    let entry = bytes.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
    bytes[entry + 24..][..4].copy_from_slice(&(3u32 << 30).to_le_bytes());
    assert!(refusal(bytes).contains("more than 256 MB"));
}

#[test]
fn a_cell_that_is_repeated_past_the_limit_is_refused_at_once() {
    let xml =
        opendocument(&ROWS).replace("<t:table-row>", "<t:table-row t:number-rows-repeated='900000000'>");
    assert!(refusal(xml).contains("more than 256 MB"));
}

#[test]
fn in_text_without_quoting_a_quotation_mark_is_a_character() {
    for separator in ["|", "\t"] {
        let list = parse(
            "Barcode|Title|Note|Copy\nB1|\"Open : a|x|1\nB2|Plain|x|1\nB3|12 inches, or 12\"|x|1\n"
                .replace('|', separator),
        );
        let titles: Vec<_> = list.items.iter().map(|item| &*item.title).collect();
        assert_eq!(titles, ["\"Open : a", "Plain", "12 inches, or 12\""]);
    }
    assert_eq!(barcodes(&parse("Title|Barcode\n\"Open|B1\n\"A\" is for ant|B2\n")), ["B1", "B2"]);
}

#[test]
fn a_repeated_field_gives_every_barcode_and_the_first_of_the_rest() {
    let list = parse(
        "\"BARCODE\",\"TITLE\",\"CALL #\",\"DUE DATE\"\n\"B1\";\"B9\",\"Say \"\"a\"\";\"\"b\"\"\";\"Two, too\",\"|aQA76|b.W4\",\"  -  -    \"\n",
    );
    assert_eq!(fields(&list), [["Say \"a\";\"b\"", "B1", "QA76 .W4", "", ""]]);
    assert_eq!(list.find("B9"), Some(0));
}

#[test]
fn isbns_stand_in_for_an_empty_barcode_column_however_they_are_written() {
    for cell in [
        "[0306406152]",
        "0-306-40615-2 (pbk.)",
        "\u{200e}9780306406157",
        "\"080442957X, 0306406152\"",
        "306406152 (v. 1)",
    ] {
        assert_eq!(
            parse(format!("Barcode,Title,ISBN\n,Tides,{cell}\n")).find("9780306406157"),
            Some(0),
            "{cell}"
        );
    }
    assert_eq!(barcodes(&parse("Barcode,ISBN\nB1,080442957X\nB2,080442957X\n,0306406152\n")), ["B1", "B2"]);
}

#[test]
fn a_call_number_is_put_together_from_its_parts() {
    let list = parse("Barcode,Prefix,Classification,Cutter\nB1,J,599.8,ABE\nB2,REF,REF 030 WOR,WOR\n");
    assert_eq!([&*list.items[0].call_number, &list.items[1].call_number], ["J 599.8 ABE", "REF 030 WOR"]);
}

#[test]
fn a_file_with_no_header_is_read_by_its_cells() {
    let list = parse("4711203,31111000000016,GC301 .M3\n4711204,31111000000024,QE431 .R6\n");
    assert_eq!(fields(&list)[1], ["", "31111000000024", "QE431 .R6", "", ""]);
    assert_eq!(list.columns.describe(Field::Barcode).unwrap(), "column 2 (by its cells)");
    assert!(
        refusal("4711203,8800016\n4711204,8800024\n").contains("both column 1 and column 2 could hold it")
    );
}

#[test]
fn two_columns_that_could_be_meant_are_both_named() {
    let text = "Barcode,Location,Shelving location,Status,Shelfmark\nB1,East,Stacks,Lost,A1\n";
    assert!(
        warnings(&parse(text))
            .starts_with("\"Shelving location\" was taken for the location, but \"Location\" could")
    );
    let list = ShelfList::parse(
        text.as_bytes(),
        &choosing(&[(Field::Location, "location"), (Field::Status, "none")]),
    )
    .unwrap();
    assert_eq!((&*list.locations[0], list.items[0].state, &*warnings(&list)), ("East", State::OnShelf, ""));
}

/// Either a refusal in words, or a list in which every item can be found.
fn check_sound(bytes: &[u8]) -> Result<(), TestCaseError> {
    match ShelfList::parse(bytes, &ShelfOptions::default()) {
        Ok(list) => {
            prop_assert!(list.items.iter().enumerate().all(|(i, item)| list.find(&item.barcode) == Some(i)))
        }
        Err(error) => prop_assert!(error.to_string().ends_with('.')),
    }
    prop_assert!(parse_scans(bytes).map_or(0, |scans| scans.0.len()) <= bytes.len());
    Ok(())
}

proptest! {
    #![proptest_config(crate::lists::seeded(400))]

    #[test]
    fn any_bytes_are_read_or_refused(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        check_sound(&bytes)?;
    }

    #[test]
    fn any_jumble_of_cells_is_read_or_refused(text in "(Barcode|ISBN|Title|Due|[,;\t\n\r\"='.E+é\u{feff} ]|[0-9]{1,13}){0,40}") {
        check_sound(text.as_bytes())?;
    }

    #[test]
    fn a_damaged_file_is_read_or_refused(kind in 0..4usize, at: prop::sample::Index, byte: u8, cut: bool) {
        let mut bytes = [xlsx(&[&ROWS]), joined(",").into(), XLS.into(), opendocument(&ROWS).into()][kind].clone();
        let at = at.index(bytes.len());
        if cut { bytes.truncate(at) } else { bytes[at] = byte }
        check_sound(&bytes)?;
    }

    #[test]
    fn titles_survive_any_separator(
        titles in prop::collection::vec("T[a-zé,;|\t\n\" ]{0,12}t", 1..6),
        separator in prop::sample::select(b",;\t|".to_vec()),
    ) {
        let mut csv = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        csv.write_record(["Title", "Barcode"]).unwrap();
        titles.iter().zip(1..).for_each(|(title, n)| csv.write_record([title, &format!("B{n}")]).unwrap());
        let list = parse(csv.into_inner().unwrap());
        prop_assert_eq!(list.items.iter().map(|item| item.title.to_string()).collect::<Vec<_>>(), titles);
    }
}

#[test]
fn a_pick_list_has_barcodes_or_call_numbers_with_or_without_a_header() {
    for (text, codes) in [
        ("Title,Barcode\nTides,B1\nRocks,B2\n", ["B1", "B2"]),
        ("31111000000016\r\n31111000000024\r\n", ["31111000000016", "31111000000024"]),
        ("Title;Call number\nTides;QA76 .A1\nRocks;FIC ABE\n", ["QA76 .A1", "FIC ABE"]),
        ("\u{feff}Call number\nFIC ABE\n823.9 WOO, v.2\n", ["FIC ABE", "823.9 WOO, v.2"]),
        ("FIC ABE\n\n31111000000016\n", ["FIC ABE", "31111000000016"]),
    ] {
        let picks = super::picks::parse_picks(text.as_bytes()).unwrap();
        assert_eq!(picks.iter().map(|pick| &*pick.code).collect::<Vec<_>>(), codes, "{text}");
    }
    assert!(super::picks::parse_picks(b"Title,Author\nTides,Someone\n").is_err());
}
