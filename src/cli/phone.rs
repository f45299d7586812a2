//! A phone as the camera of `watch`: pairing in the terminal, and what the phone is shown.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, unbounded};

use super::output::message;
use crate::catalog::inventory::{Inventory, Stocktake};
use crate::catalog::lookup::Titles;
use crate::catalog::{Code, OpenList};
use crate::desktop::Signal;
use crate::live::{Overlay, Stats, Viewer};
use crate::record::marks::ShelfMarks;
use crate::source::phone::{Link, Listen, Progress, QrCode, Server, Setup, WARNING_ADVICE, usual_causes};
use crate::ui::PhoneScreen;
use crate::ui::captions::{self, Facts};

/// With no phone after this long, the usual causes are named.
const PATIENCE: Duration = Duration::from_secs(20);
/// White on black whatever the terminal's colours are, and back to those.
const CODE_COLOURS: [&str; 2] = ["\x1b[97;40m", "\x1b[0m"];

/// Listens until it is dropped.
pub struct Phone {
    pub screen: PhoneScreen,
    /// Where the pipeline leaves its marks.
    pub viewer: Viewer,
    /// Those that the window has looked up.
    titles: Titles,
    stocktake: Option<Stocktake>,
    _server: Server,
}

impl Phone {
    pub fn start(
        link: &Link,
        listen: Option<Listen>,
        list: &OpenList,
        inventory: Option<&Inventory>,
    ) -> anyhow::Result<Self> {
        let inventory =
            inventory.map(|it| Inventory::new(it.shelf().clone(), it.scope().clone())).transpose()?;
        let (setup, (sender, progress)) = (Setup::new(listen), unbounded());
        let server = Server::start(link, &setup, move |progress| sender.send(progress).unwrap_or_default())?;
        print_invitation(&server, &setup);
        let port = server.address().port();
        thread::spawn(move || narrate(&progress, port, PATIENCE, message));
        let screen = PhoneScreen::new(link.clone());
        screen.show_scans(None, list.scans().len());
        let (frames, overlays, inspections) = Default::default();
        Ok(Self {
            screen,
            viewer: Viewer { frames, overlays, inspections, wake: Arc::new(|| {}) },
            titles: list.store().titles().unwrap_or_default(),
            stocktake: inventory.map(|inventory| Stocktake::new(inventory, list)),
            _server: server,
        })
    }

    pub fn show_marks(&self, (overlay, stats): &(Overlay, Stats)) {
        let shelf = ShelfMarks::of(&overlay.spines, self.stocktake.as_ref().map(Stocktake::inventory), None);
        self.screen.show_marks(overlay, &shelf, stats, &|barcode| captions::of_box(barcode, self.facts()));
    }

    /// For a code that has just been added to the list.
    pub fn show_scan(&mut self, code: &Code, signal: Signal, list: &OpenList) {
        self.stocktake.iter_mut().for_each(|stocktake| stocktake.follow(list));
        let alarm = self.stocktake.as_ref().and_then(|stocktake| stocktake.alarm(code)).map(|it| it.advice());
        alarm.iter().for_each(|advice| self.screen.warn(advice));
        self.screen.show_scans(Some(captions::of_scan(code, self.facts())), list.scans().len());
        self.screen.signal(if alarm.is_some() { Signal::Problem } else { signal });
    }

    fn facts(&self) -> Facts<'_> {
        Facts { titles: &self.titles, stocktake: self.stocktake.as_ref() }
    }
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
