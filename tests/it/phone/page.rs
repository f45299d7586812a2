//! The page in Chromium. With `BARLENS_SCREENSHOTS=FOLDER`, the tests save what it shows.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use barlens::Symbology;
use barlens::internals::Store;
use barlens::internals::synth::{Camera, Label, Pose, Scene};
use image::imageops;
use serde_json::json;

use super::browser::Browser;
use super::clip;
use super::relay::{Conditions, Relay};
use super::terminal::Terminal;
use crate::printed;
use crate::tools::{ISBN, Scratch};

const UPRIGHT: (u32, u32) = (390, 720);
const TURNED: (u32, u32) = (800, 350);
const TITLE: &str = "<img src=x onerror=alert(1)> & <b>Sons</b>";
const MARKUP: &str = "<i>7</i>";

/// Notes what a computer cannot show: vibrations, pitches and the wake lock.
pub const SPIES: &str = "
    seen = {vibrations: [], pitches: [], wakeLocks: 0, errors: []};
    const vibrate = navigator.vibrate.bind(navigator);
    navigator.vibrate = pattern => vibrate(pattern) && seen.vibrations.push(pattern.join());
    OscillatorNode = class extends OscillatorNode { start(at) { seen.pitches.push(this.frequency.value); super.start(at) } };
    const request = WakeLock.prototype.request;
    WakeLock.prototype.request = function (kind) { seen.wakeLocks++; return request.call(this, kind) };
    for (const kind of ['error', 'unhandledrejection', 'securitypolicyviolation'])
        addEventListener(kind, event => seen.errors.push(`${event.message ?? event.reason ?? event.blockedURI}`));
    const onFrame = HTMLVideoElement.prototype.requestVideoFrameCallback;
    HTMLVideoElement.prototype.requestVideoFrameCallback = function (then) { seen.isFrozen || onFrame.call(this, then) };
    text = selector => [...document.querySelectorAll(selector)].map(node => node.textContent).join('|');
";
/// Chromium's fake camera has no torch.
const TORCH: &str = "
    MediaStreamTrack.prototype.getCapabilities = () => ({torch: true});
    MediaStreamTrack.prototype.applyConstraints = async wanted => { seen.torch = wanted.advanced[0].torch };
";

/// A scene that trembles as in a hand.
fn film(path: &Path, scene: &Scene) {
    let picture = scene.colour(&Camera::webcam());
    let [width, height] = [picture.width(), picture.height()].map(|side| side / 2 * 2 - 2);
    let frame = |(x, y)| imageops::crop_imm(&picture, x, y, width, height).to_image();
    clip::write(path, &[(0, 0), (1, 1), (0, 2), (1, 0)].map(frame), 8);
}

fn book(symbology: Symbology, text: &str) -> Scene {
    let cover =
        Scene::new(542, 962, 1).fill([190, 195, 190]).rectangle(20.0..520.0, 90.0..860.0, [22, 84, 104]);
    cover.place(&Label::new(symbology, text).unwrap(), Pose::at(271.0, 640.0).module(3.0))
}

fn barcoded_shelf(values: &[&str]) -> Scene {
    let place = |scene: Scene, (index, value): (usize, &&str)| {
        let (x, cover) =
            (130.0 + index as f32 * 140.0, [[142, 48, 44], [38, 82, 70], [44, 66, 112]][index % 3]);
        let label = Label::new(Symbology::Code128, value).unwrap().height(22.0);
        scene
            .rectangle(x - 66.0..x + 66.0, 30.0..530.0, cover)
            .place(&label, Pose::at(x, 390.0).module(2.0).angle(90.0))
    };
    values.iter().enumerate().fold(Scene::new(962, 542, 1).fill([60, 50, 40]), place)
}

fn screenshot(browser: &mut Browser, name: &str) {
    let Some(folder) = env::var_os("BARLENS_SCREENSHOTS") else { return };
    let size: (u32, u32) = serde_json::from_value(browser.eval("[innerWidth, innerHeight]")).unwrap();
    let other = if size == UPRIGHT { TURNED } else { UPRIGHT };
    for size in [other, size] {
        browser.resize(size);
        thread::sleep(Duration::from_secs(2));
        save_screen(browser, &Path::new(&folder).join(format!("{name}-{}.png", size.0)));
    }
}

pub fn save_screen(browser: &mut Browser, path: &Path) {
    let png = browser.call("Page.captureScreenshot", json!({}))["data"].take();
    let file = fs::File::create(path).unwrap();
    let mut decoder = Command::new("base64").arg("-d").stdin(Stdio::piped()).stdout(file).spawn().unwrap();
    decoder.stdin.take().unwrap().write_all(png.as_str().unwrap().as_bytes()).unwrap();
    decoder.wait().unwrap();
}

/// A page is hidden, as behind a locked screen, while its window is minimised.
pub fn set_locked(browser: &mut Browser, is_locked: bool) {
    let window = browser.call("Browser.getWindowForTarget", json!({}))["windowId"].take();
    let bounds = json!({"windowState": if is_locked { "minimized" } else { "normal" }});
    browser.call("Browser.setWindowBounds", json!({"windowId": window, "bounds": bounds}));
    browser.wait_for(&format!("document.hidden == {is_locked}"));
}

#[test]
fn a_book_is_scanned_and_shown_once_through_a_locked_screen_and_markup_stays_text() {
    let scratch = Scratch::with_book();
    let titles = json!({ISBN: {"title": TITLE, "authors": [], "publishers": []}});
    let store = Store::open(Some(&scratch.path("lists.db"))).unwrap();
    store.keep_titles(&serde_json::from_value(titles).unwrap()).unwrap();
    let (terminal, clip) = (Terminal::start(&scratch, "--list Books"), scratch.path("clip.y4m"));
    film(&clip, &book(Symbology::Ean13, ISBN));
    let mut phone = Browser::start(&clip, UPRIGHT, &[SPIES, TORCH].concat());
    phone.open(&terminal.url);

    assert_eq!(terminal.next_scan(), format!("EAN-13:{ISBN}"));
    terminal.await_message("Paired: Android phone at 127.0.0.1");
    let shows_book = format!(
        "text('#value') + '|' + text('#count') == '{ISBN}|1' && text('.caption b, .caption small') == '{ISBN}|{TITLE}'"
    );
    phone.wait_for(&format!("{shows_book} && text('#detail').startsWith('{TITLE}') && message.hidden"));
    phone.wait_for("sound.ariaPressed == 'true' && seen.wakeLocks > 0 && list.textContent == 'Books'");
    phone.tap("document.getElementById('first-tap')");
    // The bars are 285 pixels long, in the middle of a frame that is 960 high.
    phone.wait_for(
        "(box => Math.abs(box.x + box.width / 2 - 195) < 5 && Math.abs(box.width - 285 * stage.clientHeight / 960) < 8)
         (document.querySelector('.solid').getBBox())",
    );
    phone.eval("torch.checkVisibility() && torch.click()");
    phone.wait_for("seen.torch && torch.ariaPressed == 'true'");
    screenshot(&mut phone, "book");

    set_locked(&mut phone, true);
    terminal.await_message("The phone sends no pictures");
    phone.eval("seen.torch = false; seen.wakeLocks = 0");
    set_locked(&mut phone, false);
    phone.wait_for(&format!("{shows_book} && seen.torch && seen.wakeLocks > 0"));

    film(&clip, &book(Symbology::Code128, MARKUP));
    assert_eq!(terminal.next_scan(), format!("CODE-128:{MARKUP}"));
    phone.wait_for(&format!(
        "text('#value') + '|' + text('#count') == '{MARKUP}|2' && text('.caption b') == '{MARKUP}'"
    ));
    phone.wait_for("seen.pitches.includes(1760) && seen.vibrations.includes('50')");
    assert_eq!(phone.eval("document.querySelectorAll('img, i, #detail *, small *').length"), 0);
    let fetched = "performance.getEntriesByType('resource').map(it => it.name)";
    assert_eq!(phone.eval(&format!("{fetched}.filter(url => !url.startsWith(location.href))")), json!([]));

    phone.tap("undo");
    phone.wait_for("text('#count') == 1");
    phone.eval("seen.isFrozen = true");
    phone.wait_for("message.innerText.includes('The camera has frozen')");
    screenshot(&mut phone, "frozen");
    assert_eq!(phone.eval("seen.errors"), json!([]));
    phone.tap("sound");
    phone.wait_for("sound.innerText == 'Sound off'");
    phone.eval("window.isOld = true; location.reload()");
    phone.wait_for("!window.isOld && sound.innerText == 'Sound off' && message.hidden");
    assert_eq!(terminal.stop(), [""; 0]);
    assert_eq!(scratch.run("export --list Books").stdout, format!("{ISBN}\n"));
    phone.wait_for("!message.hidden");
}

#[test]
fn a_pages_isbns_are_offered_and_the_tapped_one_is_scanned_once() {
    let scratch = Scratch::with_book();
    let (terminal, clip) = (Terminal::start(&scratch, "--printed"), scratch.path("clip.y4m"));
    film(&clip, &printed::page(&printed::EDITIONS));
    let mut phone = Browser::start(&clip, UPRIGHT, SPIES);
    phone.open(&terminal.url);

    phone.wait_for("text('#choices b, #choices span') == '0-8044-2957-X|(cloth)|0-306-40615-2|(paper)'");
    phone.wait_for("text('.caption small') == 'read from print|read from print' && text('#count') == '0'");
    screenshot(&mut phone, "choice");
    assert_eq!(phone.eval("list.textContent"), "Nothing is kept: no list is open");
    phone.eval("(button => [button.click(), button.click()])(choices.lastChild)");
    assert_eq!(terminal.next_scan(), format!("Printed:{ISBN}"));
    phone.wait_for(&format!("choice.hidden && text('#value') + '|' + text('#count') == '{ISBN}|1'"));
    assert_eq!(phone.eval("document.getElementById('value-icon').href.baseVal"), "#icon-dash");
    assert_eq!(phone.eval("seen.errors"), json!([]));
    assert_eq!(terminal.stop(), [""; 0]);
}

#[test]
fn a_shelf_comes_out_in_order_and_once_through_a_dropped_connection() {
    const VALUES: [&str; 6] = ["B10472", "T99031", "B55518", "K20264", "A73300", "M41187"];
    let scratch = Scratch::with_book();
    let (terminal, clip) = (Terminal::start(&scratch, "--raw"), scratch.path("clip.y4m"));
    film(&clip, &barcoded_shelf(&VALUES[..4]));
    let server = terminal.client(&scratch, 'a').address;
    let wifi = Relay::to(server);
    let mut phone = Browser::start(&clip, TURNED, SPIES);
    phone.open(&terminal.url.replace(&server.to_string(), &wifi.address.to_string()));
    assert_eq!([(); 4].map(|()| terminal.next_scan()), VALUES[..4]);
    phone.wait_for("text('#count') == 4 && message.hidden");
    phone.tap("document.getElementById('first-tap')");

    wifi.set(Conditions { is_down: true, ..Conditions::default() });
    phone.wait_for("message.innerText.includes('No connection') && seen.vibrations.includes('250,80,250')");
    screenshot(&mut phone, "lost");
    film(&clip, &barcoded_shelf(&VALUES));
    wifi.set(Conditions::default());
    assert_eq!([(); 2].map(|()| terminal.next_scan()), VALUES[4..]);
    phone.wait_for("text('#value') + '|' + text('#count') == 'M41187|6' && message.hidden && torch.hidden");
    phone.wait_for(&format!("text('.upright b').split('|').sort().join() == {VALUES:?}.sort().join()"));
    screenshot(&mut phone, "shelf");

    phone.eval("window.isOld = true; location.reload()");
    phone.wait_for(
        "!window.isOld && text('#value') + '|' + text('#count') == 'M41187|6' && text('.caption b').includes('B10472')",
    );
    assert_eq!(phone.eval("[...seen.errors, ...seen.vibrations.filter(it => it == '50')]"), json!([]));
    assert_eq!(terminal.stop(), [""; 0]);
}
