//! Requests to Open Library, one at a time and at its pace.

use std::io::Read;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ureq::http::Uri;
use ureq::tls::TlsConfig;

use super::reply::{self, Titles};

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

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LookupError {
    #[error("{0:?} is not an address for look-up. It must start with https:// or http://")]
    BadAddress(String),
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
    pub fn new(address: &str) -> Result<Self, LookupError> {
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
            .user_agent(concat!("barlens/", env!("CARGO_PKG_VERSION"), " (webcam barcode scanner)"))
            .timeout_global(Some(TIMEOUT))
            .http_status_as_error(false)
            .https_only(secure)
            .max_redirects(if secure { MAX_REDIRECTS } else { 0 })
            .proxy(ureq::Proxy::try_from_env().filter(|_| !is_loopback(&uri)));
        Ok(Self { agent: config.build().new_agent(), address: uri, ready_at: Instant::now(), backoff: PACE })
    }

    /// When the next request may go. An earlier one sleeps until then.
    pub fn ready_at(&self) -> Instant {
        self.ready_at
    }

    /// The records of up to `BATCH` ISBN-13s. An unknown book is left out.
    pub fn titles(&mut self, isbns: &[String]) -> Result<Titles, LookupError> {
        let digits = |isbn: &String| isbn.chars().filter(char::is_ascii_digit).collect::<String>();
        let keys: Vec<_> = isbns.iter().map(|isbn| format!("ISBN:{}", digits(isbn))).collect();
        let base = self.address.to_string();
        let base = base.trim_end_matches('/').trim_end_matches("/api/books");
        let url = format!("{base}/api/books?bibkeys={}&format=json&jscmd=data", keys.join(","));
        self.get(&url, |body| reply::parse(&body, isbns))
    }

    /// A cover's file. A reply can send the client only to the service's own site.
    pub fn cover(&mut self, url: &str) -> Result<Vec<u8>, LookupError> {
        if !url.parse().is_ok_and(|uri| is_same_site(&self.address, &uri)) {
            return Err(LookupError::ForeignCover);
        }
        let cover = self.get(url, Some);
        // A book without its cover is no sign that the service is in trouble.
        if cover == Err(LookupError::Status(404)) {
            (self.backoff, self.ready_at) = (PACE, Instant::now() + PACE);
        }
        cover
    }

    fn get<T>(&mut self, url: &str, parse: impl FnOnce(Vec<u8>) -> Option<T>) -> Result<T, LookupError> {
        std::thread::sleep(self.ready_at.saturating_duration_since(Instant::now()));
        let mut retry_after = Duration::ZERO;
        let result =
            self.fetch(url, &mut retry_after).and_then(|body| parse(body).ok_or(LookupError::Malformed));
        self.backoff = if result.is_ok() { PACE } else { (2 * self.backoff).min(LONGEST_BACKOFF) };
        self.ready_at = Instant::now() + self.backoff.max(retry_after.min(LONGEST_RETRY_AFTER));
        result
    }

    fn fetch(&self, url: &str, retry_after: &mut Duration) -> Result<Vec<u8>, LookupError> {
        let mut response =
            self.agent.get(url).call().map_err(|error| LookupError::Unreachable(error.to_string()))?;
        let seconds =
            response.headers().get("retry-after").and_then(|value| value.to_str().ok()?.parse().ok());
        *retry_after = Duration::from_secs(seconds.unwrap_or(0));
        match response.status().as_u16() {
            200 if response.body().content_length() > Some(MAX_REPLY) => return Err(LookupError::TooLarge),
            200 => {}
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
