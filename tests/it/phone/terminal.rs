//! `barlens watch --source phone`, running.

use std::io::{BufRead, BufReader, Read};
use std::process::Command;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, unbounded};

use super::client::Client;
use crate::tools::{Running, Scratch};

/// Only a failing test waits this long.
pub const TIMEOUT: Duration = Duration::from_secs(180);

pub struct Terminal {
    pub url: String,
    /// What came on stderr before the address.
    pub qr_code: Vec<String>,
    pub scans: Receiver<String>,
    messages: Receiver<String>,
    process: Running,
}

impl Terminal {
    pub fn start(scratch: &Scratch, flags: &str) -> Self {
        Self::start_at(scratch, "127.0.0.1:0", flags)
    }

    pub fn start_at(scratch: &Scratch, address: &str, flags: &str) -> Self {
        let mut command = scratch.barlens(&format!("watch --source phone --listen {address} {flags}"));
        let mut process = Running(command.env("XDG_DATA_HOME", scratch.path("data")).spawn().unwrap());
        let (scans, messages) =
            (lines(process.0.stdout.take().unwrap()), lines(process.0.stderr.take().unwrap()));
        let mut qr_code = Vec::new();
        let url = loop {
            let line = messages.recv_timeout(TIMEOUT).unwrap_or_else(|_| panic!("no address in {qr_code:?}"));
            match line.find("https://") {
                Some(start) => break line[start..].to_owned(),
                None => qr_code.extend((!line.starts_with("barlens:")).then_some(line)),
            }
        };
        Self { url, qr_code, scans, messages, process }
    }

    pub fn client(&self, scratch: &Scratch, token: char) -> Client {
        Client::new(&self.url, &scratch.path("data/barlens/phone"), token)
    }

    #[track_caller]
    pub fn next_scan(&self) -> String {
        self.scans.recv_timeout(TIMEOUT).expect("a scan")
    }

    #[track_caller]
    pub fn await_message(&self, text: &str) {
        while !self.messages.recv_timeout(TIMEOUT).expect(text).contains(text) {}
    }

    /// Presses Ctrl-C, and returns the scans that have not been taken yet.
    pub fn stop(self) -> Vec<String> {
        Command::new("kill").args(["-INT", &self.process.0.id().to_string()]).status().unwrap();
        self.scans.iter().collect()
    }
}

fn lines(pipe: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, lines) = unbounded();
    thread::spawn(move || BufReader::new(pipe).lines().try_for_each(|line| sender.send(line.ok()?).ok()));
    lines
}
