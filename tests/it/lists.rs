//! `lists`, `add` and `export`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Stdio;

use crate::tools::Desk;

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
