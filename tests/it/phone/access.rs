//! Who gets in, and what is refused.

use std::fs;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use barlens::{GrayImage, Options, Scanner, Symbology};
use serde_json::{Value, json};

use super::client::{answer, frame_of};
use super::terminal::{TIMEOUT, Terminal};
use crate::tools::{ISBN, Scratch};

const INTRUDER: &str = "rm -r books";

#[test]
fn the_terminals_qr_code_holds_the_address_and_each_run_has_a_new_secret_but_the_same_certificate() {
    let scratch = Scratch::with_book();
    let first = Terminal::start(&scratch, "");
    let rows: Vec<Vec<char>> = first.qr_code.iter().map(|line| line.chars().collect()).collect();
    let picture = GrayImage::from_fn(rows[0].len() as u32 * 6, rows.len() as u32 * 12, |x, y| {
        let inked = if y % 12 < 6 { "█▀" } else { "█▄" };
        [if inked.contains(rows[y as usize / 12][x as usize / 6]) { 255 } else { 0 }].into()
    });
    let report = Scanner::new(Options::default().formats("qr".parse().unwrap())).scan(&picture);
    assert_eq!(report.barcodes[0].text, first.url);

    let (before, certificate) =
        (first.client(&scratch, 'a'), scratch.path("data/barlens/phone/127.0.0.1.pem"));
    let kept = fs::read(&certificate).unwrap();
    assert!(before.secret.len() == 32 && u128::from_str_radix(&before.secret, 16).is_ok());
    let after = Terminal::start(&scratch, "");
    assert_eq!(after.client(&scratch, 'a').ask(&format!("GET /{}/", before.secret), b"").0, 404);
    assert_eq!(fs::read(&certificate).unwrap(), kept);
}

#[test]
fn without_the_secret_nothing_is_served_or_taken() {
    let scratch = Scratch::with_book();
    let terminal = Terminal::start(&scratch, "--raw");
    let (phone, intrusion) = (terminal.client(&scratch, 'a'), frame_of(Symbology::Code128, INTRUDER));
    let stranger = terminal.client(&scratch, 'b');
    let (cut, last) = phone.secret.split_at(31);
    let near_miss = format!("{cut}{}", if last == "0" { 1 } else { 0 });
    assert_eq!(stranger.ask(&format!("POST /{near_miss}/pair"), b"").0, 404);
    assert_eq!(phone.pair(), 200);
    let wrong_address = phone.ask("GET /", b"").1;
    assert!(wrong_address.contains("Scan the new QR code") && !wrong_address.contains("barlens"));
    for prefix in ["", &format!("/{near_miss}"), &format!("/{cut}"), "/{}0", "/x/../{}", "/?/{}"] {
        for (method, path, body) in
            [("GET", "", &[][..]), ("GET", "main.js", &[]), ("POST", "frame", &intrusion)]
        {
            assert_eq!(
                phone.ask(&format!("{method} {prefix}/{path}"), body),
                (404, wrong_address.clone()),
                "{prefix}/{path}"
            );
        }
    }
    assert_eq!([phone.ask("GET /{}/", b"").0, phone.ask("GET /{}", b"").0], [200, 307]);
    assert_eq!(phone.ask("GET /{}/../../Cargo.toml", b"").0, 404);
    phone.scan(&frame_of(Symbology::Ean13, ISBN), 1);
    assert_eq!(terminal.stop(), [ISBN]);
}

#[test]
fn a_second_phone_is_turned_away_and_the_first_goes_on() {
    let scratch = Scratch::with_book();
    let terminal = Terminal::start(&scratch, "--raw");
    let [first, second] = ['a', 'b'].map(|token| terminal.client(&scratch, token));
    let intrusion = frame_of(Symbology::Code128, INTRUDER);
    assert_eq!(second.ask("GET /{}/", b"").0, 200, "looking at the page pairs nothing");
    assert_eq!(second.ask("POST /{}/frame", &intrusion).0, 409);
    assert_eq!([first.pair(), second.pair(), first.pair()], [200, 409, 200]);
    terminal.await_message("Paired: iPhone at 127.0.0.1");
    terminal.await_message("Turned away: iPhone at 127.0.0.1");
    (0..5).for_each(|_| assert_eq!(second.ask("POST /{}/frame", &intrusion), (409, String::new())));
    first.scan(&frame_of(Symbology::Ean13, ISBN), 1);
    assert_eq!(terminal.stop(), [ISBN]);
}

#[test]
fn a_command_needs_the_secret_and_the_pairing_has_a_limit_and_acts_once() {
    let scratch = Scratch::with_book();
    let terminal = Terminal::start(&scratch, "--list Books");
    let [phone, second] = ['a', 'b'].map(|token| terminal.client(&scratch, token));
    phone.pair();
    phone.scan(&frame_of(Symbology::Ean13, ISBN), 1);
    let view = phone.scan(&frame_of(Symbology::Code128, "NEXT-1"), 2);
    let command = |id: &str, request: &Value| json!({"id": id, "request": request}).to_string().into_bytes();
    let undo = command("1", &view["undo"]["request"]);
    assert_eq!(phone.ask(&format!("POST /{}/command", "0".repeat(32)), &undo).0, 404);
    assert_eq!([second.ask("POST /{}/command", &undo).0, second.ask("POST /{}/picture", b"").0], [409; 2]);
    assert_eq!(phone.ask("POST /{}/command", &command(&"1".repeat(2048), &view["undo"]["request"])).0, 413);
    assert_eq!(phone.ask("POST /{}/command", &command("2", &json!({"do": "remove-all"}))).0, 400);
    assert_eq!(scratch.run("export --list Books").stdout, format!("{ISBN}\nNEXT-1\n"));

    let done = command("3", &json!({"do": "done", "barcode": ISBN}));
    for command in [&undo, &undo, &done, &done, &undo] {
        assert_eq!(phone.ask("POST /{}/command", command).0, 200);
    }
    assert_eq!(scratch.run("lists").stdout, "Books\t2 scans\n", "the first scan, and that it is done");
}

#[test]
fn a_frame_that_is_too_large_or_no_picture_is_refused_and_the_phone_goes_on() {
    let scratch = Scratch::with_book();
    let terminal = Terminal::start(&scratch, "--raw");
    let (phone, book) = (terminal.client(&scratch, 'a'), frame_of(Symbology::Ean13, ISBN));
    phone.pair();
    let status = |header: &str, body: &[u8]| answer(phone.send("POST /{}/frame", header, body)).0;
    assert_eq!(status("Content-Length: 9000000000", b""), 413, "it is refused before any of it is sent");
    assert_eq!(status("Transfer-Encoding: chunked", &[&b"FFFFFF\r\n"[..], &vec![0; 3 << 20]].concat()), 413);
    assert_eq!(status(&format!("Padding: {}", "x".repeat(100_000)), b""), 431);

    let mut huge = book.clone();
    let frame_header = huge.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    huge[frame_header + 5..frame_header + 9].copy_from_slice(&[0x27, 0x10, 0x27, 0x10]);
    assert_eq!(phone.ask("POST /{}/frame", &huge).0, 413, "10,000 by 10,000 pixels");
    for bad in [&b""[..], &book[..book.len() / 2], &fs::read(scratch.path("book.png")).unwrap()] {
        assert_eq!(phone.ask("POST /{}/frame", bad).0, 415);
    }
    phone.scan(&book, 1);
    assert_eq!(terminal.stop(), [ISBN]);
}

#[test]
fn slow_senders_and_a_flood_are_closed_and_the_phone_goes_on() {
    let scratch = Scratch::with_book();
    let terminal = Terminal::start(&scratch, "--raw");
    let (phone, book) = (terminal.client(&scratch, 'a'), frame_of(Symbology::Ean13, ISBN));
    phone.pair();
    let half_a_frame = phone.send("POST /{}/frame", &format!("Content-Length: {}", book.len()), &book[..100]);
    let mut half_a_head = phone.connect();
    half_a_head.write_all(b"GET / HTTP/1.1\r\nHost").unwrap();
    phone.pair();
    let flood: Vec<_> = (0..100).map(|_| TcpStream::connect(phone.address).unwrap()).collect();

    phone.scan(&book, 1);
    for mut silent in flood {
        silent.set_read_timeout(Some(TIMEOUT)).unwrap();
        assert_eq!(silent.read(&mut [0]).unwrap(), 0);
    }
    assert_eq!([answer(half_a_frame).0, answer(half_a_head).0], [408, 0]);
    assert_eq!(terminal.stop(), [ISBN]);
}

#[test]
fn a_scan_whose_answer_is_lost_is_told_after_the_break_and_not_repeated() {
    let scratch = Scratch::with_book();
    let terminal = Terminal::start(&scratch, "--raw");
    let (phone, book) = (terminal.client(&scratch, 'a'), frame_of(Symbology::Ean13, ISBN));
    phone.pair();
    while terminal.scans.is_empty() {
        let _never_shown = phone.ask("POST /{}/frame", &book);
    }
    drop(phone.send("POST /{}/frame", &format!("Content-Length: {}", book.len()), &book[..book.len() / 2]));
    terminal.await_message("The phone sends no pictures");

    phone.clock.set(phone.clock.get() + 60_000);
    let view: serde_json::Value = serde_json::from_str(&phone.ask("POST /{}/pair", b"").1).unwrap();
    assert_eq!((&view["last_scan"]["value"], &view["signals"]["new"]), (&ISBN.into(), &1.into()));
    (0..10).for_each(|_| drop(phone.scan(&book, 1)));
    phone.scan(&frame_of(Symbology::Code128, "NEXT-1"), 2);
    assert_eq!(terminal.stop(), [ISBN, "NEXT-1"]);
}

#[test]
fn an_address_that_cannot_be_used_is_an_error_that_says_why() {
    let (scratch, other_program) = (Scratch::with_book(), TcpListener::bind("127.0.0.1:0").unwrap());
    let taken =
        scratch.run(&format!("watch --source phone --listen {}", other_program.local_addr().unwrap()));
    assert!(taken.code == Some(1) && taken.stderr.contains("another program uses that port"), "{taken:?}");
    let wrong = scratch.run("watch --source phone --listen 8443");
    assert!(wrong.code == Some(2) && wrong.stderr.contains("expected an IP address"), "{wrong:?}");
}
