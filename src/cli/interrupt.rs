//! Ctrl-C, and the signals that ask a program to end.

use std::time::Duration;
use std::{process, thread};

use anyhow::Context;
use crossbeam_channel::Sender;

/// A clean end takes under a second. After this, something is stuck, such as a write to a full pipe.
const GRACE: Duration = Duration::from_millis(1500);
/// What a shell reports for a program that Ctrl-C killed.
const KILLED: i32 = 130;

/// Sends a message at the first signal, and ends the process if that has not worked soon after.
pub fn notify(quit: Sender<()>) -> anyhow::Result<()> {
    let handler = move || {
        let _ = quit.send(());
        thread::sleep(GRACE);
        process::exit(KILLED);
    };
    ctrlc::set_handler(handler).context("cannot listen for Ctrl-C")
}
