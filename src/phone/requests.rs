//! Numbers the phone's requests, so that one which is sent twice acts once.

use std::collections::VecDeque;

use serde::Deserialize;

use super::Link;
use crate::source::phone::Request;

/// In bytes, for a request's JSON.
pub const MAX_BYTES: usize = 2048;
/// The page repeats only its latest request.
const REMEMBERED: usize = 256;

#[derive(Deserialize)]
pub struct Posted {
    /// The page makes one up for each tap.
    id: String,
    request: Request,
}

#[derive(Default)]
pub struct Requests {
    count: u64,
    /// The latest last.
    ids: VecDeque<String>,
}

impl Requests {
    /// Passes a new request on, and returns its number. None if too many are waiting.
    pub fn admit(&mut self, Posted { id, request }: Posted, link: &Link) -> Option<u64> {
        if let Some(age) = self.ids.iter().rev().position(|known| *known == id) {
            return Some(self.count - age as u64);
        }
        link.ask(self.count + 1, request).then(|| {
            self.ids.push_back(id);
            self.ids.drain(..self.ids.len().saturating_sub(REMEMBERED));
            self.count += 1;
            self.count
        })
    }
}
