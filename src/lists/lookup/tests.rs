use std::time::{Duration, Instant};

use super::test_server::{BROKEN, Server, library, png, response};
use super::*;

const BOOK: &str = "9780306406157";
const PATIENCE: Duration = Duration::from_secs(60);

fn client(server: &Server) -> Client {
    Client::new(&server.address, "").unwrap()
}

fn ask(reply: Vec<u8>) -> Result<Titles, LookupError> {
    client(&Server::start(move |_, _, _| reply.clone())).titles(&[BOOK.into()])
}

#[test]
fn a_request_names_the_program_and_the_reply_is_read_whole() {
    let server = Server::library();
    let titles = client(&server).titles(&[BOOK.into(), "9782070360420".into()]).unwrap();
    let head = server.requests.recv().unwrap().head;
    assert!(head.starts_with(
        "GET /api/books.json?bibkeys=ISBN:9780306406157,ISBN:9782070360420&format=json&jscmd=data "
    ));
    assert!(head.contains("user-agent: barlens/"), "{head}");
    let expected = Title {
        title: "Tides".into(),
        subtitle: Some("A Primer".into()),
        authors: vec!["First Author".into()],
        publishers: vec!["Example Press".into()],
        published: Some("1999".into()),
        pages: Some(212),
        lc: Some("GC301 .T5".into()),
        dewey: Some("551.46".into()),
        cover: Some(format!("{}/cover.png", server.address)),
    };
    assert_eq!(titles, Titles::from([(BOOK.into(), expected)]));
}

#[test]
fn requests_are_batched_a_second_apart_and_only_hits_are_cached() {
    let (server, store) = (Server::library(), Store::in_memory());
    // Each batch has a known book, since an empty reply would be split.
    let isbns = (0..60).map(|n| if n % 50 == 0 { BOOK.into() } else { format!("97800000000{n:02}") });
    fetch_missing(&mut client(&server), &store, isbns, |_, _| {}).unwrap();
    let requests: Vec<_> = server.requests.try_iter().collect();
    assert_eq!(requests.iter().map(|r| r.head.matches("ISBN:").count()).collect::<Vec<_>>(), [50, 10]);
    assert!(requests[1].at - requests[0].at >= Duration::from_secs(1));

    fetch_missing(&mut client(&server), &store, [BOOK.into(), "9780000000001".into()].into_iter(), |_, _| {})
        .unwrap();
    assert!(server.requests.recv().unwrap().head.contains("bibkeys=ISBN:9780000000001&"));
}

#[test]
fn a_bad_record_costs_no_other_book_its_title() {
    let (server, store) = (Server::library(), Store::in_memory());
    let isbns = [BOOK, "9782070360420", BROKEN].map(String::from);
    fetch_missing(&mut client(&server), &store, isbns.into_iter(), |_, _| {}).unwrap();
    let titles = store.titles().unwrap();
    assert_eq!((titles.len(), &*titles[BOOK].title, &*titles[BROKEN].title), (2, "Tides", "Dunes"));
    let times: Vec<_> = server.requests.try_iter().map(|request| request.at).collect();
    assert!(times.windows(2).all(|pair| pair[1] - pair[0] >= Duration::from_secs(1)));
}

#[test]
fn without_the_batch_route_each_book_comes_from_its_edition() {
    let server =
        Server::start(|_, head, address| library(&head.replace("/api/books.json", "/api/books"), address));
    let (mut client, store) = (client(&server), Store::in_memory());
    fetch_missing(&mut client, &store, ["9782070360420".into(), BOOK.into()].into_iter(), |_, _| {}).unwrap();
    let title = &store.titles().unwrap()[BOOK];
    assert_eq!(
        [&title.title, &title.authors[0], &title.publishers[0]],
        ["Tides", "First Author", "Example Press"]
    );
    assert_eq!(client.cover(title.cover.as_ref().unwrap()), Ok(png(60, 90)));
}

#[test]
fn a_contact_address_goes_into_the_user_agent() {
    let server = Server::library();
    Client::new(&server.address, " desk@library.example ").unwrap().titles(&[BOOK.into()]).unwrap();
    assert!(server.requests.recv().unwrap().head.contains("(webcam barcode scanner; desk@library.example)"));
    assert!(matches!(Client::new(&server.address, "a\r\nHost: b"), Err(LookupError::BadContact(_))));
}

#[test]
fn each_kind_of_bad_reply_is_named() {
    assert_eq!(ask(response("429 Too Many Requests", b"")), Err(LookupError::Throttled(429)));
    assert_eq!(ask(response("403 Forbidden", b"")), Err(LookupError::Throttled(403)));
    assert_eq!(ask(response("500 Oops", b"{}")), Err(LookupError::Status(500)));
    assert_eq!(ask(response("200 OK", b"<html>Sign in to this network")), Err(LookupError::Malformed));
    assert!(matches!(ask(Vec::new()), Err(LookupError::Unreachable(_))));
}

#[test]
fn a_reply_past_the_limit_is_refused_whether_or_not_it_says_its_size() {
    assert_eq!(ask(response("200 OK\r\nContent-Length: 9000000000", b"{")), Err(LookupError::TooLarge));
    assert_eq!(
        ask(response("200 OK", &vec![b' '; client::MAX_REPLY as usize + 1])),
        Err(LookupError::TooLarge)
    );
    assert_eq!(decode_cover(&png(5000, 1)), None);
}

#[test]
fn retry_after_is_honoured() {
    let server = Server::start(|_, _, _| response("429 Slow Down\r\nRetry-After: 120", b""));
    let (mut client, start) = (client(&server), Instant::now());
    assert!(fetch_missing(&mut client, &Store::in_memory(), [BOOK.into()].into_iter(), |_, _| {}).is_err());
    assert!(client.ready_at() >= start + Duration::from_secs(120));
    assert_eq!(server.requests.len(), 1);
}

#[test]
fn an_address_with_no_service_behind_it_is_given_up() {
    // It relents in the end, so that a client which never gives up fails the test and does not hang it.
    let server = Server::start(|number, head, address| match number {
        0..5 => response("404 Not Found", b""),
        _ => library(head, address),
    });
    let fetched =
        fetch_missing(&mut client(&server), &Store::in_memory(), [BOOK.into()].into_iter(), |_, _| {});
    assert!(matches!(fetched, Err(FetchError::Lookup(LookupError::NotFound))), "{fetched:?}");
}

#[test]
fn a_missing_cover_does_not_slow_the_next_request() {
    let server = Server::start(|_, _, _| response("404 Not Found", b""));
    let mut client = client(&server);
    assert_eq!(client.cover(&format!("{}/cover.png", server.address)), Err(LookupError::NotFound));
    assert!(client.ready_at() <= Instant::now() + Duration::from_secs(1));
}

#[test]
fn the_background_thread_recovers_and_keeps_title_and_cover() {
    let server = Server::start(|number, head, address| match number {
        0 => response("429 Too Many Requests", b""),
        _ => library(head, address),
    });
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(Some(&folder.path().join("lists.db"))).unwrap();
    let lookup = Lookup::start(client(&server), store.reopen().unwrap(), || {});
    let next = || lookup.events().recv_timeout(PATIENCE).unwrap();

    lookup.want_titles([BOOK.into(), BOOK.into()].into_iter());
    assert_eq!(next(), LookupEvent::Trouble(LookupError::Throttled(429)));
    assert_eq!(next(), LookupEvent::Titles { found: store.titles().unwrap(), unknown: Vec::new() });
    lookup.want_cover(BOOK, store.titles().unwrap()[BOOK].cover.as_ref().unwrap());
    assert!(matches!(next(), LookupEvent::Cover { isbn, .. } if isbn == BOOK));
    assert_eq!(store.cover(BOOK).unwrap(), Some(png(60, 90)));
}

#[test]
fn a_server_that_hangs_holds_up_neither_asking_nor_quitting() {
    let (release, held) = crossbeam_channel::bounded::<()>(0);
    let server = Server::start(move |_, _, _| held.recv().map(|()| Vec::new()).unwrap_or_default());
    let lookup = Lookup::start(client(&server), Store::in_memory(), || {});
    lookup.want_titles([BOOK.into()].into_iter());
    server.requests.recv_timeout(PATIENCE).unwrap();
    lookup.want_titles(["9780804429573".into()].into_iter());
    drop(lookup);
    release.send(()).expect("the server is still holding the first request");
}

#[test]
fn a_reply_cannot_send_the_client_to_another_server() {
    let other = Server::library();
    let target = format!("{}/cover.png", other.address);
    let redirect = response(&format!("302 Found\r\nLocation: {target}"), b"");
    let server = Server::start(move |_, _, _| redirect.clone());
    assert_eq!(client(&server).cover(&target), Err(LookupError::ForeignCover));
    assert_eq!(client(&server).titles(&[BOOK.into()]), Err(LookupError::Status(302)));
    assert!(other.requests.is_empty());
}

#[test]
fn covers_may_be_on_a_host_below_the_service() {
    let same =
        |url: &str| client::is_same_site(&"https://books.example".parse().unwrap(), &url.parse().unwrap());
    assert!(same("https://covers.books.example/1.jpg"));
    assert!(!same("https://notbooks.example/1.jpg") && !same("http://books.example/1.jpg"));
}

#[test]
fn https_gets_as_far_as_the_handshake() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let mut client = Client::new(&format!("https://{}", listener.local_addr().unwrap()), "").unwrap();
    let server = std::thread::spawn(move || {
        let mut first = [0];
        std::io::Read::read_exact(&mut listener.accept().unwrap().0, &mut first).unwrap();
        first[0]
    });
    assert!(matches!(client.titles(&[BOOK.into()]), Err(LookupError::Unreachable(_))));
    const TLS_HANDSHAKE: u8 = 22;
    assert_eq!(server.join().unwrap(), TLS_HANDSHAKE);
}

#[test]
fn an_address_must_be_a_web_address() {
    for address in ["", "books.example", "file:///books", "http://books.example/?x="] {
        assert_eq!(Client::new(address, "").err(), Some(LookupError::BadAddress(address.into())));
    }
}
