//! Which connections may stay, so that a flood can neither use up the computer nor push the phone out.

use std::collections::HashMap;
use std::net::IpAddr;
use std::time::{Duration, Instant};

/// Connections that the paired phone has not used. Far below the 256 files that macOS lets a program open.
const MAX_STRANGERS: usize = 64;
/// A browser opens up to six, and some may be left from before the Wi-Fi was lost.
const MAX_PAIRED: usize = 12;
/// New connections from one address in one period. More are closed before TLS has cost anything.
const MAX_ARRIVALS: u32 = 40;
const PERIOD: Duration = Duration::from_secs(1);

pub type ConnectionId = u64;

struct Connection<T> {
    id: ConnectionId,
    ip: IpAddr,
    is_paired: bool,
    handle: T,
}

/// Holds a handle for each open connection, and gives back those that must be closed.
pub struct Gate<T> {
    /// Oldest first.
    open: Vec<Connection<T>>,
    period_start: Instant,
    arrivals: HashMap<IpAddr, u32>,
}

impl<T> Gate<T> {
    pub fn new(now: Instant) -> Self {
        Self { open: Vec::new(), period_start: now, arrivals: HashMap::new() }
    }

    /// Counts a new connection, and says whether its address has opened too many.
    pub fn is_flooding(&mut self, ip: IpAddr, now: Instant) -> bool {
        if now - self.period_start >= PERIOD {
            self.period_start = now;
            self.arrivals = HashMap::new();
        }
        let arrivals = self.arrivals.entry(ip).or_default();
        *arrivals += 1;
        *arrivals > MAX_ARRIVALS
    }

    /// Room is made at the cost of the address that has the most, so a phone can connect during a flood.
    pub fn admit(&mut self, id: ConnectionId, ip: IpAddr, handle: T) -> Option<T> {
        self.open.push(Connection { id, ip, is_paired: false, handle });
        let strangers = self.open.iter().filter(|it| !it.is_paired);
        strangers.clone().nth(MAX_STRANGERS)?;
        let share = |ip| strangers.clone().filter(|it| it.ip == ip).count();
        // Of equals this takes the last, which is the oldest.
        let id = strangers.clone().rev().max_by_key(|it| share(it.ip))?.id;
        self.remove(id)
    }

    /// The paired phone has used this connection. From now on only its own can replace it.
    pub fn mark_paired(&mut self, id: ConnectionId) -> Option<T> {
        self.open.iter_mut().find(|it| it.id == id)?.is_paired = true;
        let mut others = self.open.iter().filter(|it| it.is_paired && it.id != id);
        others.clone().nth(MAX_PAIRED - 1)?;
        let oldest = others.next()?.id;
        self.remove(oldest)
    }

    pub fn is_paired(&self, id: ConnectionId) -> bool {
        self.open.iter().any(|it| it.id == id && it.is_paired)
    }

    pub fn has_paired(&self) -> bool {
        self.open.iter().any(|it| it.is_paired)
    }

    pub fn remove(&mut self, id: ConnectionId) -> Option<T> {
        let place = self.open.iter().position(|it| it.id == id)?;
        Some(self.open.remove(place).handle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn host(number: u8) -> IpAddr {
        [192, 0, 2, number].into()
    }

    #[test]
    fn a_flood_pushes_out_only_its_own_connections() {
        let mut gate = Gate::new(Instant::now());
        gate.admit(0, host(1), 0);
        gate.admit(1, host(2), 1);
        gate.mark_paired(1);
        let closed: Vec<_> = (2..1002).filter_map(|id| gate.admit(id, host(2), id)).collect();
        assert_eq!(closed, Vec::from_iter(2..939));
    }

    #[test]
    fn the_paired_phone_loses_its_oldest_connections() {
        let mut gate = Gate::new(Instant::now());
        let closed = (0..15).filter_map(|id| gate.admit(id, host(1), id).or(gate.mark_paired(id)));
        assert_eq!(closed.collect::<Vec<_>>(), [0, 1, 2]);
    }

    #[test]
    fn an_address_that_connects_too_often_waits_for_the_next_second() {
        let start = Instant::now();
        let mut gate = Gate::<()>::new(start);
        assert_eq!((0..1000).filter(|_| !gate.is_flooding(host(2), start)).count(), 40);
        assert!(!gate.is_flooding(host(1), start));
        assert!(!gate.is_flooding(host(2), start + Duration::from_secs(1)));
    }
}
