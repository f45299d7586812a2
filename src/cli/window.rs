//! `barlens` with no command: the window.

use std::sync::Arc;
use std::time::Duration;
use std::{env, io, thread};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::args::OutputArgs;
use super::interrupt;
use super::output::{Status, message};
use super::watch::{self, LiveArgs};
use crate::live::Scan;
use crate::source::{Spec, camera};
use crate::ui::{self, Launch};

/// How long the last scans may take to print after the window has closed.
const PRINT_TIMEOUT: Duration = Duration::from_millis(500);

pub fn run(args: &LiveArgs) -> anyhow::Result<Status> {
    let (ask_to_quit, quit) = unbounded();
    interrupt::notify(ask_to_quit.clone())?;
    if !has_display() {
        message("There is no display, so this runs as `barlens watch`.");
        return watch::run_instead_of_window(args, &quit);
    }
    let (announced, scans) = unbounded();
    let printed = print_in_background(args.output, scans, ask_to_quit);
    let flags = args.scanner.clone();
    let launch = Launch {
        source: args.source.clone(),
        method: flags.method,
        adjust: Box::new(move |options| flags.apply(options)),
        opener: Arc::new(Spec::open),
        list_cameras: camera::list,
        announced,
        quit: quit.clone(),
    };
    if let Err(error) = ui::run(launch) {
        message(format_args!("The window cannot open ({error}), so this runs as `barlens watch`."));
        return watch::run_instead_of_window(args, &quit);
    }
    printed.recv_timeout(PRINT_TIMEOUT).unwrap_or(Ok(()))?;
    Ok(Status::Fine)
}

fn has_display() -> bool {
    let is_set = |name: &str| env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

/// A full pipe must not freeze the window. A closed one closes it.
fn print_in_background(
    output: OutputArgs,
    scans: Receiver<Scan>,
    quit: Sender<()>,
) -> Receiver<io::Result<()>> {
    let (sender, outcome) = bounded(1);
    thread::spawn(move || {
        let printed =
            scans.iter().try_for_each(|scan| output.print_scan(&scan.barcode, scan.frame, scan.time));
        if printed.is_err() {
            let _ = quit.send(());
        }
        let _ = sender.send(printed);
    });
    outcome
}
