//! Turns frames into the preview's texture, on a thread of its own so that the window never waits.

use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, bounded, select};
use eframe::egui::{
    Color32, ColorImage, Context, TextureFilter, TextureHandle, TextureId, TextureOptions, Vec2, vec2,
};
use image::{ImageBuffer, Rgba, imageops};

use crate::panics::contain;
use crate::source::Frame;

/// In pixels. Every graphics card takes a texture of this size, and few windows are larger.
const MAX_SIDE: u32 = 2048;
/// In window widths. A wider picture is drawn at under half its size, where bars need mipmaps against moiré.
const MUCH_REDUCED: f32 = 1.5;

/// A frame that has been uploaded.
#[derive(Clone, Copy)]
pub struct Uploaded {
    pub texture: TextureId,
    /// Of the frame, in pixels. The texture may be smaller.
    pub size: Vec2,
    pub timestamp: Duration,
}

/// The newest frame, ready to draw.
pub struct FrameTexture {
    /// Asks for one more picture, which will be shown at most so many pixels wide. While the window is hidden nothing
    /// is asked for, or converted.
    requests: Sender<u32>,
    shown_width: u32,
    pictures: Receiver<(ColorImage, Frame)>,
    current: Option<(TextureHandle, Frame)>,
}

impl FrameTexture {
    pub fn new(context: Context, frames: Receiver<Frame>) -> Self {
        let (requests, request_receiver) = bounded(1);
        let (sender, pictures) = bounded(1);
        thread::spawn(move || {
            let mut shown_width = MAX_SIDE;
            while let Some(picture) = next_picture(&frames, &request_receiver, shown_width) {
                let _ = sender.send(picture);
                context.request_repaint();
                let Ok(width) = request_receiver.recv() else { return };
                shown_width = width;
            }
        });
        Self { requests, shown_width: MAX_SIDE, pictures, current: None }
    }

    /// Uploads only when there is a new frame. `room` is the width that it may take, in points.
    pub fn latest(&mut self, context: &Context, room: f32) -> Option<Uploaded> {
        self.shown_width = (room * context.pixels_per_point()) as u32;
        if let Ok((picture, frame)) = self.pictures.try_recv() {
            let _ = self.requests.try_send(self.shown_width);
            let is_much_reduced = picture.width() as f32
                > context.content_rect().width() * context.pixels_per_point() * MUCH_REDUCED;
            let options =
                TextureOptions::LINEAR.with_mipmap_mode(is_much_reduced.then_some(TextureFilter::Linear));
            match &mut self.current {
                Some(current) => {
                    current.0.set(picture, options);
                    current.1 = frame;
                }
                None => self.current = Some((context.load_texture("preview", picture, options), frame)),
            }
        }
        self.current.as_ref().map(|(texture, frame)| Uploaded {
            texture: texture.id(),
            size: vec2(frame.width() as f32, frame.height() as f32),
            timestamp: frame.timestamp,
        })
    }

    /// Shows nothing until the next frame.
    pub fn clear(&mut self) {
        if self.pictures.try_recv().is_ok() {
            let _ = self.requests.try_send(self.shown_width);
        }
        self.current = None;
    }
}

/// Waits for a frame that converts. The worker reports those that do not.
fn next_picture(
    frames: &Receiver<Frame>,
    requests: &Receiver<u32>,
    shown_width: u32,
) -> Option<(ColorImage, Frame)> {
    loop {
        let frame = select! {
            recv(frames) -> frame => frame.ok()?,
            // No request comes before the last is answered, so this is the window closing.
            recv(requests) -> _ => return None,
        };
        if let Ok(Some(picture)) = contain(|| convert(&frame, shown_width)) {
            return Some((picture, frame));
        }
    }
}

fn convert(frame: &Frame, shown_width: u32) -> Option<ColorImage> {
    let pixel =
        |[red, green, blue, alpha]: [u8; 4]| Color32::from_rgba_premultiplied(red, green, blue, alpha);
    let ([width, height], pixels) = frame.preview(shown_width, pixel).ok()?;
    let picture = ColorImage::new([width as usize, height as usize], pixels);
    let reduction = width.max(height).div_ceil(MAX_SIDE);
    if reduction == 1 {
        return Some(picture);
    }
    let rgba = ImageBuffer::<Rgba<u8>, _>::from_raw(width, height, picture.as_raw())?;
    let small = imageops::thumbnail(&rgba, width.div_ceil(reduction), height.div_ceil(reduction));
    Some(ColorImage::from_rgba_premultiplied([small.width() as usize, small.height() as usize], &small))
}
