//! Requests to Open Library, one at a time and at its pace.

use std::io::Read;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ureq::Body;
use ureq::http::{Response, Uri};
use ureq::tls::TlsConfig;

use super::reply::{self, Title, Titles};

/// The most ISBNs in one request, which keeps its address under a thousand characters.
pub const BATCH: usize = 50;
/// Open Library asks for no more than one request a second.
const PACE: Duration = Duration::from_secs(1);
/// The wait doubles after each failure, up to this.
const LONGEST_BACKOFF: Duration = Duration::from_secs(300);
/// A server's `Retry-After` is honoured up to this.
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);
const TIMEOUT: Duration = Duration::from_secs(20);
/// In bytes, after unpacking. A full batch of long records is about a tenth of this.
pub const MAX_REPLY: u64 = 4 << 20;
/// Covers are served from an archive, a few redirects away.
const MAX_REDIRECTS: u32 = 4;
/// On the route for editions, each author's name takes a request of its own.
const MOST_AUTHORS: usize = 3;
/// In characters.
const LONGEST_CONTACT: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LookupError {
    #[error("{0:?} is not an address for look-up. It must start with https:// or http://")]
    BadAddress(String),
    #[error("{0:?} is not a contact address. Give an e-mail or web address in plain ASCII, without brackets")]
    BadContact(String),
    #[error("the title service has nothing at this address (HTTP 404)")]
    NotFound,
    #[error("the title service cannot be reached ({0})")]
    Unreachable(String),
    #[error("the title service asks for a pause (HTTP {0})")]
    Throttled(u16),
    #[error("the title service answered with HTTP {0}")]
    Status(u16),
    #[error("the title service sent a reply that cannot be read")]
    Malformed,
    #[error("the title service sent more than {} MB", MAX_REPLY >> 20)]
    TooLarge,
    #[error("a cover is on another site than the title service")]
    ForeignCover,
}

pub struct Client {
    agent: ureq::Agent,
    address: Uri,
    ready_at: Instant,
    backoff: Duration,
}

impl Client {
    /// A client for the service at this address, such as `https://openlibrary.org`. It sends nothing yet.
    /// `contact` tells the service whom to write to about the requests, and may be empty.
    pub fn new(address: &str, contact: &str) -> Result<Self, LookupError> {
        let contact = contact.trim();
        let is_plain = |byte: u8| (byte.is_ascii_graphic() || byte == b' ') && !b"()\\".contains(&byte);
        if contact.len() > LONGEST_CONTACT || !contact.bytes().all(is_plain) {
            return Err(LookupError::BadContact(contact.into()));
        }
        let contact = if contact.is_empty() { String::new() } else { format!("; {contact}") };
        let is_web = |uri: &Uri| matches!(uri.scheme_str(), Some("http" | "https")) && uri.query().is_none();
        let uri = address
            .trim()
            .parse()
            .ok()
            .filter(is_web)
            .ok_or_else(|| LookupError::BadAddress(address.into()))?;
        let secure = uri.scheme_str() == Some("https");
        #[allow(deprecated, reason = "ring has no post-quantum ciphers, but builds with only a C compiler")]
        let ring = Arc::new(rustls::crypto::ring::default_provider());
        let config = ureq::Agent::config_builder()
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(ring).build())
            .user_agent(format!("barlens/{} (webcam barcode scanner{contact})", env!("CARGO_PKG_VERSION")))
            .timeout_global(Some(TIMEOUT))
            .http_status_as_error(false)
            .https_only(secure)
            .max_redirects(0)
            .proxy(ureq::Proxy::try_from_env().filter(|_| !is_loopback(&uri)));
        Ok(Self { agent: config.build().new_agent(), address: uri, ready_at: Instant::now(), backoff: PACE })
    }

    /// When the next request may go. An earlier one sleeps until then.
    pub fn ready_at(&self) -> Instant {
        self.ready_at
    }

    /// The records of up to `BATCH` ISBN-13s. An unknown book is left out.
    pub fn titles(&mut self, isbns: &[String]) -> Result<Titles, LookupError> {
        let keys: Vec<_> = isbns.iter().map(|isbn| format!("ISBN:{}", digits(isbn))).collect();
        let url = self.url(&format!("/api/books.json?bibkeys={}&format=json&jscmd=data", keys.join(",")));
        self.get(&url, Redirects::OnSite, |body| reply::parse(&body, isbns))
    }

    /// One book by the slower route for editions. `None` if its record says nothing.
    pub fn edition(&mut self, isbn: &str) -> Result<Option<Title>, LookupError> {
        let url = self.url(&format!("/isbn/{}.json", digits(isbn)));
        let reply::Edition { mut title, author_paths, cover_id } =
            self.get(&url, Redirects::OnSite, |body| reply::parse_edition(&body))?;
        for path in author_paths.iter().take(MOST_AUTHORS) {
            match self.get(&self.url(&format!("{path}.json")), Redirects::OnSite, |body| {
                Some(reply::parse_author(&body))
            }) {
                Ok(name) => title.authors.extend(name),
                // A title is stored for good, so it waits for its authors if they may yet come.
                Err(error @ (LookupError::Unreachable(_) | LookupError::Throttled(_))) => return Err(error),
                Err(_) => {}
            }
        }
        if let (Some(id), Some(scheme), Some(site)) =
            (cover_id, self.address.scheme(), self.address.authority())
        {
            // By its number, a cover is not under the limit on covers by ISBN.
            let below = if is_loopback(&self.address) { "" } else { "covers." };
            title.cover = Some(format!("{scheme}://{below}{site}/b/id/{id}-M.jpg"));
        }
        Ok(Some(title).filter(|title| *title != Title::default()))
    }

    /// A cover's file. A reply can send the client only to the service's own site.
    pub fn cover(&mut self, url: &str) -> Result<Vec<u8>, LookupError> {
        if !url.parse().is_ok_and(|uri| is_same_site(&self.address, &uri)) {
            return Err(LookupError::ForeignCover);
        }
        self.get(url, Redirects::AnySecure, Some)
    }

    /// Doubles the wait before the next request.
    pub fn back_off(&mut self) {
        self.backoff = (2 * self.backoff).min(LONGEST_BACKOFF);
        self.ready_at = Instant::now() + self.backoff;
    }

    /// The user may have given the address of the batch route in place of the service's.
    fn url(&self, path: &str) -> String {
        let base = self.address.to_string();
        format!(
            "{}{path}",
            base.trim_end_matches('/').trim_end_matches(".json").trim_end_matches("/api/books")
        )
    }

    fn get<T>(
        &mut self,
        url: &str,
        redirects: Redirects,
        parse: impl FnOnce(Vec<u8>) -> Option<T>,
    ) -> Result<T, LookupError> {
        std::thread::sleep(self.ready_at.saturating_duration_since(Instant::now()));
        let mut retry_after = Duration::ZERO;
        let result = self
            .fetch(url, redirects, &mut retry_after)
            .and_then(|body| parse(body).ok_or(LookupError::Malformed));
        self.ready_at = Instant::now() + PACE;
        match result {
            Ok(_) => self.backoff = PACE,
            // An unknown book or cover is no sign that the service is in trouble.
            Err(LookupError::NotFound) => {}
            Err(_) => self.back_off(),
        }
        self.ready_at = self.ready_at.max(Instant::now() + retry_after.min(LONGEST_RETRY_AFTER));
        result
    }

    /// The response at the end of the redirects that may be followed.
    fn call(&self, url: &str, redirects: Redirects) -> Result<Response<Body>, LookupError> {
        let (mut url, mut followed) = (url.to_owned(), 0);
        loop {
            let response =
                self.agent.get(&url).call().map_err(|error| LookupError::Unreachable(error.to_string()))?;
            let location = response.headers().get("location").and_then(|value| value.to_str().ok());
            let target = location.and_then(|location| resolve(&url, location)).filter(|target| {
                let is_secure = [&self.address, target].iter().all(|uri| uri.scheme_str() == Some("https"));
                is_same_site(&self.address, target) || (redirects == Redirects::AnySecure && is_secure)
            });
            match target.filter(|_| response.status().is_redirection() && followed < MAX_REDIRECTS) {
                Some(target) => {
                    if target.host() == self.address.host() {
                        std::thread::sleep(PACE);
                    }
                    (url, followed) = (target.to_string(), followed + 1);
                }
                None => return Ok(response),
            }
        }
    }

    fn fetch(
        &self,
        url: &str,
        redirects: Redirects,
        retry_after: &mut Duration,
    ) -> Result<Vec<u8>, LookupError> {
        let mut response = self.call(url, redirects)?;
        let seconds =
            response.headers().get("retry-after").and_then(|value| value.to_str().ok()?.parse().ok());
        *retry_after = Duration::from_secs(seconds.unwrap_or(0));
        match response.status().as_u16() {
            200 if response.body().content_length() > Some(MAX_REPLY) => return Err(LookupError::TooLarge),
            200 => {}
            404 | 410 => return Err(LookupError::NotFound),
            status @ (403 | 429) => return Err(LookupError::Throttled(status)),
            status => return Err(LookupError::Status(status)),
        }
        let mut body = Vec::new();
        let read = response.body_mut().as_reader().take(MAX_REPLY + 1).read_to_end(&mut body);
        match read {
            Ok(size) if size as u64 > MAX_REPLY => Err(LookupError::TooLarge),
            Ok(_) => Ok(body),
            Err(error) => Err(LookupError::Unreachable(error.to_string())),
        }
    }
}

/// Where a reply may send the client.
#[derive(Clone, Copy, PartialEq)]
enum Redirects {
    OnSite,
    /// Also to any other site, if both use HTTPS.
    AnySecure,
}

fn digits(isbn: &str) -> String {
    isbn.chars().filter(char::is_ascii_digit).collect()
}

/// The address that a `Location` header names, which may be only a path.
fn resolve(from: &str, location: &str) -> Option<Uri> {
    let from: Uri = from.parse().ok()?;
    let whole = match location.as_bytes() {
        [b'/', b'/', ..] => format!("{}:{location}", from.scheme()?),
        [b'/', ..] => format!("{}://{}{location}", from.scheme()?, from.authority()?),
        _ => location.to_owned(),
    };
    whole.parse().ok()
}

fn is_loopback(uri: &Uri) -> bool {
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
}

/// The same scheme and port, on the same host or one below it, as `covers.openlibrary.org` is.
pub(super) fn is_same_site(service: &Uri, other: &Uri) -> bool {
    let (Some(site), Some(host)) = (service.host(), other.host()) else { return false };
    service.scheme() == other.scheme()
        && service.port_u16() == other.port_u16()
        && host.strip_suffix(site).is_some_and(|below| below.is_empty() || below.ends_with('.'))
}
