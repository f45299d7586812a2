//! The threads together, on sources that misbehave to order.

use std::sync::Arc;
use std::time::Duration;

use super::fake::{self, Act, ISBN, NAME, Puppet, TIMEOUT, wait_until};
use super::{Confirmed, Event, Feed, Input, Origin, Pipeline, Scan, ScanSettings, Viewer};
use crate::barcode::{Effort, Options};
use crate::source::demo::Part;
use crate::source::{CameraError, Frame, Source, SourceError, Spec};
use crate::symbology::Symbology;
use crate::synth::{Camera, Label, Pose, Scene};

fn settings() -> ScanSettings {
    ScanSettings { options: Options::default().effort(Effort::Live), ..ScanSettings::default() }
}

/// The next event that `pick` takes, passing over the others.
fn next<T>(pipeline: &Pipeline, pick: impl Fn(Event) -> Option<T>) -> T {
    std::iter::from_fn(|| pipeline.events().recv_timeout(TIMEOUT).ok()).find_map(pick).expect("no such event")
}

fn next_scan(pipeline: &Pipeline) -> Scan {
    next(pipeline, |event| if let Event::Scan(scan) = event { Some(scan) } else { None })
}

fn value(scan: &Confirmed) -> &str {
    match scan {
        Confirmed::Barcode(scan) => &scan.barcode.text,
        Confirmed::Label(_) => "",
    }
}

fn next_fault(pipeline: &Pipeline) -> SourceError {
    next(pipeline, |event| if let Event::Fault(error) = event { Some(error) } else { None })
}

fn await_event(pipeline: &Pipeline, is_it: impl Fn(&Event) -> bool) {
    next(pipeline, |event| is_it(&event).then_some(()));
}

struct Clip(std::vec::IntoIter<Frame>);

impl Source for Clip {
    fn name(&self) -> String {
        "clip".into()
    }

    fn next_frame(&mut self) -> Result<Option<Frame>, SourceError> {
        Ok(self.0.next())
    }
}

fn input_of(spec: Spec, frames: Vec<Frame>) -> Input {
    Input { opener: Arc::new(move |_, _| Ok(Box::new(Clip(frames.clone().into_iter())))), ..Input::new(spec) }
}

#[test]
fn no_frame_of_a_clip_is_dropped_not_even_the_last() {
    // The book shows for just the two frames that confirm it, three seconds apart.
    let frame = |index| if index % 300 >= 298 { fake::book(index) } else { fake::blank(index) };
    let pipeline =
        Pipeline::start(input_of(Spec::Video("clip".into()), (0..900).map(frame).collect()), settings());
    assert_eq!([(); 3].map(|()| next_scan(&pipeline).frame), [299, 599, 899]);
    await_event(&pipeline, |event| matches!(event, Event::Ended(Ok(()))));
}

#[test]
fn print_beside_a_label_is_not_waited_for_as_an_addon() {
    // This seed puts a pale box and then lines of print where an add-on would be.
    let label = Label::new(Symbology::Ean13, "9783703703676").unwrap();
    let pose = Pose::at(642.3, 358.6).module(8.0 / 3.0).angle(20.5);
    let picture = Scene::new(1280, 720, 2).clutter(20).place(&label, pose).colour(&Camera::webcam().jpeg(80));
    let frame = |index| Frame::from_rgb(index, Duration::from_secs(index) / 30, picture.clone());
    let input = input_of(Spec::Video("clip".into()), (0..6).map(frame).collect());
    assert_eq!(next_scan(&Pipeline::start(input, settings())).frame, 1);
}

#[test]
fn a_camera_at_rest_sends_the_preview_few_frames_and_wakes_for_a_book() {
    let (puppet, viewer) = (Puppet::doing(Act::Blank), Viewer::new(|| {}));
    // The window reads printed ISBNs too, which must come to rest as well.
    let settings = ScanSettings { printed: true, ..settings() };
    let pipeline = Pipeline::start_viewed(puppet.input(), settings, viewer.clone());
    let mut shown =
        std::iter::from_fn(|| viewer.frames.receiver.recv_timeout(TIMEOUT).ok()).map(|frame| frame.index);
    let mut last = 0;
    assert!(shown.by_ref().take(2000).any(|index| index - std::mem::replace(&mut last, index) == 16));
    puppet.script().act = Act::Book;
    assert_eq!(next_scan(&pipeline).barcode.text, ISBN);
}

#[test]
fn an_unplugged_camera_is_reported_and_found_again_by_its_id() {
    let puppet = Puppet::doing(Act::Blank);
    let pipeline = Pipeline::start(puppet.input(), settings());
    await_event(&pipeline, |event| matches!(event, Event::Opened(_)));
    puppet.script().act = Act::Fail(CameraError::Unplugged(NAME.into()));
    assert_eq!(next_fault(&pipeline), CameraError::Unplugged(NAME.into()).into());
    puppet.script().act = Act::Book;
    await_event(&pipeline, |event| matches!(event, Event::Recovered));
    assert_eq!(next_scan(&pipeline).barcode.text, ISBN);
    assert_eq!(puppet.script().opened.last().unwrap().0, Spec::Camera(Some(NAME.into())));
}

#[test]
fn a_camera_that_was_open_and_cannot_be_found_was_unplugged() {
    let puppet = Puppet::doing(Act::Blank);
    let pipeline = Pipeline::start(puppet.input(), ScanSettings::default());
    await_event(&pipeline, |event| matches!(event, Event::Opened(_)));
    puppet.script().act = Act::Fail(CameraError::NoCamera);
    await_event(&pipeline, |event| {
        matches!(event, Event::Fault(SourceError::Camera(CameraError::Unplugged(_))))
    });
}

#[test]
fn a_stalled_camera_is_reported_and_scanning_resumes_with_it() {
    let puppet = Puppet::doing(Act::Book);
    let pipeline = Pipeline::start(puppet.input(), settings());
    next_scan(&pipeline);
    puppet.script().act = Act::Hang;
    assert_eq!(next_fault(&pipeline), CameraError::Stalled(NAME.into()).into());
    puppet.script().act = Act::Blank;
    await_event(&pipeline, |event| matches!(event, Event::Recovered));
    assert_eq!(puppet.script().opened.len(), 1);
}

#[test]
fn stopping_does_not_wait_for_a_hung_camera() {
    let puppet = Puppet::doing(Act::Hang);
    let mut pipeline = Pipeline::start(puppet.input(), settings());
    await_event(&pipeline, |event| matches!(event, Event::Opened(_)));
    pipeline.finish();
    assert!(puppet.script().is_open);
    puppet.script().act = Act::Blank;
    wait_until(|| !puppet.script().is_open);
}

#[test]
fn a_panic_in_capture_costs_one_frame_and_is_reported() {
    let puppet = Puppet::doing(Act::Panic);
    let pipeline = Pipeline::start(puppet.input(), settings());
    await_event(
        &pipeline,
        |event| matches!(event, Event::Warning(text) if text.contains("the driver slipped")),
    );
    assert_eq!(next_scan(&pipeline).barcode.text, ISBN);
    assert_eq!(puppet.script().opened.len(), 1);
}

#[test]
fn the_preview_runs_on_while_the_worker_is_stuck() {
    // The worker blocks in its first wake-up call, for as long as `_hold` lives.
    let (_hold, held) = crossbeam_channel::bounded::<()>(0);
    let feed = Feed::start(Puppet::doing(Act::Blank).input(), settings(), move || _ = held.recv());
    wait_until(|| feed.frames().take().is_some_and(|frame| frame.index >= 20));
    assert!(feed.frames().receiver.len() <= 1);
}

#[test]
fn the_demo_stands_in_for_a_busy_camera_until_it_is_free() {
    let puppet = Puppet::doing(Act::Fail(CameraError::Busy(NAME.into())));
    let mut feed = Feed::start(puppet.input(), settings(), || {});
    wait_until(|| feed.poll().iter().any(|scan| scan.1 == Origin::StandIn));
    assert_eq!(feed.state().fault, Some(CameraError::Busy(NAME.into()).into()));

    puppet.script().act = Act::Book;
    wait_until(|| feed.poll().iter().any(|(scan, origin)| value(scan) == ISBN && *origin == Origin::Real));
    assert_eq!((feed.origin(), &feed.state().fault), (Origin::Real, &None));
}

#[test]
fn another_camera_will_do_when_the_remembered_one_is_gone() {
    let input =
        Input { spec: Spec::Camera(Some("Gone".into())), or_any_camera: true, ..Puppet::default().input() };
    let pipeline = Pipeline::start(input, settings());
    assert!(matches!(next(&pipeline, Some), Event::Opened(source) if source.name == NAME));
}

#[test]
fn a_picture_is_announced_once_however_often_it_is_read_again() {
    let mut feed =
        Feed::start(input_of(Spec::Picture("book".into()), vec![fake::book(0)]), settings(), || {});
    let mut scans = Vec::new();
    wait_until(|| {
        scans.extend(feed.poll());
        feed.state().ended
    });
    assert!(feed.take_inspection().is_none());
    feed.set_scan_settings(ScanSettings { traced: true, ..settings() });
    wait_until(|| feed.take_inspection().is_some());
    scans.extend(feed.close());
    assert_eq!(scans.iter().map(|scan| value(&scan.0)).collect::<Vec<_>>(), [ISBN]);
}

#[test]
fn a_scan_is_not_lost_when_the_source_changes_before_it_is_collected() {
    let (woken, wakes) = crossbeam_channel::unbounded();
    let input = input_of(Spec::Picture("book".into()), vec![fake::book(0)]);
    let mut feed = Feed::start(input, settings(), move || _ = woken.send(()));
    // Opened, the controls, the overlay, the scan and the end.
    (0..5).for_each(|_| wakes.recv_timeout(TIMEOUT).unwrap());
    feed.open(Spec::Demo(Part::Whole), None);
    assert_eq!(feed.poll()[0].1, Origin::Real);
}

#[test]
fn the_demo_loops_in_the_window_with_time_running_on() {
    let feed =
        Feed::start(input_of(Spec::Demo(Part::Whole), (0..3).map(fake::blank).collect()), settings(), || {});
    wait_until(|| feed.frames().take().is_some_and(|frame| frame.timestamp > Duration::from_millis(100)));
}
