//! An `ffmpeg` process that decodes a video or a stream, and the frames that it sends.

use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};
use std::time::Duration;

use super::Frame;
use super::frame::convert;
use super::picture::MAX_PIXELS;

/// Most video passes through unchanged. To convert its range or its colour matrix, ffmpeg would take as long again as to
/// decode it. So the range is stretched here, and the preview shows all video with the colours of BT.601.
/// The pipe has one size, so `scale` brings later frames to that of the first.
const TO_PLANES: &str = "scale,format=yuv420p|yuvj420p,settb=AVTB";
/// Frames are renumbered to one per second, the output's rate, so that no version of ffmpeg drops or repeats any.
const RENUMBER: &str = "setpts=N/TB";
/// Where Homebrew and MacPorts put programs. An app that is started from Finder does not have these on its `PATH`.
const MACOS_PACKAGES: &str = "/opt/homebrew/bin:/usr/local/bin:/opt/local/bin";

/// The start of a command. Add the input's options and `-i`, and pass it to [`Ffmpeg::start`].
pub fn command() -> Command {
    let mut command = Command::new("ffmpeg");
    command
        .args(["-nostdin", "-hide_banner", "-nostats", "-loglevel", "repeat+level+info"])
        .args(["-max_error_rate", "1", "-max_pixels", &MAX_PIXELS.to_string()])
        // New filters after a change of size would number the frames from 0 again, and those would be dropped.
        .args(["-reinit_filter", "0"])
        .env("AV_LOG_FORCE_NOCOLOR", "1")
        // This would make ffmpeg write its log to a file, with any address in it.
        .env_remove("FFREPORT")
        .stdin(Stdio::null());
    if cfg!(target_os = "macos") {
        command
            .env("PATH", format!("{}:{MACOS_PACKAGES}", std::env::var("PATH").unwrap_or("/usr/bin".into())));
    }
    // Ctrl-C is for barlens alone, or ffmpeg's end would look like a damaged video.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    // A hidden console of its own does that on Windows, and keeps one from opening beside the window.
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(&mut command, winsafe::co::CREATE::NO_WINDOW.raw());
    command
}

/// The process, which is ended when this is dropped. If barlens is killed, it ends at its next write.
pub struct Ffmpeg(pub Child);

impl Ffmpeg {
    /// `filter` sees each frame with its own time, in microseconds. `null` does nothing.
    pub fn start(mut command: Command, filter: &str) -> io::Result<(Self, FramePipe, Log)> {
        let filters = [TO_PLANES, filter, RENUMBER].join(",");
        command.args(["-map", "0:V:0", "-vf", &filters, "-r", "1", "-f", "yuv4mpegpipe", "pipe:1"]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (stdout, stderr) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
        Ok((
            Self(child),
            FramePipe { pipe: BufReader::new(stdout), size: None, is_full_range: false },
            Log(stderr),
        ))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// ffmpeg's frames, in the YUV4MPEG format.
pub struct FramePipe {
    pipe: BufReader<ChildStdout>,
    size: Option<(u32, u32)>,
    is_full_range: bool,
}

impl FramePipe {
    /// Waits for the header, such as `YUV4MPEG2 W1280 H720 F1:1`, unless it has been read.
    pub fn size(&mut self) -> io::Result<(u32, u32)> {
        if self.size.is_none() {
            let header = self.line()?;
            let field = |letter| header.split(' ').find_map(|word| word.strip_prefix(letter)?.parse().ok());
            self.size = field('W').zip(field('H'));
            self.is_full_range = header.contains("XCOLORRANGE=FULL");
        }
        self.size.ok_or(io::ErrorKind::UnexpectedEof.into())
    }

    /// The next frame, with its index and time at zero: a line, and then three planes.
    pub fn read(&mut self) -> io::Result<Frame> {
        let size @ (width, height) = self.size()?;
        self.line()?;
        let mut luma = convert::image(size, self.bytes(width as usize * height as usize)?);
        let mut chroma = self.bytes(2 * width.div_ceil(2) as usize * height.div_ceil(2) as usize)?;
        if !self.is_full_range {
            convert::to_full_range(&mut luma, &mut chroma);
        }
        Ok(Frame::from_planes(0, Duration::ZERO, luma, chroma))
    }

    fn line(&mut self) -> io::Result<String> {
        let mut line = String::new();
        self.pipe.read_line(&mut line)?;
        Ok(line)
    }

    fn bytes(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; count];
        self.pipe.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

/// ffmpeg's messages. They must be read to the end, or ffmpeg blocks.
pub struct Log(ChildStderr);

impl Log {
    pub fn lines(self) -> impl Iterator<Item = String> {
        let lines = BufReader::new(self.0).split(b'\n').map_while(Result::ok);
        lines.map(|line| String::from_utf8_lossy(&line).into_owned())
    }
}

/// The message of a log line, if it is an error.
pub fn error_in(line: &str) -> Option<&str> {
    /// Many webcams write an empty APP segment. Before version 8, ffmpeg complains of it, and decodes the frame whole.
    const HARMLESS: &str = "unable to decode APP fields";
    let (_, text) = line.split_once("[error] ").or_else(|| line.split_once("[fatal] "))?;
    Some(text.trim()).filter(|text| !text.starts_with(HARMLESS))
}
