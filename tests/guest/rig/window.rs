//! The real window's code on the real camera, with egui_kittest in place of a screen.

use std::collections::HashSet;
use std::thread;
use std::time::Duration;

use barlens::internals::{Announced, App, Input, Launch, Store, camera};
use crossbeam_channel::unbounded;
use eframe::App as _;
use egui_kittest::Harness;
use egui_kittest::kittest::NodeT;

/// Between repaints, to leave the emulated processor to the camera.
const PAUSE: Duration = Duration::from_millis(300);

/// Prints scans on stdout and each text that appears on stderr, until a signal closes the window.
/// Nothing forces the end, so a window that is frozen neither prints nor exits.
pub fn run(backend: camera::BackendName) -> anyhow::Result<()> {
    let (close, closed) = unbounded();
    ctrlc::set_handler(move || close.send(()).unwrap_or_default())?;
    let (announced, scans) = unbounded();
    let launch = Launch {
        source: None,
        mode: None,
        adjust: Box::new(|options| options),
        method: Default::default(),
        printed: false,
        opener: Input::opener_with(backend),
        list_cameras: camera::list,
        phone: barlens::internals::phone::Setup::new(None),

        store: Ok(Store::in_memory()),
        list: None,
        actions: Default::default(),
        shelf: None,
        spines: false,

        picks: None,
        lookup: Default::default(),
        announced,
        quit: unbounded().1,
    };
    let mut window =
        Harness::builder().with_size([1280.0, 720.0]).build_eframe(|creation| App::new(creation, launch));
    let mut shown = HashSet::new();
    while closed.is_empty() {
        window.step();
        let texts: HashSet<String> =
            window.root().children_recursive().filter_map(|node| node.accesskit_node().value()).collect();
        texts.difference(&shown).for_each(|text| eprintln!("{text}"));
        shown = texts;
        for scan in scans.try_iter() {
            if let Announced::Barcode(scan) = scan.scan {
                println!("{}:{}", scan.barcode.symbology, scan.barcode.text);
            }
        }
        thread::sleep(PAUSE);
    }
    window.state_mut().on_exit(None);
    Ok(())
}
