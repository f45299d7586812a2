//! Look-up in the background, so that a slow or absent network never holds up scanning.

use std::collections::{HashMap, VecDeque};
use std::io::Cursor;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};
use image::RgbaImage;

use super::client::BATCH;
use super::{Client, LookupError, Titles};
use crate::catalog::store::Store;

/// An empty reply may be the service's own failure, so a miss is believed only this long.
const MISS_LIFETIME: Duration = Duration::from_secs(15 * 60);
/// In pixels. Covers are a few hundred a side.
const MAX_COVER_SIDE: u32 = 4000;
/// In pixels: twice the size at which a cover is drawn.
const THUMBNAIL_SIDE: u32 = 128;

/// What the background thread has learnt.
#[derive(Debug, PartialEq)]
pub enum News {
    Titles(Titles),
    Cover {
        isbn: String,
        picture: RgbaImage,
    },
    /// The request will be tried again.
    Trouble(LookupError),
}

enum Wish {
    Title(String),
    Cover { isbn: String, url: String },
}

/// The handle of a background thread, which ends after its present request when this is dropped.
pub struct Lookup {
    wishes: Sender<Vec<Wish>>,
    news: Receiver<News>,
}

impl Lookup {
    /// What is found is kept in `store`. `wake` is called whenever there is news.
    pub fn start(client: Client, store: Store, wake: impl Fn() + Send + 'static) -> Self {
        let (wishes, inbox) = unbounded();
        let (outbox, news) = unbounded();
        let tell = Box::new(move |news| {
            outbox.send(news).ok();
            wake();
        });
        let worker = Worker {
            client,
            store,
            tell,
            titles: VecDeque::new(),
            covers: Vec::new(),
            asked: HashMap::new(),
        };
        std::thread::spawn(move || worker.run(&inbox));
        Self { wishes, news }
    }

    /// Asks for these ISBN-13s. The last asked for is fetched first, since it is the book in hand.
    pub fn want_titles(&self, isbns: impl Iterator<Item = String>) {
        self.wishes.send(isbns.map(Wish::Title).collect()).ok();
    }

    pub fn want_cover(&self, isbn: &str, url: &str) {
        self.wishes.send(vec![Wish::Cover { isbn: isbn.into(), url: url.into() }]).ok();
    }

    pub fn news(&self) -> &Receiver<News> {
        &self.news
    }
}

struct Worker {
    client: Client,
    store: Store,
    tell: Box<dyn Fn(News) + Send>,
    titles: VecDeque<String>,
    covers: Vec<(String, String)>,
    /// `None` while an ISBN is queued, then the time of its answer.
    asked: HashMap<String, Option<Instant>>,
}

impl Worker {
    fn run(mut self, inbox: &Receiver<Vec<Wish>>) {
        loop {
            let wishes = if self.titles.is_empty() && self.covers.is_empty() {
                inbox.recv().map_err(RecvTimeoutError::from)
            } else {
                inbox.recv_deadline(self.client.ready_at())
            };
            match wishes {
                Ok(wishes) => wishes.into_iter().for_each(|wish| self.queue(wish)),
                Err(RecvTimeoutError::Timeout) if self.titles.is_empty() => self.fetch_cover(),
                Err(RecvTimeoutError::Timeout) => self.fetch_titles(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn queue(&mut self, wish: Wish) {
        match wish {
            Wish::Title(isbn) => {
                let is_stale =
                    |answered: &Option<Instant>| answered.is_some_and(|at| at.elapsed() > MISS_LIFETIME);
                if self.asked.get(&isbn).is_none_or(is_stale) {
                    self.asked.insert(isbn.clone(), None);
                    self.titles.push_front(isbn);
                }
            }
            Wish::Cover { isbn, url } => self.covers.push((isbn, url)),
        }
    }

    fn fetch_titles(&mut self) {
        let batch: Vec<_> = self.titles.drain(..self.titles.len().min(BATCH)).collect();
        match self.client.titles(&batch) {
            Ok(titles) => {
                self.asked.extend(batch.into_iter().map(|isbn| (isbn, Some(Instant::now()))));
                // A cache that cannot be written costs only another request, another day.
                self.store.keep_titles(&titles).ok();
                (self.tell)(News::Titles(titles));
            }
            Err(error) => {
                self.titles.extend(batch);
                (self.tell)(News::Trouble(error));
            }
        }
    }

    fn fetch_cover(&mut self) {
        let Some((isbn, url)) = self.covers.pop() else { return };
        match self.client.cover(&url) {
            Ok(file) => {
                if let Some(picture) = decode_cover(&file) {
                    self.store.keep_cover(&isbn, &file).ok();
                    (self.tell)(News::Cover { isbn, picture });
                }
            }
            Err(LookupError::Unreachable(_) | LookupError::Throttled(_)) => {
                self.covers.insert(0, (isbn, url))
            }
            // The book does without its cover.
            Err(_) => {}
        }
    }
}

/// A cover's file as a small picture, unless it is none or is absurdly large.
pub fn decode_cover(file: &[u8]) -> Option<RgbaImage> {
    let mut limits = image::Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_COVER_SIDE), Some(MAX_COVER_SIDE));
    let mut reader = image::ImageReader::new(Cursor::new(file)).with_guessed_format().ok()?;
    reader.limits(limits);
    Some(reader.decode().ok()?.thumbnail(THUMBNAIL_SIDE, THUMBNAIL_SIDE).into_rgba8())
}
