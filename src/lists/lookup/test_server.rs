//! A stand-in for Open Library on a loopback port.

use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;
use std::time::Instant;

use crossbeam_channel::{Receiver, unbounded};
use serde_json::json;

pub struct Request {
    /// The request line and headers.
    pub head: String,
    pub at: Instant,
}

pub struct Server {
    pub address: String,
    pub requests: Receiver<Request>,
}

impl Server {
    /// Answers each request with what `answer` makes of its number from 0, its head and the server's address.
    pub fn start(answer: impl Fn(usize, &str, &str) -> Vec<u8> + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}", listener.local_addr().unwrap());
        let (log, requests) = unbounded();
        let own = address.clone();
        std::thread::spawn(move || {
            for (number, mut stream) in listener.incoming().flatten().enumerate() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head = lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
                log.send(Request { head: head.clone(), at: Instant::now() }).ok();
                stream.write_all(&answer(number, &head, &own)).ok();
            }
        });
        Self { address, requests }
    }

    /// Knows 9780306406157 with its cover, and `BROKEN`.
    pub fn library() -> Self {
        Self::start(|_, head, address| library(head, address))
    }
}

/// A response whose `status` may run on into more headers. The body ends when the connection does.
pub fn response(status: &str, body: &[u8]) -> Vec<u8> {
    [format!("HTTP/1.1 {status}\r\nConnection: close\r\n\r\n").as_bytes(), body].concat()
}

/// A book whose record is broken, so that it empties any batch. The route for editions still has it.
pub const BROKEN: &str = "9780804429573";

/// Answers as Open Library does.
pub fn library(head: &str, address: &str) -> Vec<u8> {
    let target = head.split(' ').nth(1).unwrap_or_default();
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let reply = match path {
        "/cover.png" | "/b/id/77-M.jpg" => return response("200 OK", &png(60, 90)),
        "/api/books.json" if query.contains(BROKEN) || !query.contains("ISBN:9780306406157") => json!({}),
        "/api/books.json" => json!({"ISBN:9780306406157": {
            "title": "Tides", "subtitle": "A Primer", "authors": [{"name": "First Author"}],
            "publishers": [{"name": "Example Press"}], "publish_date": "1999", "number_of_pages": 212,
            "classifications": {"lc_classifications": ["GC301 .T5"], "dewey_decimal_class": ["551.46"]},
            "cover": {"medium": format!("{address}/cover.png")},
        }}),
        "/isbn/9780306406157.json" => {
            return response(&format!("302 Found\r\nLocation: {address}/books/OL1M.json"), b"");
        }
        "/isbn/9780804429573.json" => return response("302 Found\r\nLocation: /books/OL2M.json", b""),
        "/books/OL1M.json" => json!({
            "title": "Tides", "authors": [{"key": "/authors/OL1A"}], "publishers": ["Example Press"],
            "publish_date": "1999", "covers": [-1, 77], "lc_classifications": ["GC301 .T5"],
        }),
        "/books/OL2M.json" => json!({"title": "Dunes"}),
        "/authors/OL1A.json" => json!({"name": "First Author"}),
        _ => return response("404 Not Found", br#"{"error": "notfound"}"#),
    };
    response("200 OK", reply.to_string().as_bytes())
}

pub fn png(width: u32, height: u32) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image::GrayImage::new(width, height).write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}
