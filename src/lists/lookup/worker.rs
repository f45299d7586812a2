//! Look-up in the background, so that a slow or absent network never holds up scanning.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};
use image::RgbaImage;

use super::{Client, LookupError, Queue, Titles};
use crate::lists::store::{Store, decode_picture};

/// An empty reply may be the service's own failure, so a miss is believed only this long.
const MISS_LIFETIME: Duration = Duration::from_secs(15 * 60);
/// In pixels. Covers are a few hundred a side.
const MAX_COVER_SIDE: u32 = 4000;
/// In pixels: twice the size at which a cover is drawn under the picture.
const THUMBNAIL_SIDE: u32 = 280;

/// What the background thread has learnt.
#[derive(Debug, PartialEq)]
pub enum LookupEvent {
    Titles {
        found: Titles,
        /// The ISBNs that the service does not know.
        unknown: Vec<String>,
    },
    Cover {
        isbn: String,
        picture: RgbaImage,
    },
    /// The request will be tried again.
    Trouble(LookupError),
}

enum Fetch {
    Title(String),
    Cover { isbn: String, url: String },
}

/// The handle of a background thread, which ends after its present request when this is dropped.
pub struct Lookup {
    requests: Sender<Vec<Fetch>>,
    events: Receiver<LookupEvent>,
}

impl Lookup {
    /// What is found is kept in `store`. `wake` is called whenever there is an event.
    pub fn start(client: Client, store: Store, wake: impl Fn() + Send + 'static) -> Self {
        let (requests, inbox) = unbounded();
        let (outbox, events) = unbounded();
        let send = Box::new(move |event| {
            outbox.send(event).ok();
            wake();
        });
        let worker = Worker {
            client,
            store,
            send,
            titles: Queue::default(),
            covers: Vec::new(),
            asked: HashMap::new(),
        };
        std::thread::spawn(move || worker.run(&inbox));
        Self { requests, events }
    }

    /// Asks for these ISBN-13s. The last asked for is fetched first, since it is the book in hand.
    pub fn want_titles(&self, isbns: impl Iterator<Item = String>) {
        self.requests.send(isbns.map(Fetch::Title).collect()).ok();
    }

    pub fn want_cover(&self, isbn: &str, url: &str) {
        self.requests.send(vec![Fetch::Cover { isbn: isbn.into(), url: url.into() }]).ok();
    }

    pub fn events(&self) -> &Receiver<LookupEvent> {
        &self.events
    }
}

struct Worker {
    client: Client,
    store: Store,
    send: Box<dyn Fn(LookupEvent) + Send>,
    titles: Queue,
    covers: Vec<(String, String)>,
    /// `None` while an ISBN is queued, then the time of its answer.
    asked: HashMap<String, Option<Instant>>,
}

impl Worker {
    fn run(mut self, inbox: &Receiver<Vec<Fetch>>) {
        loop {
            let requests = if self.titles.is_empty() && self.covers.is_empty() {
                inbox.recv().map_err(RecvTimeoutError::from)
            } else {
                inbox.recv_deadline(self.client.ready_at())
            };
            match requests {
                Ok(requests) => requests.into_iter().for_each(|request| self.queue(request)),
                Err(RecvTimeoutError::Timeout) if self.titles.is_empty() => self.fetch_cover(),
                Err(RecvTimeoutError::Timeout) => self.fetch_titles(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn queue(&mut self, request: Fetch) {
        match request {
            Fetch::Title(isbn) => {
                let is_stale =
                    |answered: &Option<Instant>| answered.is_some_and(|at| at.elapsed() > MISS_LIFETIME);
                if self.asked.get(&isbn).is_none_or(is_stale) {
                    self.asked.insert(isbn.clone(), None);
                    self.titles.add(isbn);
                }
            }
            Fetch::Cover { isbn, url } => self.covers.push((isbn, url)),
        }
    }

    fn fetch_titles(&mut self) {
        match self.titles.step(&mut self.client) {
            Ok(answer) if answer.isbns.is_empty() => {}
            Ok(answer) => {
                let unknown =
                    answer.isbns.iter().filter(|isbn| !answer.titles.contains_key(*isbn)).cloned().collect();
                self.asked.extend(answer.isbns.into_iter().map(|isbn| (isbn, Some(Instant::now()))));
                // If the cache cannot be written, the titles are only fetched again on another day.
                self.store.keep_titles(&answer.titles).ok();
                (self.send)(LookupEvent::Titles { found: answer.titles, unknown });
            }
            Err(error) => (self.send)(LookupEvent::Trouble(error)),
        }
    }

    fn fetch_cover(&mut self) {
        let Some((isbn, url)) = self.covers.pop() else { return };
        match self.client.cover(&url) {
            Ok(file) => {
                if let Some(picture) = decode_cover(&file) {
                    self.store.keep_cover(&isbn, &file).ok();
                    (self.send)(LookupEvent::Cover { isbn, picture });
                }
            }
            Err(LookupError::Unreachable(_) | LookupError::Throttled(_)) => {
                self.covers.insert(0, (isbn, url))
            }
            // The book is shown without a cover.
            Err(_) => {}
        }
    }
}

/// A cover's file as a small picture, unless it is none or is too large.
pub fn decode_cover(file: &[u8]) -> Option<RgbaImage> {
    Some(decode_picture(file, MAX_COVER_SIDE)?.thumbnail(THUMBNAIL_SIDE, THUMBNAIL_SIDE).into_rgba8())
}
