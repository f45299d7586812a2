//! The answer to each request. Every path begins with the secret.

use std::net::IpAddr;
use std::ops::RangeInclusive;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use http_body_util::Full;
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderName, HeaderValue};
use hyper::{Method, Request, StatusCode};
use tokio::time::timeout;

use super::frame_order::{FrameOrder, Taken};
use super::pairing::{Device, Pairing, is_same_secret};
use super::requests::{self, Requests};
use super::{Link, Progress, upload};

/// The longest that an answer waits for its frame's marks. A paused or damaged frame gets none.
const MARKS_TIMEOUT: Duration = Duration::from_millis(500);
/// The longest that an answer waits for its request to be carried out. The page then asks again.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(4);
/// The same for every wrong address.
const WRONG_ADDRESS: &str = include_str!("../../assets/phone/wrong-address.html");
/// In characters.
const TOKEN_LENGTHS: RangeInclusive<usize> = 16..=64;

macro_rules! script {
    ($name:literal) => {
        ($name, "text/javascript; charset=utf-8", include_str!(concat!("../../assets/phone/", $name)))
    };
}

/// Each file's path after the secret, its type and its text.
const PAGE: &[(&str, &str, &str)] = &[
    ("", "text/html; charset=utf-8", include_str!("../../assets/phone/index.html")),
    ("page.css", "text/css; charset=utf-8", include_str!("../../assets/phone/page.css")),
    script!("main.js"),
    script!("camera.js"),
    script!("cards.js"),
    script!("choices.js"),
    script!("connection.js"),
    script!("frame.js"),
    script!("lens.js"),
    script!("marks.js"),
    script!("sender.js"),
    script!("sheet.js"),
    script!("signals.js"),
    script!("view.js"),
];

const HEADERS: [(HeaderName, &str); 4] = [
    // The browser itself then refuses anything from elsewhere, and any text that is set as HTML.
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data: blob:; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
    ),
    (header::CACHE_CONTROL, "no-store"),
    (header::REFERRER_POLICY, "no-referrer"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
];

pub type Response = hyper::Response<Full<Bytes>>;

pub struct Routes {
    secret: String,
    link: Link,
    report: Box<dyn Fn(Progress) + Send + Sync>,
    started: Instant,
    pairing: Mutex<Pairing>,
    order: Mutex<FrameOrder>,
    requests: Mutex<Requests>,
}

impl Routes {
    pub fn new(secret: String, link: Link, report: Box<dyn Fn(Progress) + Send + Sync>) -> Self {
        Self {
            secret,
            link,
            report,
            started: Instant::now(),
            pairing: Mutex::default(),
            order: Mutex::default(),
            requests: Mutex::default(),
        }
    }

    /// Calls `on_paired` as soon as the request is known to be the paired phone's.
    pub async fn answer(&self, request: Request<Incoming>, ip: IpAddr, on_paired: impl FnOnce()) -> Response {
        let mut response = self.route(request, ip, on_paired).await.unwrap_or_else(refusal);
        response.headers_mut().extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response
    }

    async fn route(
        &self,
        request: Request<Incoming>,
        ip: IpAddr,
        on_paired: impl FnOnce(),
    ) -> Result<Response, StatusCode> {
        let mut parts = request.uri().path().splitn(3, '/').skip(1);
        if !is_same_secret(&self.secret, parts.next().unwrap_or_default()) {
            return Err(StatusCode::NOT_FOUND);
        }
        let device = Device::new(text_of(&request, "user-agent"), ip);
        match (request.method(), parts.next()) {
            (&Method::GET, None) => self.redirect(),
            (&Method::GET, Some(path)) => {
                let &(_, kind, text) =
                    PAGE.iter().find(|file| file.0 == path).ok_or(StatusCode::NOT_FOUND)?;
                Ok(content(kind, text))
            }
            // Fetching the page pairs nothing, since a QR app may do that to show a preview.
            (&Method::POST, Some("pair")) => {
                let is_paired = lock(&self.pairing).claim(token(&request)?);
                (self.report)(if is_paired {
                    Progress::Paired(device)
                } else {
                    Progress::TurnedAway(device)
                });
                is_paired.then(on_paired).ok_or(StatusCode::CONFLICT)?;
                self.view()
            }
            (&Method::POST, Some(path @ ("frame" | "command" | "picture"))) => {
                let is_paired = lock(&self.pairing).is_paired(token(&request)?);
                is_paired.then(on_paired).ok_or(StatusCode::CONFLICT)?;
                match path {
                    "frame" => self.scan(request).await?,
                    "command" => self.command(request).await?,
                    _ => return self.picture(&request).ok_or(StatusCode::GONE),
                }
                self.view()
            }
            _ => Err(StatusCode::NOT_FOUND),
        }
    }

    /// Returns when the frame has been scanned, so a slow computer slows the phone as a slow network does.
    async fn scan(&self, request: Request<Incoming>) -> Result<(), StatusCode> {
        let taken = taken(&request).ok_or(StatusCode::BAD_REQUEST)?;
        let frame = upload::read(request.into_body()).await?;
        let Some((index, timestamp)) = lock(&self.order).admit(taken, self.started.elapsed()) else {
            return Ok(());
        };
        self.link.put(frame.at(index, timestamp));
        let mut view = self.link.view();
        let _ = timeout(MARKS_TIMEOUT, view.wait_for(|view| view.stopped || view.frame >= Some(index))).await;
        Ok(())
    }

    /// Returns when the request has been carried out.
    async fn command(&self, request: Request<Incoming>) -> Result<(), StatusCode> {
        let json = upload::bytes(request.into_body(), requests::MAX_BYTES).await?;
        let posted = serde_json::from_slice(&json).map_err(|_| StatusCode::BAD_REQUEST)?;
        let number = lock(&self.requests).admit(posted, &self.link).ok_or(StatusCode::SERVICE_UNAVAILABLE)?;
        (self.report)(Progress::Asked);
        let mut view = self.link.view();
        let obeyed =
            timeout(REQUEST_TIMEOUT, view.wait_for(|view| view.stopped || view.obeyed >= number)).await;
        obeyed.map(drop).map_err(|_| StatusCode::SERVICE_UNAVAILABLE)
    }

    /// Only one that the view names. The header has its row and position, and 0 for the spine or 1 for the label.
    fn picture(&self, request: &Request<Incoming>) -> Option<Response> {
        let [row, position, part]: [i64; 3] =
            serde_json::from_str(text_of(request, "barlens-picture")).ok()?;
        let pictures = self.link.view().borrow().pictures.get(&[row, position])?.clone();
        Some(content("image/jpeg", pictures.get(usize::try_from(part).ok()?)?.clone()))
    }

    /// The last view also ends its connection, for which a stopping server waits.
    fn view(&self) -> Result<Response, StatusCode> {
        let view = self.link.view().borrow().clone();
        let json = serde_json::to_vec(&view).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
        let response = content("application/json", json);
        Ok(if view.stopped { closing(response) } else { response })
    }

    /// The page's own paths are relative, so its address must end with a slash.
    fn redirect(&self) -> Result<Response, StatusCode> {
        let response = hyper::Response::builder().status(StatusCode::TEMPORARY_REDIRECT);
        let response = response.header(header::LOCATION, format!("/{}/", self.secret)).body(Full::default());
        response.map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)
    }
}

/// A panic in one connection's task must not end the others.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn text_of<'a>(request: &'a Request<Incoming>, header: &str) -> &'a str {
    request.headers().get(header).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

fn token(request: &Request<Incoming>) -> Result<&str, StatusCode> {
    let token = text_of(request, "barlens-phone");
    TOKEN_LENGTHS.contains(&token.len()).then_some(token).ok_or(StatusCode::BAD_REQUEST)
}

/// Two numbers: the page load, and milliseconds.
fn taken(request: &Request<Incoming>) -> Option<Taken> {
    let (page_load, millis) = text_of(request, "barlens-taken").split_once(' ')?;
    Some(Taken { page_load: page_load.parse().ok()?, time: Duration::from_millis(millis.parse().ok()?) })
}

fn content(kind: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Full::new(body.into()));
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(kind));
    response
}

/// The rest of the request is not read.
fn refusal(status: StatusCode) -> Response {
    let page = (status == StatusCode::NOT_FOUND).then(|| content("text/html; charset=utf-8", WRONG_ADDRESS));
    let mut response = closing(page.unwrap_or_default());
    *response.status_mut() = status;
    response
}

fn closing(mut response: Response) -> Response {
    response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    response
}
