//! What joins the server to the pipeline: frames and requests go one way, and the view the other.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Receiver, Sender, bounded};
use tokio::sync::watch;

use super::view::View;
use super::{PhoneError, Request};
use crate::source::{Frame, Source, SourceError};

/// In requests: more than a person makes while the computer is busy.
const MOST_WAITING: usize = 32;

type Numbered = (u64, Request);

/// Clones share one link. It listens to nothing until a server is started on it.
#[derive(Clone)]
pub struct Link(Arc<Shared>);

struct Shared {
    /// Room for one frame. None only wakes the reader.
    frames: (Sender<Option<Frame>>, Receiver<Option<Frame>>),
    /// Room for one answer to a page with several ISBNs. None is for none of them.
    choices: (Sender<Option<String>>, Receiver<Option<String>>),
    requests: (Sender<Numbered>, Receiver<Numbered>),
    is_closed: AtomicBool,
    view: watch::Sender<View>,
}

impl Link {
    /// Changes what the phone is told.
    pub fn show(&self, change: impl FnOnce(&mut View)) {
        self.0.view.send_modify(change);
    }

    /// Ends the source, and tells the phone.
    pub fn close(&self) {
        self.0.is_closed.store(true, Ordering::SeqCst);
        let _ = self.0.frames.0.try_send(None);
        self.show(|view| view.stopped = true);
    }

    pub fn choices(&self) -> Receiver<Option<String>> {
        self.0.choices.1.clone()
    }

    /// Of two answers at once, the first counts.
    pub fn choose(&self, isbn: Option<String>) {
        let _ = self.0.choices.0.try_send(isbn);
    }

    pub fn requests(&self) -> Receiver<Numbered> {
        self.0.requests.1.clone()
    }

    /// Says whether there was room for it.
    pub fn ask(&self, number: u64, request: Request) -> bool {
        self.0.requests.0.try_send((number, request)).is_ok()
    }

    pub fn view(&self) -> watch::Receiver<View> {
        self.0.view.subscribe()
    }

    /// A frame that nobody has taken yet is dropped.
    pub fn put(&self, frame: Frame) {
        let (sender, receiver) = &self.0.frames;
        let _ = receiver.try_recv();
        let _ = sender.try_send(Some(frame));
    }

    fn next_frame(&self) -> Result<Frame, PhoneError> {
        let is_open = || !self.0.is_closed.load(Ordering::SeqCst);
        let frame = is_open().then(|| self.0.frames.1.recv().ok()).flatten().flatten();
        frame.filter(|_| is_open()).ok_or(PhoneError::Stopped)
    }
}

impl Default for Link {
    fn default() -> Self {
        Self(Arc::new(Shared {
            frames: bounded(1),
            choices: bounded(1),
            requests: bounded(MOST_WAITING),
            is_closed: false.into(),
            view: Default::default(),
        }))
    }
}

impl PartialEq for Link {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Link {}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Link")
    }
}

/// The phone's frames. It stays open while the phone is away, so the tracker sees one feed with a pause in it.
pub struct PhoneSource {
    link: Link,
    first: Option<Frame>,
}

impl PhoneSource {
    /// Waits for the first frame.
    pub fn open(link: &Link) -> Result<Self, SourceError> {
        Ok(Self { first: Some(link.next_frame()?), link: link.clone() })
    }
}

impl Source for PhoneSource {
    fn name(&self) -> String {
        "Phone".into()
    }

    fn next_frame(&mut self) -> Result<Option<Frame>, SourceError> {
        Ok(Some(self.first.take().map_or_else(|| self.link.next_frame(), Ok)?))
    }
}
