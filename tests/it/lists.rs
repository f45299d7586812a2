//! `lists`, `add`, `remove`, `find` and `export`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Stdio;

use crate::tools::{Desk, ISBN, finish};

#[test]
fn added_codes_are_listed_and_exported() {
    let desk = Desk::new();
    assert_eq!(desk.run("add --list Home 9780306406157 album 0-306-40615-2", 0), Default::default());
    desk.run("add --list home -- -dash", 0);
    assert_eq!(desk.run("lists --rename Home Study", 0).0, "Study\t4 scans\n");
    assert_eq!(
        desk.run("export --list Study --format list", 0).0,
        "9780306406157\nalbum\n0-306-40615-2\n-dash\n"
    );
    let (_, note) = desk.run("export --list Study --format libib --out books.csv", 0);
    assert_eq!(fs::read_to_string(desk.path("books.csv")).unwrap(), "ean_isbn13,copies\n9780306406157,2\n");
    assert!(note.contains("left out 2 scans"), "{note}");
    let (printed, _) = desk.run("export --list Study --format libib --out -", 0);
    assert_eq!(printed, "ean_isbn13,copies\n9780306406157,2\n");
}

#[test]
fn a_book_is_found_in_every_list_and_removed_one_copy_at_a_time() {
    let desk = Desk::new();
    desk.run("add --list Home --title Tides --author Émile --note signed 0-306-40615-2 9780306406157", 0);
    desk.run("add --list Home --title Atlas --author Mercator", 0);
    let (printed, note) = desk.run("scan --list Attic book.png", 0);
    assert_eq!(
        (printed, note),
        (format!("EAN-13:{ISBN}\n"), format!("barlens: {ISBN} is already in Home (2 copies).\n"))
    );
    let in_both = format!("Attic\t{ISBN}\t\t\t1\t\nHome\t{ISBN}\tTides\tÉmile\t2\tsigned\n");
    for spelling in ["0306406152", "ISBN 978-0-306-40615-7", "SBN 306 40615 2", "40615"] {
        assert_eq!(desk.run(&format!("find {spelling}"), 0).0, in_both);
    }
    assert_eq!(
        desk.run("find --json mercator", 0).0.trim(),
        r#"{"list":"Home","text":"Atlas","isbn":null,"title":"Atlas","author":"Mercator","note":"","copies":1}"#
    );
    desk.run("remove --list home 0306406152 atlas", 0);
    assert_eq!(desk.run("find emile tides", 0).0, format!("Home\t{ISBN}\tTides\tÉmile\t1\tsigned\n"));
    assert!(desk.run("remove --list Home 0306406152 0306406152", 1).1.contains("0306406152 is not in Home"));
    desk.run("find tides", 4);
    desk.run("remove --list Loft 1", 1);
    assert_eq!(desk.run("lists", 0).0, "Attic\t1 scan\nHome\t0 scans\n");
}

#[test]
fn a_price_code_is_printed_and_not_stored() {
    let desk = Desk::new();
    desk.tool("zint --barcode=EANX --scale=1.5 --quietzones --data=1920193004007 --output=price.png");
    assert_eq!(desk.run("scan --raw --list a book.png price.png", 0).0, format!("{ISBN}\n1920193004007\n"));
    assert_eq!(desk.run("export --list a", 0).0, format!("{ISBN}\n"));
}

#[test]
fn the_exports_of_other_catalogues_can_be_added() {
    let goodreads = "Book Id,Title,Author,Author l-f,ISBN,ISBN13,My Rating,Private Notes,Owned Copies\n\
        11,Tides,First Author,\"Author, First\",\"=\"\"0306406152\"\"\",\"=\"\"9780306406157\"\"\",4,,0\n\
        12,Atlas,,,\"=\"\"\"\"\",\"=\"\"\"\"\",0,,0\n";
    let librarything = "Book Id\tTitle\tPrimary Author\tISBN\tISBNs\tCopies\n\
        11\tTides\tFirst Author\t[0306406152]\t0306406152, 9780306406157\t1\n12\tAtlas\t\t[]\t\t1\n";
    let both = format!("Title,Author,ISBN\nTides,First Author,{ISBN}\nAtlas,,\n");
    let bare = format!("Title,Author,ISBN\n,,{ISBN}\n,,9780804429573\n");
    for (file, expected) in [
        (goodreads, &both),
        (librarything, &both),
        (&both, &both),
        ("0-306-40615-2\r\n\r\n080442957X\r\n", &bare),
    ] {
        let desk = Desk::new();
        fs::write(desk.path("books.txt"), file).unwrap();
        assert!(desk.run("add --list a --from books.txt", 0).1.contains("Added 2 books"), "{file}");
        assert_eq!(&desk.run("export --list a --format goodreads", 0).0, expected, "{file}");
    }
    let desk = Desk::new();
    assert!(desk.run("add --list a --from book.png", 1).1.contains("book.png"));
    assert_eq!(desk.run("lists", 0).0, "");
}

#[test]
fn titles_and_notes_stay_text_and_come_back_from_every_full_export() {
    let desk = Desk::new();
    let details = ["--title", "=1+1", "--author", "@home", "--note", "-2\x1b[2J\nline"];
    assert_eq!(finish(desk.command(&format!("add --list a {ISBN}")).args(details)).code, Some(0));
    assert_eq!(
        desk.run("export --list a --format goodreads", 0).0,
        format!("Title,Author,ISBN\n'=1+1,'@home,{ISBN}\n")
    );
    assert!(!desk.run("find home", 0).0.contains('\x1b'));
    for (format, file) in [("csv", "b.csv"), ("csv", "c.xlsx"), ("json", "d.json")] {
        desk.run(&format!("export --list a --format {format} --out {file}"), 0);
        desk.run(&format!("add --list {file} --from {file}"), 0);
    }
    let found = desk.run("find --json home", 0).0;
    let found: Vec<serde_json::Value> =
        found.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(found.len(), 4);
    for book in found {
        assert_eq!([&book["title"], &book["author"]], ["=1+1", "@home"], "{book}");
        assert!(book["note"].as_str().unwrap().starts_with("-2"), "{book}");
    }
}

#[test]
fn a_mistyped_isbn_is_kept_with_a_warning() {
    let desk = Desk::new();
    assert!(desk.run("add --list a 9780306406158", 0).1.contains("check digit is 8 where 7 is expected"));
    assert_eq!(desk.run("export --list a", 0).0, "9780306406158\n");
}

#[test]
fn an_unknown_list_is_an_error_and_is_not_made() {
    let desk = Desk::new();
    assert!(desk.run("export --list nope", 1).1.contains("no list named \"nope\""));
    assert_eq!(desk.run("lists", 0).0, "");
}

#[test]
fn a_file_that_is_no_database_is_named_and_kept() {
    let desk = Desk::new();
    fs::write(desk.path("notes.txt"), "my notes").unwrap();
    assert!(desk.run("add --db notes.txt --list a 1", 1).1.contains("notes.txt is damaged"));
    assert_eq!(fs::read_to_string(desk.path("notes.txt")).unwrap(), "my notes");
}

#[test]
fn running_copies_share_a_new_database() {
    let desk = Desk::new();
    let copies: Vec<_> =
        (0..6).map(|n| desk.command(&format!("add --list a x{n} y{n}")).spawn().unwrap()).collect();
    assert!(copies.into_iter().all(|mut copy| copy.wait().unwrap().success()));
    assert_eq!(desk.run("lists", 0).0, "a\t12 scans\n");
}

#[test]
fn a_closed_pipe_ends_an_export_quietly() {
    let desk = Desk::new();
    desk.run(&format!("add --list a{}", " 9780306406157".repeat(1000)), 0);
    for format in ["csv", "json"] {
        let mut export = desk.command(&format!("export --list a --format {format}"));
        let mut export = export.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(export.stdout.take());
        let output = export.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{format}");
    }
}

#[test]
fn titles_are_fetched_only_when_asked_for_and_then_kept() {
    let desk = Desk::new();
    desk.run("add --list a 9780306406157", 0);
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let export =
        format!("export --list a --format goodreads --lookup-url http://{}", listener.local_addr().unwrap());
    let server = std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
        let book = r#"{"ISBN:9780306406157": {"title": "Tides", "authors": [{"name": "First Author"}]}}"#;
        write!(stream, "HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{book}", book.len()).unwrap();
    });
    assert_eq!(desk.run(&export, 0).0, "Title,Author,ISBN\n,,9780306406157\n");
    let with_title = "Title,Author,ISBN\nTides,First Author,9780306406157\n";
    assert_eq!(desk.run(&format!("{export} --lookup"), 0).0, with_title);
    server.join().unwrap();
    assert_eq!(desk.run(&export, 0).0, with_title);
}
