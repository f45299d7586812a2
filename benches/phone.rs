//! The phone's page in Chromium, sending 720p to `barlens watch` over links of several speeds.
//!
//! `make bench-phone` runs it. `cargo bench --bench phone -- SECONDS` sets the time on each link.

#[cfg(target_os = "linux")]
#[path = "../tests/it/phone/browser.rs"]
mod browser;
#[cfg(target_os = "linux")]
#[path = "../tests/it/phone/clip.rs"]
mod clip;
#[cfg(target_os = "linux")]
#[path = "../tests/it/phone/relay.rs"]
mod relay;

fn main() {
    #[cfg(target_os = "linux")]
    linux::run();
}

#[cfg(target_os = "linux")]
mod linux {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    use std::time::Duration;
    use std::{env, fs, thread};

    use barlens::Symbology;
    use barlens::internals::synth::{Camera, Label, Pose, Scene};

    use crate::browser::Browser;
    use crate::clip;
    use crate::relay::{Conditions, Relay};

    /// In frames per second.
    const CAMERA_RATE: u32 = 30;
    /// After a change of link, before measuring.
    const WARM_UP: Duration = Duration::from_secs(2);
    /// Megabits a second, milliseconds each way, and whether the page waits for room. The last row shows what
    /// a queue looks like in these figures.
    const LINKS: [(Option<f64>, u64, bool); 6] = [
        (None, 0, true),
        (Some(50.0), 5, true),
        (Some(20.0), 10, true),
        (Some(5.0), 25, true),
        (Some(1.0), 50, true),
        (Some(5.0), 25, false),
    ];

    /// Notes when each frame was taken and answered, and its size. Unless `waits`, the page is given the last
    /// answer at once, and so sends every frame.
    const RECORDER: &str = "
        [answered, waits] = [[], true];
        const realFetch = fetch;
        let lastAnswer;
        fetch = async (path, request) => {
            const answer = realFetch(path, request).then(async response => {
                lastAnswer = await response.text();
                const taken = Number(request.headers['Barlens-Taken']?.split(' ')[1]);
                if (response.ok && request.body) answered.push([taken, performance.now(), request.body.size]);
            });
            if (waits) await answer;
            return new Response(lastAnswer);
        };
    ";

    pub fn run() {
        let seconds = env::args().find_map(|word| word.parse().ok()).unwrap_or(15);
        let folder = tempfile::tempdir().unwrap();
        let (film, label) =
            (folder.path().join("clip.y4m"), Label::new(Symbology::Ean13, "9780306406157").unwrap());
        let frame = |index: u8| {
            let pose = Pose::at(640.0 + f32::from(index), 360.0).module(2.7).angle(8.0);
            Scene::new(1280, 720, 1).clutter(20).place(&label, pose).colour(&Camera::webcam())
        };
        clip::write(&film, &[0, 2, 3, 1].map(frame), CAMERA_RATE);

        let mut watch = Command::new(env!("CARGO_BIN_EXE_barlens"));
        watch
            .args(["watch", "--source", "phone", "--listen", "127.0.0.1:0"])
            .env("XDG_DATA_HOME", folder.path());
        let mut watch = watch.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut messages = BufReader::new(watch.stderr.take().unwrap()).lines().map_while(Result::ok);
        let url = messages.find_map(|line| Some(line.split_once("https://")?.1.to_owned())).unwrap();
        thread::spawn(move || messages.count());
        let (server, secret) = url.split_once('/').unwrap();
        let wifi = Relay::to(server.parse().unwrap());
        let mut phone = Browser::start(&film, (800, 350), RECORDER);
        phone.open(&format!("https://{}/{secret}", wifi.address));
        phone.wait_for("video.videoHeight == 720 && count.textContent == 1");

        println!("Delay is from taking a frame to its marks: the median in each third of {seconds} seconds.");
        println!("Mbit/s  round trip  waits  frames/s  kB/frame         delay in ms  load");
        for (megabits_a_second, latency, waits) in LINKS {
            wifi.set(Conditions {
                is_down: false,
                megabits_a_second,
                latency: Duration::from_millis(latency),
            });
            thread::sleep(WARM_UP);
            phone.eval(&format!("[answered, waits] = [[], {waits}]"));
            thread::sleep(Duration::from_secs(seconds));
            let answered: Vec<[f64; 3]> = serde_json::from_value(phone.eval("answered")).unwrap();
            let speed = megabits_a_second.map_or("any".into(), |speed| speed.to_string());
            let load = fs::read_to_string("/proc/loadavg").unwrap();
            let load = load.split(' ').next().unwrap();
            println!("{speed:>6}  {:>7} ms  {waits:>5}  {}  {load:>4}", 2 * latency, figures(&answered));
        }
        watch.kill().unwrap();
        watch.wait().unwrap();
    }

    fn figures(answered: &[[f64; 3]]) -> String {
        let [first, .., last] = answered else { return "fewer than two answers".into() };
        let rate = (answered.len() - 1) as f64 * 1000.0 / (last[1] - first[1]);
        let kilobytes = answered.iter().map(|frame| frame[2]).sum::<f64>() / answered.len() as f64 / 1000.0;
        let median = |third: &[[f64; 3]]| {
            let mut delays: Vec<_> = third.iter().map(|[taken, answered, _]| answered - taken).collect();
            delays.sort_by(f64::total_cmp);
            format!("{:>6.0}", delays[delays.len() / 2])
        };
        let delays: String = answered.chunks(answered.len().div_ceil(3)).map(median).collect();
        format!("{rate:>8.1}  {kilobytes:>8.0}  {delays}")
    }
}
