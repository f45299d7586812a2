//! The Wi-Fi between phone and computer: a relay on loopback that can be slow, or down.

use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::unbounded;

#[derive(Clone, Copy, Default)]
pub struct Conditions {
    /// Connections are broken.
    pub is_down: bool,
    /// Shared by all connections, in each direction. None for no limit.
    pub megabits_a_second: Option<f64>,
    /// In each direction.
    pub latency: Duration,
}

pub struct Relay {
    pub address: SocketAddr,
    conditions: Arc<Mutex<Conditions>>,
}

impl Relay {
    pub fn to(server: SocketAddr) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let relay = Self { address: listener.local_addr().unwrap(), conditions: Arc::default() };
        let [up, down] = [(); 2].map(|()| Direction {
            conditions: relay.conditions.clone(),
            busy_until: Arc::new(Mutex::new(Instant::now())),
        });
        thread::spawn(move || {
            for phone in listener.incoming().flatten() {
                let Ok(computer) = TcpStream::connect(server) else { continue };
                up.clone().carry(phone.try_clone().unwrap(), computer.try_clone().unwrap());
                down.clone().carry(computer, phone);
            }
        });
        relay
    }

    pub fn set(&self, conditions: Conditions) {
        *self.conditions.lock().unwrap() = conditions;
    }
}

#[derive(Clone)]
struct Direction {
    conditions: Arc<Mutex<Conditions>>,
    busy_until: Arc<Mutex<Instant>>,
}

impl Direction {
    /// Its queue has no limit, so a sender that does not wait for answers gets more and more delay.
    fn carry(self, mut from: TcpStream, mut to: TcpStream) {
        let (queue, queued) = unbounded();
        thread::spawn(move || {
            let mut packet = [0; 16 << 10];
            while let Ok(length @ 1..) = from.read(&mut packet)
                && let Some(arrival) = self.arrival(length)
                && queue.send((arrival, packet[..length].to_vec())).is_ok()
            {}
        });
        thread::spawn(move || {
            let _ = to.set_nodelay(true);
            let _ = queued.iter().try_for_each(|(arrival, packet)| {
                thread::sleep(arrival.saturating_duration_since(Instant::now()));
                to.write_all(&packet)
            });
            let _ = to.shutdown(Shutdown::Both);
        });
    }

    fn arrival(&self, bytes: usize) -> Option<Instant> {
        let (conditions, mut busy_until) =
            (*self.conditions.lock().unwrap(), self.busy_until.lock().unwrap());
        let seconds = conditions.megabits_a_second.map_or(0.0, |rate| bytes as f64 * 8e-6 / rate);
        *busy_until = Instant::now().max(*busy_until) + Duration::from_secs_f64(seconds);
        (!conditions.is_down).then_some(*busy_until + conditions.latency)
    }
}
