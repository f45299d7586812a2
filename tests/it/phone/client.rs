//! A phone without a browser, which can also send what the page never would.

use std::cell::Cell;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use barlens::Symbology;
use barlens::internals::synth::{Camera, Label, Pose, Scene};
use image::codecs::jpeg::JpegEncoder;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use serde_json::Value;

use super::terminal::TIMEOUT;

pub type Connection = StreamOwned<ClientConnection, TcpStream>;

pub struct Client {
    pub address: SocketAddr,
    pub secret: String,
    token: String,
    tls: Arc<ClientConfig>,
    /// In milliseconds. It moves on by a frame with each request.
    pub clock: Cell<u64>,
}

/// A JPEG with one code in it.
pub fn frame_of(symbology: Symbology, text: &str) -> Vec<u8> {
    let scene = Scene::new(640, 240, 1)
        .place(&Label::new(symbology, text).unwrap(), Pose::at(320.0, 120.0).module(2.0));
    let mut jpeg = Vec::new();
    JpegEncoder::new(&mut jpeg).encode_image(&scene.colour(&Camera::default())).unwrap();
    jpeg
}

impl Client {
    /// It trusts only the certificate that barlens has kept in this folder.
    pub fn new(url: &str, folder: &Path, token: char) -> Self {
        let mut roots = RootCertStore::empty();
        roots.add(CertificateDer::from_pem_file(folder.join("127.0.0.1.pem")).unwrap()).unwrap();
        #[allow(deprecated, reason = "it is the provider that barlens is built with")]
        let builder = ClientConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
        let tls = builder.with_safe_default_protocol_versions().unwrap().with_root_certificates(roots);
        let parts: Vec<_> = url.split('/').collect();
        Self {
            address: parts[2].parse().unwrap(),
            secret: parts[3].into(),
            token: token.to_string().repeat(32),
            tls: tls.with_no_client_auth().into(),
            clock: Cell::new(0),
        }
    }

    /// Tries again while barlens takes no more connections from this address, as the page does.
    pub fn connect(&self) -> Connection {
        let start = Instant::now();
        loop {
            let mut socket = TcpStream::connect(self.address).unwrap();
            socket.set_read_timeout(Some(TIMEOUT)).unwrap();
            socket.set_nodelay(true).unwrap();
            let mut tls = ClientConnection::new(self.tls.clone(), self.address.ip().into()).unwrap();
            match tls.complete_io(&mut socket) {
                Ok(_) => return StreamOwned::new(tls, socket),
                Err(error) => assert!(start.elapsed() < TIMEOUT, "{error}"),
            }
            thread::sleep(Duration::from_millis(100));
        }
    }

    /// Sends a request with one more header, and leaves its answer unread. `{}` stands for the secret.
    pub fn send(&self, request: &str, header: &str, body: &[u8]) -> Connection {
        self.clock.set(self.clock.get() + 40);
        let head = format!(
            "{} HTTP/1.1\r\nHost: {}\r\nUser-Agent: <b>iPhone</b>\r\nConnection: close\r\n{header}\r\n\
             Barlens-Phone: {}\r\nBarlens-Taken: 1 {}\r\n\r\n",
            request.replace("{}", &self.secret),
            self.address,
            self.token,
            self.clock.get(),
        );
        let mut connection = self.connect();
        // A refusal can come before all is written.
        let _ = connection.write_all(&[head.as_bytes(), body].concat());
        connection
    }

    pub fn ask(&self, request: &str, body: &[u8]) -> (u16, String) {
        answer(self.send(request, &format!("Content-Length: {}", body.len()), body))
    }

    pub fn pair(&self) -> u16 {
        self.ask("POST /{}/pair", b"").0
    }

    /// Posts a frame until the answer has this many scans, and returns that answer.
    pub fn scan(&self, frame: &[u8], count: u64) -> Value {
        let start = Instant::now();
        loop {
            let (status, body) = self.ask("POST /{}/frame", frame);
            assert!(status == 200 && start.elapsed() < TIMEOUT, "{status} {body}");
            let view: Value = serde_json::from_str(&body).unwrap();
            if view["count"] == count {
                return view;
            }
        }
    }
}

/// The status and the body. The status is 0 if the connection ends without an answer.
pub fn answer(mut connection: Connection) -> (u16, String) {
    // Past what could not be written, which reading a stream would first try again.
    while connection.conn.read_tls(&mut connection.sock).is_ok_and(|length| length > 0) {
        connection.conn.process_new_packets().unwrap();
    }
    let mut bytes = Vec::new();
    let _ = connection.conn.reader().read_to_end(&mut bytes);
    let text = String::from_utf8(bytes).unwrap();
    let status = text.split(' ').nth(1).map_or(0, |status| status.parse().unwrap());
    (status, text.split_once("\r\n\r\n").unwrap_or_default().1.to_owned())
}
