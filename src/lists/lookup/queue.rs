//! Which request to send next, so that one bad record costs no other book its title.

use std::collections::VecDeque;

use super::client::BATCH;
use super::{Client, LookupError, Titles};

/// With no batch route, this many unknown books in a row, and none found, show that the address is wrong.
const MOST_MISSES: usize = 10;

/// The ISBN-13s that wait for an answer.
#[derive(Default)]
pub struct Queue {
    waiting: VecDeque<String>,
    /// Halves of batches that came back empty.
    halves: Vec<Vec<String>>,
    /// To be asked for one by one, on the route for editions.
    singles: Vec<String>,
    /// The batch route has answered that it does not exist.
    is_route_gone: bool,
    has_found_edition: bool,
    /// Not found while it is unsure that the service is there at all.
    unsure: Vec<String>,
}

/// What one step has settled.
#[derive(Debug, Default)]
pub struct Answer {
    pub titles: Titles,
    /// Whether found or not.
    pub isbns: Vec<String>,
}

impl Queue {
    /// The last one added is asked for first, since it is the book in hand.
    pub fn add(&mut self, isbn: String) {
        self.waiting.push_front(isbn);
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.halves.is_empty() && self.singles.is_empty()
    }

    /// Sends the next request. What fails stays in the queue.
    pub fn step(&mut self, client: &mut Client) -> Result<Answer, LookupError> {
        let most = if self.is_route_gone { 1 } else { BATCH };
        let fresh: Vec<_> = self.waiting.drain(..self.waiting.len().min(most)).collect();
        match Some(fresh).filter(|fresh| !fresh.is_empty()).or_else(|| self.halves.pop()) {
            Some(batch) if !self.is_route_gone => return self.ask_batch(client, batch),
            batch => self.singles.extend(batch.into_iter().flatten()),
        }
        self.singles.pop().map_or(Ok(Answer::default()), |isbn| self.ask_edition(client, isbn))
    }

    fn ask_batch(&mut self, client: &mut Client, mut batch: Vec<String>) -> Result<Answer, LookupError> {
        match client.titles(&batch) {
            Ok(titles) if !titles.is_empty() => return Ok(Answer { titles, isbns: batch }),
            // One bad record empties the whole reply, just as if every book were unknown.
            Ok(_) if batch.len() > 1 => self.halves.extend([batch.split_off(batch.len() / 2), batch]),
            Ok(_) => self.singles.extend(batch),
            Err(error) => {
                self.waiting.extend(batch);
                self.is_route_gone = error == LookupError::NotFound;
                if !self.is_route_gone {
                    return Err(error);
                }
            }
        }
        Ok(Answer::default())
    }

    fn ask_edition(&mut self, client: &mut Client, isbn: String) -> Result<Answer, LookupError> {
        let mut answer = Answer::default();
        match client.edition(&isbn) {
            Ok(title) => {
                self.has_found_edition = true;
                answer.titles.extend(title.map(|title| (isbn.clone(), title)));
            }
            Err(LookupError::NotFound) if self.is_route_gone && !self.has_found_edition => {
                self.unsure.push(isbn);
                if !self.is_empty() && self.unsure.len() < MOST_MISSES {
                    return Ok(answer);
                }
                self.waiting.extend(self.unsure.drain(..));
                self.is_route_gone = false;
                client.back_off();
                return Err(LookupError::NotFound);
            }
            // A record that is broken on this route too must not hold up the others.
            Err(LookupError::NotFound | LookupError::Malformed | LookupError::Status(500))
                if !self.is_route_gone || self.has_found_edition => {}
            Err(error) => {
                self.singles.insert(0, isbn);
                return Err(error);
            }
        }
        answer.isbns.extend(self.unsure.drain(..).chain([isbn]));
        Ok(answer)
    }
}
