//! Streams, from servers of the test's own on loopback.

use std::fs;
use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::iter::repeat_n;
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use barlens::internals::Spec;
use barlens::{Options, Scanner};

use crate::tools::{ISBN, Running, Scratch, finish};

const OTHER: &str = "4006381333931";
/// With characters that an address, and ffmpeg's script, give a meaning to.
const PASSWORD: &str = "s3'cr/et";
const PASSWORD_IN_ADDRESS: &str = "s3'cr%2Fet";
/// `admin:` and the password in Base64.
const BASIC_LOGIN: &str = "Basic YWRtaW46czMnY3IvZXQ=";
const FRAME_TIME: Duration = Duration::from_millis(40);

/// Calls `serve` with each connection and its request. Returns the host and port.
fn http_server(serve: impl Fn(&str, TcpStream) + Send + Sync + 'static) -> String {
    let (listener, serve) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(serve));
    let host = listener.local_addr().unwrap().to_string();
    thread::spawn(move || {
        for connection in listener.incoming().flatten() {
            let serve = serve.clone();
            thread::spawn(move || {
                let lines = BufReader::new(&connection).lines().map_while(Result::ok);
                let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                serve(&request.join("\n"), connection);
            });
        }
    });
    host
}

/// Sends JPEGs as phone apps do, until there are no more or the reader has gone.
fn send_mjpeg<'a>(mut connection: TcpStream, frames: impl Iterator<Item = &'a [u8]>) {
    let _ = connection
        .write_all(b"HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace;boundary=frame\r\n\r\n");
    for jpeg in frames {
        let head = format!("--frame\r\nContent-Type: image/jpeg\r\nContent-Length: {}\r\n\r\n", jpeg.len());
        if connection.write_all(&[head.as_bytes(), jpeg, b"\r\n"].concat()).is_err() {
            return;
        }
        thread::sleep(FRAME_TIME);
    }
}

fn send_page(mut connection: TcpStream, status_and_headers: &str, body: &str) {
    let _ =
        write!(connection, "HTTP/1.0 {status_and_headers}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
}

/// A camera's frame with this EAN-13 in it.
fn jpeg(scratch: &Scratch, ean: &str) -> Vec<u8> {
    scratch.draw("code.png", ean);
    scratch.tool("ffmpeg -y -i code.png -vf pad=480:240:60:30:white -pix_fmt yuvj420p -q:v 3 frame.jpg");
    fs::read(scratch.path("frame.jpg")).unwrap()
}

/// Whether any process has the text on its command line.
#[cfg(target_os = "linux")]
fn is_on_a_command_line(program: &str, text: &str) -> bool {
    let lines =
        fs::read_dir("/proc").unwrap().flatten().flat_map(|entry| fs::read(entry.path().join("cmdline")));
    lines
        .map(|line| String::from_utf8_lossy(&line).into_owned())
        .any(|line| line.starts_with(program) && line.contains(text))
}

#[test]
#[cfg(target_os = "linux")]
fn an_mjpeg_stream_is_read_again_after_its_connection_drops_and_its_password_is_not_shown() {
    let scratch = Scratch::with_book();
    let books = [jpeg(&scratch, ISBN), jpeg(&scratch, OTHER)];
    let book = Arc::new(AtomicUsize::new(0));
    let shown = book.clone();
    let host = http_server(move |request, connection| {
        if !request.contains(BASIC_LOGIN) {
            return send_page(connection, "401 Unauthorized\r\nWWW-Authenticate: Basic realm=\"phone\"", "");
        }
        // One connection shows one book, so the second can come only through a new one.
        let first = shown.load(Ordering::SeqCst);
        let frames = std::iter::repeat(&books[first][..]);
        send_mjpeg(connection, frames.take_while(|_| shown.load(Ordering::SeqCst) == first));
    });
    let source = format!("watch --raw --source http://admin:{PASSWORD_IN_ADDRESS}@{host}/video");
    let mut watch = Running(scratch.barlens(&source).spawn().unwrap());
    let mut printed = BufReader::new(watch.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(printed.next().as_deref(), Some(ISBN));
    assert!(is_on_a_command_line("ffmpeg", "concat") && !is_on_a_command_line("ffmpeg", PASSWORD_IN_ADDRESS));
    book.store(1, Ordering::SeqCst);
    assert_eq!(printed.find(|value| value != ISBN).as_deref(), Some(OTHER));

    scratch.tool(&format!("kill -INT {}", watch.0.id()));
    let mut messages = String::new();
    watch.0.stderr.take().unwrap().read_to_string(&mut messages).unwrap();
    assert!(messages.contains(&format!("http://{host}/video: the connection was lost")), "{messages}");
    assert!(messages.contains("is back") && !messages.contains("s3"), "{messages}");
}

#[test]
fn a_stream_that_turns_to_portrait_goes_on_at_once() {
    let scratch = Scratch::with_book();
    let landscape = jpeg(&scratch, ISBN);
    scratch.draw("code.png", OTHER);
    scratch.tool("ffmpeg -y -i code.png -vf pad=400:640:30:200:white -pix_fmt yuvj420p -q:v 3 frame.jpg");
    let portrait = fs::read(scratch.path("frame.jpg")).unwrap();
    // Fewer come after the turn than before, so that none is left if ffmpeg starts its count again.
    let host = http_server(move |_, connection| {
        send_mjpeg(connection, repeat_n(&landscape[..], 60).chain(repeat_n(&portrait[..], 50)));
    });
    let mut stream = Spec::parse(format!("http://{host}/")).open(None).unwrap();
    let last = std::iter::from_fn(|| stream.next_frame().ok()?).last().unwrap();
    let report = Scanner::new(Options::default()).scan(last.grey().unwrap());
    assert_eq!(report.barcodes[0].text, OTHER);
}

#[test]
fn a_slow_reader_gets_the_newest_frame_and_not_the_next() {
    let scratch = Scratch::with_book();
    let book = jpeg(&scratch, ISBN);
    let host = http_server(move |_, connection| send_mjpeg(connection, std::iter::repeat(&book[..])));
    let mut stream = Spec::parse(format!("http://{host}/")).open(None).unwrap();
    // A queue would give every frame, however long the pauses.
    let skips = (0..12).any(|turn| {
        thread::sleep(FRAME_TIME * (1 << turn));
        stream.next_frame().unwrap().unwrap().index > turn + 2
    });
    assert!(skips);
}

#[test]
fn a_cut_frame_of_a_stream_is_dropped_and_not_completed_from_an_older_one() {
    let scratch = Scratch::with_book();
    let (whole, other) = (jpeg(&scratch, ISBN), jpeg(&scratch, OTHER));
    let host = http_server(move |_, connection| {
        let cut = &other[..other.len() * 2 / 3];
        send_mjpeg(connection, [&whole[..], cut, cut].into_iter().cycle());
    });
    let mut stream = Spec::parse(format!("http://{host}/")).open(None).unwrap();
    let mut next = || stream.next_frame().unwrap().unwrap().grey().unwrap().clone();
    let first = next();
    assert!((0..8).all(|_| next() == first));
}

#[test]
fn each_fault_is_named_and_none_shows_the_password() {
    let scratch = Scratch::with_book();
    let host = http_server(|request, connection| match request.split(' ').nth(1) {
        Some("/") => {
            send_page(connection, "200 OK\r\nContent-Type: text/html", "<html>A camera's page</html>")
        }
        Some("/locked") => {
            send_page(connection, "401 Unauthorized\r\nWWW-Authenticate: Basic realm=\"a\"", "")
        }
        Some("/busy") => send_page(connection, "503 Service Unavailable", ""),
        _ => send_page(connection, "404 Not Found", ""),
    });
    // The near end of a connection holds its port, and does not listen on it.
    let held = TcpStream::connect(&host).unwrap();
    let closed = held.local_addr().unwrap();
    for (arguments, code, cause) in [
        (format!("watch --source http://admin:s3cret@{host}/"), 1, "not a video stream"),
        (format!("watch --source http://admin:s3cret@{host}/locked"), 1, "password is missing or wrong"),
        (format!("watch --source http://admin:s3cret@{host}/busy"), 1, "reports an error"),
        (format!("watch --source http://{host}/v.cgi?user=admin&pwd=s3cret"), 1, "no stream at that path"),
        (format!("watch --source rtsp://admin:s3cret@{closed}/"), 1, "connection was refused"),
        (format!("watch --source ftp://admin:s3cret@{closed}/"), 1, "must start with http:// or rtsp://"),
        (format!("watch --source rtsp://admin:s3/cret@{closed}/"), 1, "write / as %2F"),
        (format!("watch rtsp://admin:s3cret@{closed}/"), 2, "unexpected argument"),
        (format!("scan rtsp://admin:s3cret@{closed}/"), 1, "barlens watch --source"),
    ] {
        let ran = scratch.run(&arguments);
        assert!(ran.code == Some(code) && ran.stderr.contains(cause), "{arguments}: {ran:?}");
        assert!(!format!("{ran:?}").contains("s3"), "{arguments}: {ran:?}");
    }
}

#[test]
fn neither_a_file_nor_a_stream_can_make_ffmpeg_open_another_address() {
    let scratch = Scratch::with_book();
    let bystander = TcpListener::bind("127.0.0.1:0").unwrap();
    let target = format!("http://{}/next.ts", bystander.local_addr().unwrap());
    let hls = format!("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{target}\n#EXT-X-ENDLIST\n");
    for (name, playlist) in
        [("list.m3u8", hls), ("list.mp4", format!("ffconcat version 1.0\nfile '{target}'\n"))]
    {
        fs::write(scratch.path(name), &playlist).unwrap();
        let host = http_server(move |_, connection| send_page(connection, "200 OK", &playlist));
        for source in [name.to_owned(), format!("http://{host}/{name}")] {
            let ran = scratch.run(&format!("watch --source {source}"));
            assert!(ran.code == Some(1) && ran.stderr.contains("video"), "{ran:?}");
        }
    }
    bystander.set_nonblocking(true).unwrap();
    assert_eq!(bystander.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
#[cfg(target_os = "linux")]
fn a_book_is_read_from_gstreamers_rtsp_server_with_the_right_password_alone() {
    let scratch = Scratch::with_book();
    jpeg(&scratch, ISBN);
    scratch.tool("ffmpeg -loop 1 -r 10 -i frame.jpg -t 10 -c:v libx264 -preset ultrafast -g 10 clip.mkv");
    let mut server = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/servers/rtsp.py"));
    server
        .arg(scratch.path("clip.mkv"))
        .args(["admin", PASSWORD])
        .env("GST_REGISTRY", scratch.path("registry"));
    let (mut lines, _server) = Running::with_lines(&mut server);
    let port = lines.next().expect("`make test` installs GStreamer's RTSP server").unwrap();
    let watch = |path: &str, password: &str| {
        let mut command =
            scratch.barlens(&format!("watch -1 --raw --source rtsp://admin@127.0.0.1:{port}{path}"));
        finish(command.env("BARLENS_STREAM_PASSWORD", password))
    };
    let ran = watch("/camera", PASSWORD);
    assert_eq!((ran.code, ran.stdout.trim()), (Some(0), ISBN), "{ran:?}");
    for (ran, cause) in
        [(watch("/camera", "wrong"), "missing or wrong"), (watch("/other", PASSWORD), "no stream at")]
    {
        assert!(ran.code == Some(1) && ran.stderr.contains(cause), "{ran:?}");
    }
}
