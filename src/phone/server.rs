//! The HTTPS server: one thread, with a task for each connection.

use std::convert::Infallible;
use std::io;
use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::{self, Runtime};
use tokio::sync::Notify;
use tokio::task::{self, AbortHandle};
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

use super::gate::{ConnectionId, Gate};
use super::routes::{Routes, lock};
use super::{Device, Link, PhoneError, QrCode, Setup, certificate};

/// In bytes: 128 bits.
const SECRET_LENGTH: usize = 16;
/// For the TLS handshake, and then for the head of each request. An idle connection ends after this too.
const HEAD_TIMEOUT: Duration = Duration::from_secs(5);
/// In bytes, for a request's head.
const MAX_HEAD: usize = 32 << 10;
/// How long stopping waits for the phone to fetch its last scan and the news of the stop.
const LAST_ANSWER_TIMEOUT: Duration = Duration::from_millis(300);
/// After the system has refused a connection, as when the program has too many files open.
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(50);

/// What the server tells its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Progress {
    /// At first, and again each time that the phone comes back.
    Paired(Device),
    /// A second phone had the right address.
    TurnedAway(Device),
    /// A request is waiting on the link.
    Asked,
}

/// Listens under a fresh secret until it is dropped.
pub struct Server {
    link: Link,
    address: SocketAddr,
    url: String,
    warning: Option<String>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    /// `report` is called on the server's thread.
    pub fn start(
        link: &Link,
        setup: &Setup,
        report: impl Fn(Progress) + Send + Sync + 'static,
    ) -> Result<Self, PhoneError> {
        let (listener, address) = setup.bind()?;
        let (tls, warning) = certificate::load(address.ip(), setup.folder.as_deref())?;
        let secret = certificate::random_hex(SECRET_LENGTH)?;
        let url = format!("https://{address}/{secret}/");
        let connections = Arc::new(Connections {
            tls: Arc::new(tls).into(),
            routes: Routes::new(secret, link.clone(), Box::new(report)),
            gate: Mutex::new(Gate::new(Instant::now())),
            phone_left: Notify::new(),
        });
        let (runtime, listener) =
            adopt(listener).map_err(|error| PhoneError::Listen { address, cause: error.to_string() })?;
        let serving = connections.serve_until_closed(listener, link.clone());
        let thread = thread::spawn(move || runtime.block_on(serving));
        Ok(Self { link: link.clone(), address, url, warning, thread: Some(thread) })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The page's address, with the secret.
    pub fn url(&self) -> &str {
        &self.url
    }

    pub fn qr_code(&self) -> QrCode {
        QrCode::of(&self.url)
    }

    /// Why the certificate could not be kept.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }
}

/// Afterwards the port is free, and every connection is closed.
impl Drop for Server {
    fn drop(&mut self) {
        self.link.close();
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn adopt(listener: std::net::TcpListener) -> io::Result<(Runtime, TcpListener)> {
    let runtime = runtime::Builder::new_current_thread().enable_all().build()?;
    listener.set_nonblocking(true)?;
    let listener = runtime.block_on(async { TcpListener::from_std(listener) })?;
    Ok((runtime, listener))
}

/// What the tasks share.
struct Connections {
    tls: TlsAcceptor,
    routes: Routes,
    gate: Mutex<Gate<AbortHandle>>,
    /// A connection of the paired phone has ended.
    phone_left: Notify,
}

impl Connections {
    async fn serve_until_closed(self: Arc<Self>, listener: TcpListener, link: Link) {
        let accepting = task::spawn(self.clone().accept(listener));
        let _ = link.view().wait_for(|view| view.stopped).await;
        accepting.abort();
        if lock(&self.gate).has_paired() {
            let _ = timeout(LAST_ANSWER_TIMEOUT, self.phone_left.notified()).await;
        }
    }

    async fn accept(self: Arc<Self>, listener: TcpListener) {
        for id in 0.. {
            match listener.accept().await {
                Ok((stream, peer)) => self.admit(id, stream, peer.ip()),
                Err(_) => sleep(ACCEPT_RETRY_DELAY).await,
            }
            // In a flood there is always another connection, and the phone's frames must not wait for that.
            task::yield_now().await;
        }
    }

    fn admit(self: &Arc<Self>, id: ConnectionId, stream: TcpStream, ip: IpAddr) {
        let (mut gate, this) = (lock(&self.gate), self.clone());
        if gate.is_flooding(ip, Instant::now()) {
            return;
        }
        let serving = task::spawn(async move {
            this.serve(id, stream, ip).await;
            let mut gate = lock(&this.gate);
            if gate.is_paired(id) {
                this.phone_left.notify_waiters();
            }
            gate.remove(id);
        });
        gate.admit(id, ip, serving.abort_handle()).inspect(AbortHandle::abort);
    }

    /// A connection that fails is nobody's news: the page connects again.
    async fn serve(&self, id: ConnectionId, stream: TcpStream, ip: IpAddr) {
        // Answers are small, and must not wait to fill a packet.
        let _ = stream.set_nodelay(true);
        let Ok(Ok(stream)) = timeout(HEAD_TIMEOUT, self.tls.accept(stream)).await else { return };
        let on_paired = || drop(lock(&self.gate).mark_paired(id).inspect(AbortHandle::abort));
        let answer =
            |request| async move { Ok::<_, Infallible>(self.routes.answer(request, ip, on_paired).await) };
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(HEAD_TIMEOUT).max_buf_size(MAX_HEAD);
        let _ = http.serve_connection(TokioIo::new(stream), service_fn(answer)).await;
    }
}
