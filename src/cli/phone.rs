//! Pairing a phone in the terminal.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, unbounded};

use super::output::message;
use crate::phone::{Link, Listen, Progress, QrCode, Server, Setup, WARNING_ADVICE, usual_causes};

/// With no phone after this long, the usual causes are named.
const PATIENCE: Duration = Duration::from_secs(20);
/// White on black whatever the terminal's colours are, and back to those.
const CODE_COLOURS: [&str; 2] = ["\x1b[97;40m", "\x1b[0m"];

/// The server listens until it is dropped.
pub fn invite(link: &Link, listen: Option<Listen>) -> anyhow::Result<Server> {
    let setup = Setup::new(listen);
    let (sender, progress) = unbounded();
    let server = Server::start(link, &setup, move |progress| sender.send(progress).unwrap_or_default())?;
    print_invitation(&server, &setup);
    let port = server.address().port();
    thread::spawn(move || narrate(&progress, port, PATIENCE, message));
    Ok(server)
}

fn print_invitation(server: &Server, setup: &Setup) {
    print_code(&server.qr_code());
    message(format_args!("Scan the code with the phone's camera, or open {}", server.url()));
    WARNING_ADVICE.into_iter().chain(server.warning()).for_each(message);
    if setup.listen.is_none() {
        let others = (setup.list_interfaces)().into_iter().filter(|it| it.ip != server.address().ip());
        others.for_each(|it| {
            message(format_args!("For a phone on the network of {}, add --listen {}", it.name, it.ip))
        });
    }
}

fn print_code(code: &QrCode) {
    let mut stderr = io::stderr().lock();
    // The old console of Windows would print the escapes. Its own colours are light on dark.
    let has_colours = stderr.is_terminal() && !cfg!(windows);
    let [before, after] = if has_colours { CODE_COLOURS } else { [""; 2] };
    let _ = code.lines().try_for_each(|line| writeln!(stderr, "{before}{line}{after}"));
}

/// Tells of each phone once, until the server stops.
fn narrate(progress: &Receiver<Progress>, port: u16, patience: Duration, mut say: impl FnMut(String)) {
    let first = progress.recv_timeout(patience);
    if first == Err(RecvTimeoutError::Timeout) {
        say("No phone has arrived yet. If the page does not open, these are the usual causes:".into());
        usual_causes(port).iter().for_each(|cause| say(format!("- {cause}")));
    }
    let mut told = HashSet::new();
    for progress in first.into_iter().chain(progress).filter(|progress| told.insert(*progress)) {
        say(match progress {
            Progress::Asked => continue,
            Progress::Paired(device) => format!("Paired: {device}. Ctrl-C stops."),
            Progress::TurnedAway(device) => {
                format!("Turned away: {device}. To change phones, start barlens again.")
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_causes_are_named_when_no_phone_arrives() {
        let ((server, progress), mut said) = (unbounded(), String::new());
        let mut server = Some(server);
        narrate(&progress, 8443, Duration::ZERO, |line| {
            said += &line;
            server.take();
        });
        for cause in ["another network", "guest Wi-Fi", "firewall on this computer blocks TCP port 8443"] {
            assert!(said.contains(cause), "{said}");
        }
    }
}
