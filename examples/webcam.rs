//! Prints each book that is held up to a webcam, once. Ctrl-C stops.
//!
//! `cargo run --example webcam -- 0`, where the number is the camera's.

use std::error::Error;
use std::time::Instant;

use barlens::{Feed, GreyView};
use nokhwa::Camera;
use nokhwa::utils::{CameraIndex, FrameFormat, RequestedFormat, RequestedFormatType};

fn main() -> Result<(), Box<dyn Error>> {
    let index = std::env::args().nth(1).map_or(Ok(0), |index| index.parse())?;
    let formats = [FrameFormat::MJPEG, FrameFormat::NV12, FrameFormat::YUYV, FrameFormat::GRAY];
    // The largest size at this rate.
    let wanted = RequestedFormat::with_formats(RequestedFormatType::HighestFrameRate(30), &formats);
    let mut camera = Camera::new(CameraIndex::Index(index), wanted)?;
    camera.open_stream()?;

    let (mut feed, start, mut last_cause) = (Feed::default(), Instant::now(), None);
    loop {
        let frame = camera.frame()?;
        let (width, height) = (frame.resolution().width(), frame.resolution().height());
        let decoded: Vec<u8>;
        let grey = match frame.source_frame_format() {
            FrameFormat::MJPEG => {
                // Cameras do send a damaged frame now and then.
                let Ok(picture) = image::load_from_memory(frame.buffer()) else { continue };
                decoded = picture.into_luma8().into_raw();
                &decoded
            }
            FrameFormat::YUYV => {
                decoded = frame.buffer().iter().step_by(2).copied().collect();
                &decoded
            }
            // These start with a plane of grey, which is read where it lies.
            _ => frame.buffer(),
        };
        let Some(view) = GreyView::new(grey, width, height, width as usize) else { continue };

        for scan in feed.push(view, start.elapsed()).into_iter().filter(|scan| !scan.is_late_addon) {
            println!("{}: {:?} ({})", scan.barcode.symbology, scan.barcode.text, scan.barcode.meaning());
        }
        if let Some(code) = feed.report().unread().next()
            && last_cause.replace(code.cause()) != Some(code.cause())
        {
            eprintln!("{code}");
        }
    }
}
