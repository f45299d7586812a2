//! Chromium at a phone's size with a clip as its camera, driven through the DevTools protocol.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(180);
const USER_AGENT: &str =
    "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/156.0.0.0 Mobile Safari/537.36";
const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-dev-shm-usage --no-first-run \
    --mute-audio --no-proxy-server --disable-background-networking --disable-component-update --disable-sync \
    --disable-quic --use-fake-device-for-media-stream --use-fake-ui-for-media-stream";

pub struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    last_call: u64,
    session: Option<Value>,
    _profile: TempDir,
}

impl Browser {
    /// The size is in CSS pixels. `script` runs in each page before the page's own.
    pub fn start(clip: &Path, size: (u32, u32), script: &str) -> Self {
        let profile = TempDir::new().unwrap();
        let mut command = Command::new("sh");
        // The protocol runs on descriptors 3 and 4.
        command.args(["-c", r#"exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null"#, "sh"]);
        command
            .args(FLAGS.split_whitespace())
            .arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        command.arg(format!("--use-file-for-fake-video-capture={}", clip.display()));
        command.arg(format!("--user-data-dir={}", profile.path().display())).env("HOME", profile.path());
        // Chromium refuses to run as root with its sandbox.
        command.args((fs::metadata(&profile).unwrap().uid() == 0).then_some("--no-sandbox"));
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Self { process, answers, last_call: 0, session: None, _profile: profile };

        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let mut attached =
            browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(attached["sessionId"].take());
        browser.resize(size);
        browser.call("Emulation.setUserAgentOverride", json!({"userAgent": USER_AGENT}));
        browser.call("Emulation.setTouchEmulationEnabled", json!({"enabled": true}));
        browser.call("Page.enable", json!({}));
        browser.call("Page.addScriptToEvaluateOnNewDocument", json!({"source": script}));
        browser
    }

    pub fn resize(&mut self, (width, height): (u32, u32)) {
        let screen = json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": true});
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    /// Opens an address, and passes the warning about its certificate as a user does.
    pub fn open(&mut self, url: &str) {
        self.call("Page.navigate", json!({"url": url}));
        self.wait_for("document.readyState == 'complete' && document.getElementById('proceed-link')?.id");
        self.eval("['details-button', 'proceed-link'].forEach(id => document.getElementById(id).click())");
        self.wait_for("document.title == 'barlens'");
    }

    /// Null if it throws, or if the page is being replaced.
    pub fn eval(&mut self, expression: &str) -> Value {
        let call = json!({"expression": expression, "returnByValue": true});
        self.call("Runtime.evaluate", call)["result"]["value"].take()
    }

    /// Waits until an expression is true, or is any other value that `if` takes.
    #[track_caller]
    pub fn wait_for(&mut self, expression: &str) {
        let start = Instant::now();
        while self.eval(&format!("Boolean({expression})")) != true {
            let page = self.eval("document.body.innerText");
            assert!(start.elapsed() < TIMEOUT, "never true: {expression}. The page says {page}");
            thread::sleep(Duration::from_millis(100));
        }
    }

    /// With a finger, at the middle of the element that an expression gives. Whatever lies over that gets the tap.
    #[allow(dead_code, reason = "the benchmark does not tap")]
    pub fn tap(&mut self, element: &str) {
        self.wait_for(&format!("({element}).checkVisibility()"));
        let middle = "node => (node.closest('svg') || node.scrollIntoView({block: 'nearest'}),
            (box => ({x: box.x + box.width / 2, y: box.y + box.height / 2}))(node.getBoundingClientRect()))";
        let point = self.eval(&format!("({middle})({element})"));
        self.call("Input.dispatchTouchEvent", json!({"type": "touchStart", "touchPoints": [point]}));
        self.call("Input.dispatchTouchEvent", json!({"type": "touchEnd", "touchPoints": []}));
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.last_call += 1;
        let mut call = json!({"id": self.last_call, "method": method, "params": params});
        if let Some(session) = &self.session {
            call["sessionId"] = session.clone();
        }
        let _ = self.process.stdin.as_mut().unwrap().write_all(format!("{call}\0").as_bytes());
        for message in (&mut self.answers).split(0) {
            let mut message: Value = serde_json::from_slice(&message.unwrap()).unwrap();
            if message["id"] == self.last_call {
                return message["result"].take();
            }
        }
        panic!("Chromium did not start, or has ended; `make test` installs it");
    }
}

/// Chromium ends all its processes when its pipe is closed.
impl Drop for Browser {
    fn drop(&mut self) {
        self.process.stdin.take();
        let _ = self.process.wait();
    }
}
