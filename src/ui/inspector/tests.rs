//! The inspector's controls, worked as a user would.

use eframe::egui::{Key, Modifiers, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use image::GrayImage;

use super::Inspector;
use crate::inspect::Snapshot;
use crate::live::fake::{self, Act, ISBN, Puppet, wait_until};
use crate::method::Method;
use crate::source::Spec;
use crate::symbology::Symbology;
use crate::synth::{Blur, Camera, Label, Pose, Scene};
use crate::ui::tests::{Window, await_text, click, window};

fn inspector(window: &Window) -> &Inspector {
    window.state().inspector.as_ref().unwrap()
}

#[track_caller]
fn await_study(window: &mut Window, is_right: impl Fn(&Snapshot) -> bool) {
    wait_until(|| {
        window.step();
        inspector(window).drawn.as_deref().is_some_and(&is_right)
    });
    window.step();
}

fn choose(window: &mut Window, method: Method) {
    await_text(window, "METHOD");
    window.run_steps(2);
    window.get_by_role_and_label(Role::ComboBox, "METHOD").click();
    click(window, &method.to_string());
    await_study(window, |snapshot| snapshot.settings.config.method == method);
}

/// The inspector with `gradient`, frozen on a book. The camera has gone on to show nothing.
fn frozen() -> (Window, Puppet) {
    let camera = Puppet::doing(Act::Book);
    let (mut window, _) = window(&camera);
    click(&mut window, "Inspector");
    choose(&mut window, Method::Gradient);
    click(&mut window, "Freeze");
    await_text(&mut window, "last frame");
    (window, camera)
}

/// The inspector with `auto`, on a picture file.
fn inspecting(picture: &GrayImage) -> Window {
    let file = tempfile::Builder::new().suffix(".png").tempfile().unwrap();
    picture.save(file.path()).unwrap();
    let (mut window, _) = window(&Puppet::default());
    window.state_mut().open(Spec::of_path(file.path().to_owned()), None);
    click(&mut window, "Inspector");
    await_study(&mut window, |snapshot| snapshot.frame.width() == picture.width());
    window
}

fn press_on_slider(window: &mut Window, label: &str, share: f32) {
    let rect = window.get_by_role_and_label(Role::Slider, label).rect();
    let place = rect.left_center().lerp(rect.right_center(), share);
    window.hover_at(place);
    window.step();
    window.drag_at(place);
    window.step();
    window.drop_at(place);
    window.step();
}

#[test]
fn the_scanner_traces_only_while_the_inspector_is_open() {
    let (mut window, _) = window(&Puppet::doing(Act::Book));
    await_text(&mut window, "EAN-13");
    assert!(!window.state().feed.scan_settings().traced);
    assert!(window.state().feed.take_inspection().is_none());

    click(&mut window, "Inspector");
    await_text(&mut window, &format!("Read EAN-13 {ISBN}."));
    window.key_press_modifiers(Modifiers::COMMAND, Key::I);
    window.run_steps(2);
    assert!(window.state().inspector.is_none() && !window.state().feed.scan_settings().traced);
}

#[test]
fn each_method_has_its_own_thumbnails_and_a_click_enlarges_one() {
    let (mut window, _camera) = frozen();
    for (method, stage) in [
        (Method::Scanline, "95 modules"),
        (Method::Gradient, "sharpened"),
        (Method::Hough, "accumulator"),
        (Method::Scanbox, "upright band"),
        (Method::Auto, "gradient energy"),
        (Method::Auto, "sampled band"),
    ] {
        choose(&mut window, method);
        await_text(&mut window, stage);
        window.get_by_label(stage).click_accesskit();
        await_text(&mut window, &format!("View 1: {stage}"));
        assert!(window.query_by_label("bottom-hat").is_none());
    }
}

#[test]
fn the_chosen_method_stays_on_and_is_named_once_the_inspector_is_closed() {
    let (mut window, _camera) = frozen();
    click(&mut window, "Books");
    await_text(&mut window, "GRADIENT");
}

#[test]
fn a_scanline_is_plotted_with_its_runs_and_characters() {
    let (mut window, _camera) = frozen();
    click(&mut window, &format!("2 lines: read {ISBN}"));
    await_text(&mut window, "Profile of line 1");
    window.run_steps(2);
    window.get_all_by_label("2").last().unwrap().click();
    await_text(&mut window, "Profile of line 2");
    await_text(&mut window, "characters: 7 8 0 3 0 6 4 0 6 1 5 7");
    let bars = window.get_by_label_contains("bars: ").value().unwrap();
    assert_eq!(bars.split(' ').count() - 1, 30);
}

#[test]
fn a_slider_reruns_the_frozen_frame_and_reset_undoes_it() {
    let (mut window, _camera) = frozen();
    click(&mut window, "Tuning");
    await_text(&mut window, "TIME PER STAGE");
    press_on_slider(&mut window, "Transitions", 0.99);
    await_text(&mut window, "This method misses a code that would read as EAN-13");
    click(&mut window, "Reset");
    await_text(&mut window, &format!("Read EAN-13 {ISBN}"));
}

#[test]
fn stepping_back_freezes_the_feed_and_finds_a_book_that_has_left() {
    let camera = Puppet::doing(Act::Book);
    let (mut window, _) = window(&camera);
    click(&mut window, "Inspector");
    choose(&mut window, Method::Gradient);
    camera.script().act = Act::Blank;
    await_text(&mut window, "Nothing here looks like bars");
    wait_until(|| {
        window.key_press(Key::ArrowLeft);
        window.step();
        window.query_by_label_contains("Region 1").is_some()
    });
    assert!(window.state().feed.state().paused);
    await_text(&mut window, " s back");

    click(&mut window, "Resume");
    await_text(&mut window, "Nothing here looks like bars");
}

#[test]
fn a_feed_that_was_paused_first_can_still_be_inspected() {
    let (mut window, _) = window(&Puppet::doing(Act::Book));
    await_text(&mut window, "EAN-13");
    click(&mut window, "Pause");
    click(&mut window, "Inspector");
    await_text(&mut window, &format!("Region 1: read {ISBN}"));
}

#[test]
fn the_pixel_under_the_pointer_is_given() {
    let mut window = inspecting(&GrayImage::from_fn(5, 3, |x, y| [(10 * x + 100 * y) as u8].into()));
    let view = window.get_by_label("View 1: grey").rect();
    window.hover_at(view.center());
    await_text(&mut window, "Pixel 2, 1:  120");
}

#[test]
fn zooming_and_dragging_bring_another_part_into_view() {
    let (mut window, _camera) = frozen();
    for _ in 0..4 {
        click(&mut window, "+");
    }
    let view = window.get_by_label("View 1: grey").rect();
    let column_in_the_middle = |window: &mut Window| {
        window.hover_at(view.center());
        await_text(window, "Pixel ");
        let text = window.get_by_label_contains("Pixel ").value().unwrap();
        text.split([' ', ',']).nth(1).unwrap().parse::<u32>().unwrap()
    };
    let middle = fake::book_picture().width() / 2;
    assert!(column_in_the_middle(&mut window).abs_diff(middle) <= 1);

    window.drag_at(view.center());
    window.step();
    window.hover_at(view.left_center());
    window.step();
    window.drop_at(view.left_center());
    window.run_steps(2);
    assert!(column_in_the_middle(&mut window) > middle + 20);

    click(&mut window, "Fit");
    assert!(column_in_the_middle(&mut window).abs_diff(middle) <= 1);
}

#[test]
fn the_overlay_can_be_switched_off() {
    let (mut window, _camera) = frozen();
    let shapes = |window: &mut Window| {
        window.remove_cursor();
        window.run_steps(3);
        window.output().shapes.len()
    };
    let with_overlay = shapes(&mut window);
    click(&mut window, "Overlay");
    assert!(shapes(&mut window) + 4 < with_overlay);
    assert_eq!(window.get_by_label("Overlay").accesskit_node().toggled(), Some(false.into()));
}

#[test]
fn save_writes_the_frame_and_its_stages_or_says_why_not() {
    let (mut window, _camera) = frozen();
    let parent = tempfile::tempdir().unwrap();
    window.state_mut().inspector.as_mut().unwrap().saves = parent.path().to_owned();
    click(&mut window, "Save");
    await_text(&mut window, "Saved in ");
    let folder = parent.path().read_dir().unwrap().next().unwrap().unwrap().path();
    assert_eq!(image::open(folder.join("00-frame.png")).unwrap().into_luma8(), fake::book_picture());
    assert!(folder.join("02-gradient.png").exists());

    window.state_mut().inspector.as_mut().unwrap().saves = folder.join("report.json");
    click(&mut window, "Save");
    await_text(&mut window, "Not saved: cannot write");
}

#[test]
fn an_out_of_focus_read_shows_its_model_blur_and_margin() {
    let label = Label::new(Symbology::Ean13, ISBN).unwrap();
    let scene = Scene::new(480, 320, 1).place(&label, Pose::at(240.0, 160.0).module(3.0));
    let mut window = inspecting(&scene.grey(&Camera::webcam().blur(Blur::Gaussian(3.0))));
    click(&mut window, "Plot");
    await_text(&mut window, &format!("Profile of out-of-focus fit: read {ISBN}"));
    await_text(&mut window, "fitted model");
    let summary = window.get_by_label_contains("a margin of").value().unwrap();
    let blur: f32 = summary.split(' ').nth(2).unwrap().parse().unwrap();
    assert!((0.7..1.3).contains(&blur), "{summary}");
}

#[test]
fn picking_a_region_shows_its_own_scanlines_and_their_reasons() {
    let place = |scene: Scene, text, y| {
        scene.place(&Label::new(Symbology::Ean13, text).unwrap(), Pose::at(240.0, y).module(3.0))
    };
    let scene = place(place(Scene::new(480, 640, 1), ISBN, 150.0), "9789862766234", 480.0);
    let mut window = inspecting(&scene.grey(&Camera::webcam()));
    click(&mut window, "Plot");
    await_text(&mut window, "but not one more. Misprinted: its check digit is 4, expected 1.");
    assert!(window.get_by_label_contains("Profile of").value().unwrap().contains(ISBN));
    let misprint =
        |label: String| label.starts_with("Region") && label.ends_with("check digit is 4, expected 1");
    window.get_all_by(|node| node.label().is_some_and(misprint)).next().unwrap().click();
    await_text(&mut window, "characters: 7 8 9 8 6 2 7 6 6 2 3 4");
}

#[test]
fn a_covered_code_is_said_to_be_covered_and_the_picture_gets_most_of_the_window() {
    let label = Label::new(Symbology::Ean13, ISBN).unwrap();
    let scene = Scene::new(480, 320, 1).place(&label, Pose::at(240.0, 160.0).module(3.0));
    let mut window =
        inspecting(&scene.rectangle(270.0..480.0, 40.0..320.0, [200, 150, 130]).grey(&Camera::webcam()));
    window.set_size([1366.0, 768.0].into());
    await_text(&mut window, "Partly covered");
    assert!(window.query_all_by_label_contains(" line").count() < 15, "scanlines are grouped");
    assert!(window.get_by_label("View 1: grey").rect().area() > 0.5 * 1366.0 * 768.0);
}

#[test]
fn views_of_other_methods_and_locators_share_the_cursor() {
    let mut window = inspecting(&fake::book_picture());
    click(&mut window, "2");
    await_text(&mut window, "View 2: gradient energy");
    click(&mut window, "All methods");
    await_text(&mut window, &format!("gradient {ISBN}"));
    await_text(&mut window, "hough nothing");
    window.get_by_label_contains("dct 1 region").click();
    await_text(&mut window, "View 2: closed");
    window.hover_at(window.get_by_label("View 1: grey").rect().center() + [2.0, 2.0].into());
    // The middle of 480 by 320 pixels, in blocks of eight.
    await_text(&mut window, "Pixel 30, 20:  255");
}

#[test]
fn each_reader_shows_only_its_own_findings() {
    let mut window = inspecting(&fake::book_picture());
    await_text(&mut window, "Region 1");
    click(&mut window, "Spines");
    await_text(&mut window, "No books were found");
    assert!(
        window.query_by_label_contains("Region 1").is_none() && window.query_by_label("direction").is_none()
    );
}
