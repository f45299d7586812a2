//! The window's side: starting, pairing, dropping and stopping.

use std::net::{Ipv4Addr, TcpStream};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use barlens::Symbology;
use barlens::internals::phone::{self, Interface};
use barlens::internals::{Announcement, App, Launch, ShelfChoice, Spec, Store};
use crossbeam_channel::{Receiver, unbounded};
use eframe::egui::accesskit::Role;
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

use super::client::{Client, frame_of};
use super::terminal::TIMEOUT;
use crate::tools::{ISBN, Scratch};

type Window = Harness<'static, App>;

#[track_caller]
pub fn await_text(window: &mut Window, text: &str) -> String {
    let start = Instant::now();
    loop {
        window.step();
        if let Some(node) = window.query_all_by_label_contains(text).next().map(|it| it.accesskit_node()) {
            return node.value().or(node.label()).unwrap();
        }
        assert!(start.elapsed() < TIMEOUT, "the window does not show {text}");
        thread::sleep(Duration::from_millis(20));
    }
}

#[track_caller]
pub fn click(window: &mut Window, label: &str) {
    await_text(window, label);
    window.run_steps(2);
    window.get_by_label(label).click();
    window.run_steps(4);
}

/// A window that is about to be asked for a phone. Its certificates go into the scratch folder's `certificates`.
pub fn open(scratch: &Scratch, store: Store, shelf: Option<ShelfChoice>) -> (Window, Receiver<Announcement>) {
    let picture = Spec::parse(scratch.path("none.png"));
    let (announced, printed) = unbounded();
    // Every other source is a missing picture, so that no real camera is opened.
    let opener = move |spec: &Spec, mode| if let Spec::Phone(_) = spec { spec } else { &picture }.open(mode);
    let launch = Launch {
        source: Some(Spec::parse(scratch.path("none.png"))),
        mode: None,
        adjust: Box::new(|options| options),
        method: Default::default(),
        printed: false,
        opener: Arc::new(opener),
        list_cameras: || Ok(Vec::new()),
        phone: phone::Setup {
            listen: "127.0.0.1:0".parse().ok(),
            // The second is only shown, and never picked.
            list_interfaces: || {
                let interface = |name: &str, ip| Interface { name: name.into(), ip };
                vec![interface("wlan0", Ipv4Addr::LOCALHOST), interface("eth0", [192, 0, 2, 1].into())]
            },
            folder: Some(scratch.path("certificates")),
        },
        store: Ok(store),
        list: Some("Walk".into()),
        actions: Default::default(),
        shelf,
        spines: false,
        picks: None,
        lookup: Default::default(),
        announced,
        quit: unbounded().1,
    };
    let mut window = Harness::builder().with_size([1366.0, 720.0]).build_eframe(|it| App::new(it, launch));
    window.run_steps(3);
    (window, printed)
}

#[test]
fn the_window_listens_only_while_asked_to_and_can_drop_its_phone() {
    let scratch = Scratch::with_book();
    let folder = scratch.path("certificates");
    let (mut window, printed) = open(&scratch, Store::in_memory(), None);
    assert!(!folder.exists());

    click(&mut window, "Use a phone");
    let unused = await_text(&mut window, "https://");
    await_text(&mut window, "guest Wi-Fi");
    window.get_by_role(Role::ComboBox).click();
    await_text(&mut window, "192.0.2.1 (eth0)");
    click(&mut window, "127.0.0.1 (wlan0)");
    let url = await_text(&mut window, "https://");
    assert_ne!(url, unused);

    let first = Client::new(&url, &folder, 'a');
    assert_eq!([first.pair(), Client::new(&url, &folder, 'b').pair()], [200, 409]);
    await_text(&mut window, "Paired: iPhone at 127.0.0.1");
    await_text(&mut window, "Turned away");
    let scanning = thread::spawn(move || (first.scan(&frame_of(Symbology::Ean13, ISBN), 1), first.secret));
    while !scanning.is_finished() {
        window.step();
    }
    let (view, old_secret) = scanning.join().unwrap();
    assert_eq!(view["last_scan"]["value"], ISBN);
    assert_eq!(printed.try_iter().count(), 1);

    click(&mut window, "Drop this phone");
    let second = Client::new(&await_text(&mut window, "https://"), &folder, 'b');
    assert_eq!([second.ask(&format!("POST /{old_secret}/pair"), b"").0, second.pair()], [404, 200]);

    await_text(&mut window, "Paired");
    click(&mut window, "Stop");
    assert!(TcpStream::connect(second.address).is_err());
}
