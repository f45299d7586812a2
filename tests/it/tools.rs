//! A scratch folder in which barlens and other programs are run.

use std::io::{BufRead, BufReader, Lines};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

use tempfile::TempDir;

pub const ISBN: &str = "9780306406157";

pub struct Scratch(TempDir);

/// How a run of barlens ended.
#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    /// With `book.png` in it: zint's drawing of the ISBN.
    pub fn with_book() -> Self {
        let scratch = Self(TempDir::new().unwrap());
        scratch.draw("book.png", ISBN);
        scratch
    }

    pub fn draw(&self, name: &str, ean: &str) {
        self.tool(&format!("zint --barcode=EANX --scale=1.5 --quietzones --data={ean} --output={name}"));
    }

    pub fn path(&self, name: impl AsRef<std::path::Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs a command line whose words are parted by spaces.
    pub fn tool(&self, line: &str) {
        let mut words = line.split_whitespace();
        let mut command = Command::new(words.next().unwrap());
        let output = command.args(words).current_dir(&self.0).output();
        let output = output.unwrap_or_else(|error| panic!("{line}: {error}; `make test` installs the tools"));
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    }

    /// barlens with these space-parted arguments, kept away from the user's own data.
    pub fn barlens(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_barlens"));
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .env("BARLENS_DB", self.path("lists.db"));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        finish(&mut self.barlens(arguments))
    }
}

pub fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

impl Ran {
    pub fn json(&self) -> Vec<serde_json::Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// A scratch folder in which barlens has no desktop, and each run has a known exit code.
pub struct Desk(Scratch);

impl Desk {
    pub fn new() -> Self {
        Self(Scratch::with_book())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path(name)
    }

    pub fn tool(&self, line: &str) {
        self.0.tool(line);
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = self.0.barlens(args);
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WINDOWID");
        command
    }

    /// Stdout and stderr of a run that ends with this exit code.
    pub fn run(&self, args: &str, expected: i32) -> (String, String) {
        let Ran { code, stdout, stderr } = finish(&mut self.command(args));
        assert_eq!(code, Some(expected), "{args}: {stderr}");
        (stdout, stderr)
    }
}

/// A process that ends with the test.
pub struct Running(pub Child);

impl Running {
    pub fn with_lines(command: &mut Command) -> (Lines<BufReader<ChildStdout>>, Self) {
        let child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut child =
            child.unwrap_or_else(|error| panic!("{command:?}: {error}; `make test` installs the tools"));
        (BufReader::new(child.stdout.take().unwrap()).lines(), Self(child))
    }

    /// A display of the test's own, and its name.
    pub fn x_server(size: &str) -> (String, Self) {
        let arguments = format!("-displayfd 1 -screen 0 {size}x24 -nolisten tcp -noreset");
        let (mut lines, server) = Self::with_lines(Command::new("Xvfb").args(arguments.split(' ')));
        (format!(":{}", lines.next().unwrap().unwrap()), server)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
