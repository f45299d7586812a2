//! `barlens` with no command: the window.

use std::path::Path;
use std::time::Duration;
use std::{env, io, thread};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::watch;
use crate::cli::args::{LiveArgs, LookupArgs};
use crate::cli::interrupt;
use crate::cli::output::{OutputArgs, Status, message};
use crate::cli::shelf_args::{ShelfArgs, Shelves};
use crate::desktop::is_wayland;
use crate::lists::store::Store;
use crate::live::Input;
use crate::phone;
use crate::session::Announcement;
use crate::source::camera;
use crate::ui::{self, Launch, LookupService, ShelfChoice};

/// How long the last scans may take to print after the window has closed.
const PRINT_TIMEOUT: Duration = Duration::from_millis(500);

pub fn run(
    args: &LiveArgs,
    shelf: &ShelfArgs,
    lookup: LookupArgs,
    db: Option<&Path>,
) -> anyhow::Result<Status> {
    let (ask_to_quit, quit) = unbounded();
    interrupt::notify(ask_to_quit.clone())?;
    let watch_instead = |reason: &str| {
        message(format_args!("{reason}, so this runs as `barlens watch`."));
        if shelf.shelf_list.is_some() && !shelf.spines {
            message("The shelf list is not used. Check the scans afterwards with `barlens inventory`.");
        }
        let shelves = if shelf.spines { shelf.open()? } else { Shelves::default() };
        watch::run_instead_of_window(args, shelves, db, &quit)
    };
    if !has_display() {
        return watch_instead("There is no display");
    }
    let (announced, scans) = unbounded();
    let printed = print_in_background(scans, args.output, ask_to_quit);
    let mut scope = shelf.scope.scope();
    scope.walked |= !scope.scanned_range && !scope.has_bounds();
    let choice = |path| ShelfChoice::new(path, shelf.options.options(), scope);
    let flags = args.scanner.clone();
    let launch = Launch {
        source: args.source.clone(),
        mode: args.mode,
        method: flags.config(),
        printed: flags.printed,
        adjust: Box::new(move |options| flags.apply(options)),
        opener: Input::opener_with(args.backend),
        list_cameras: camera::list,
        phone: phone::Setup::new(args.listen),
        store: Store::open(db),
        list: args.record.list.clone(),
        actions: args.record.actions(),
        shelf: shelf.shelf_list.clone().map(choice),
        spines: shelf.spines,
        picks: args.record.picks()?,
        lookup: LookupService { address: lookup.lookup_url, contact: lookup.lookup_contact },
        announced,
        quit: quit.clone(),
    };
    if let Err(error) = ui::run(launch) {
        message(&error);
        // The user has logged out, and would not know that the camera is still on.
        if matches!(error, ui::WindowError::LostDesktop) {
            return Ok(Status::Failed);
        }
        // Started from Explorer, nobody would see that message, or know that the camera is on.
        #[cfg(windows)]
        if !crate::desktop::console::has_output() {
            let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("barlens");
            dialog.set_description(error.to_string()).show();
            return Ok(Status::Failed);
        }
        return watch_instead("There is no window");
    }
    printed.recv_timeout(PRINT_TIMEOUT).unwrap_or(Ok(()))?;
    Ok(Status::Fine)
}

fn has_display() -> bool {
    cfg!(any(windows, target_os = "macos"))
        || is_wayland()
        || env::var_os("DISPLAY").is_some_and(|name| !name.is_empty())
}

/// A full pipe must not freeze the window. A closed one closes it.
fn print_in_background(
    scans: Receiver<Announcement>,
    output: OutputArgs,
    quit: Sender<()>,
) -> Receiver<io::Result<()>> {
    let (sender, outcome) = bounded(1);
    thread::spawn(move || {
        let printed = scans.iter().try_for_each(|scan| output.print_scan(&scan));
        if printed.is_err() {
            let _ = quit.send(());
        }
        let _ = sender.send(printed);
    });
    outcome
}
