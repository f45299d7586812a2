//! What the window's own thread spends on a frame: laying it out and turning it into triangles. Nothing is drawn.

use std::sync::Arc;
use std::time::{Duration, Instant};

use barlens::internals::{App, Code, Details, Launch, Spec, Store, check_digit, phone};
use crossbeam_channel::unbounded;
use eframe::egui::{Event, Key, Modifiers};
use egui_kittest::Harness;

type Window = Harness<'static, App>;

const FRAMES: usize = 200;

fn main() -> anyhow::Result<()> {
    let short = time_table(50)?;
    let long = time_table(50_000)?;
    println!("the table, in ms: 50 books, 50,000 books, ratio");
    for ((name, short), (_, long)) in short.into_iter().zip(long) {
        println!("  {name:<32} {short:7.2} {long:7.2} {:6.1}", long / short);
    }
    Ok(())
}

fn open(store: Store, source: Spec) -> Window {
    let launch = Launch {
        source: Some(source),
        mode: None,
        adjust: Box::new(|options| options),
        method: Default::default(),
        printed: false,
        opener: Arc::new(|spec: &Spec, mode| spec.open(mode)),
        list_cameras: || Ok(Vec::new()),
        phone: phone::Setup::new(None),
        store: Ok(store),
        list: Some("Books".into()),
        actions: Default::default(),
        shelf: None,
        spines: false,
        picks: None,
        lookup: Default::default(),
        announced: unbounded().0,
        quit: unbounded().1,
    };
    Harness::builder().with_size([1366.0, 768.0]).build_eframe(|creation| App::new(creation, launch))
}

/// In milliseconds.
fn frame(window: &mut Window, events: Vec<Event>) -> f64 {
    let start = Instant::now();
    window.input_mut().events.extend(events);
    window.step();
    window.ctx.tessellate(window.output().shapes.clone(), 1.0);
    start.elapsed().div_duration_f64(Duration::from_millis(1))
}

fn press(modifiers: Modifiers, key: Key) -> Vec<Event> {
    [true, false]
        .map(|pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers })
        .into()
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn isbn(number: usize) -> String {
    let body = format!("9781{number:08}");
    format!("{body}{}", check_digit(&body.bytes().map(|digit| digit - b'0').collect::<Vec<_>>()))
}

/// The median time of each thing that the user does, with the frames that it takes.
fn time_table(books: usize) -> anyhow::Result<Vec<(&'static str, f64)>> {
    let (folder, mut random) = (tempfile::tempdir()?, fastrand::Rng::with_seed(1));
    let mut words = |count| -> String {
        (0..count * 7).map(|at| if at % 7 == 6 { ' ' } else { random.lowercase() }).collect()
    };
    let book =
        |number| Code { details: Details::new(&words(4), &words(2), ""), ..Code::typed(&isbn(number)) };
    let store = Store::open(Some(&folder.path().join("lists.db")))?;
    store.add(&store.list_or_new("Books")?, &(0..books).map(book).collect::<Vec<_>>())?;
    let window = &mut open(store, Spec::parse(folder.path().join("none.png")));
    frame(window, press(Modifiers::COMMAND, Key::T));

    let scroll =
        |turn: usize| press(Modifiers::NONE, if turn < FRAMES / 2 { Key::PageDown } else { Key::PageUp });
    let mut times = vec![(
        "a frame, while paging",
        median((0..FRAMES).map(|turn| frame(window, scroll(turn))).collect()),
    )];
    let mut change = |name, events: &dyn Fn(usize) -> Vec<Event>| {
        let both = |turn| frame(window, events(turn)) + frame(window, Vec::new());
        times.push((name, median((0..9).map(both).collect())));
    };
    change("sorting by title", &|_| press(Modifiers::COMMAND, Key::Num1));
    change("adding a book, sorted by title", &|turn| {
        [vec![Event::Text(isbn(books + turn))], press(Modifiers::NONE, Key::Enter)].concat()
    });
    change("undoing that", &|_| press(Modifiers::COMMAND, Key::Z));
    change("searching", &|turn| {
        [press(Modifiers::COMMAND, Key::F), vec![Event::Text(["a", "b"][turn % 2].into())]].concat()
    });
    Ok(times)
}
