//! What the window's own thread spends on a frame: laying it out and turning it into triangles. Nothing is drawn.

use std::sync::Arc;
use std::time::{Duration, Instant};

use barlens::internals::synth::{Camera, Label, Pose, Scene};
use barlens::internals::{
    App, Code, Details, Frame, Launch, Source, SourceError, Spec, Store, check_digit, phone,
};
use barlens::{GrayImage, Symbology};
use crossbeam_channel::unbounded;
use eframe::egui::{Event, Key, Modifiers, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

type Window = Harness<'static, App>;

const FRAMES: usize = 200;
const FRAME_TIME: Duration = Duration::from_nanos(33_333_333);
const WATCHED: Duration = Duration::from_secs(10);

fn main() -> anyhow::Result<()> {
    let short = time_table(50)?;
    let long = time_table(50_000)?;
    println!("the table, in ms: 50 books, 50,000 books, ratio");
    for ((name, short), (_, long)) in short.into_iter().zip(long) {
        println!("  {name:<32} {short:7.2} {long:7.2} {:6.1}", long / short);
    }
    println!("four live views of a 720p camera, in frames a second: the feed's own views, the others");
    time_views("four stages", [None; 3]);
    time_views("three more methods", ["scanline", "gradient", "hough"].map(Some));
    time_views("three more locators", ["hough locator", "bottom-hat locator", "dct locator"].map(Some));
    Ok(())
}

/// It shows a book in an unsteady hand, at 30 frames a second.
struct Webcam {
    pictures: Vec<GrayImage>,
    start: Instant,
    next: u32,
}

impl Webcam {
    fn new() -> Self {
        let label = Label::new(Symbology::Ean13, &isbn(1)).expect("it is an ISBN");
        let picture = |step: u8| {
            let pose = Pose::at(600.0 + 3.0 * f32::from(step), 360.0).module(3.5).angle(f32::from(step));
            Scene::new(1280, 720, 1).clutter(20).place(&label, pose).grey(&Camera::webcam())
        };
        Self { pictures: (0..8).map(picture).collect(), start: Instant::now(), next: 0 }
    }
}

impl Source for Webcam {
    fn name(&self) -> String {
        "Webcam".into()
    }

    fn next_frame(&mut self) -> Result<Option<Frame>, SourceError> {
        self.next += 1;
        std::thread::sleep((FRAME_TIME * self.next).saturating_sub(self.start.elapsed()));
        let picture = self.pictures[self.next as usize % self.pictures.len()].clone();
        Ok(Some(Frame::from_grey(self.next.into(), FRAME_TIME * self.next, picture)))
    }
}

/// The first view stays on the feed's own picture.
fn time_views(name: &str, subjects: [Option<&str>; 3]) {
    let window = &mut open(Store::in_memory(), Spec::Camera(None));
    window.key_press_modifiers(Modifiers::COMMAND, Key::I);
    while window.state().inspected_frames()[1].is_none() {
        window.step();
    }
    window.get_by_label("4").click();
    for subject in subjects.into_iter().flatten() {
        window.run_steps(3);
        window
            .get_all_by_role(Role::ComboBox)
            .filter(|it| it.value().is_some_and(|it| it.contains("as it reads")))
            .nth(1)
            .expect("a view")
            .click();
        window.run_steps(3);
        window.get_by_label(subject).click();
    }
    let (start, mut last, mut counts) = (Instant::now(), window.state().inspected_frames(), [0.0; 2]);
    while start.elapsed() < WATCHED {
        // A screen shows 60 frames a second.
        std::thread::sleep(
            (FRAME_TIME / 2).saturating_sub(Duration::from_secs_f64(frame(window, Vec::new()) / 1000.0)),
        );
        let now = window.state().inspected_frames();
        (0..2).for_each(|lane| counts[lane] += f32::from(now[lane] != last[lane]) / WATCHED.as_secs_f32());
        last = now;
    }
    let others = if subjects[0].is_some() { format!("{:7.1}", counts[1]) } else { String::new() };
    println!("  {name:<32} {:7.1} {others}", counts[0]);
}

fn open(store: Store, source: Spec) -> Window {
    let launch = Launch {
        source: Some(source),
        mode: None,
        adjust: Box::new(|options| options),
        method: Default::default(),
        printed: false,
        opener: Arc::new(|spec: &Spec, mode| {
            if let Spec::Camera(_) = spec { Ok(Box::new(Webcam::new())) } else { spec.open(mode) }
        }),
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
