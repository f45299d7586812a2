//! Turns frames into the preview's texture, on a thread of its own so that the window never waits.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use crossbeam_channel::{Receiver, Sender, bounded, select};
use eframe::egui::{
    ColorImage, Context, TextureFilter, TextureHandle, TextureId, TextureOptions, Vec2, vec2,
};
use image::imageops;

use crate::source::Frame;

/// In pixels. Every graphics card takes a texture of this size, and few windows are larger.
const MAX_SIDE: u32 = 2048;

/// The newest frame, ready to draw.
pub struct FrameTexture {
    /// Asks for one more picture. While the window is hidden nothing is asked for, or converted.
    requests: Sender<()>,
    pictures: Receiver<(ColorImage, Vec2)>,
    current: Option<(TextureHandle, Vec2)>,
}

impl FrameTexture {
    pub fn new(context: Context, frames: Receiver<Frame>) -> Self {
        let (requests, request_receiver) = bounded(1);
        let (sender, pictures) = bounded(1);
        thread::spawn(move || {
            while let Some(picture) = next_picture(&frames, &request_receiver) {
                let _ = sender.send(picture);
                context.request_repaint();
                if request_receiver.recv().is_err() {
                    return;
                }
            }
        });
        Self { requests, pictures, current: None }
    }

    /// The texture, and the size of its frame in pixels. Uploads only when there is a new frame.
    pub fn latest(&mut self, context: &Context) -> Option<(TextureId, Vec2)> {
        if let Ok((picture, size)) = self.pictures.try_recv() {
            let _ = self.requests.try_send(());
            // Without mipmaps, bars drawn at under half their size turn into moiré.
            let is_much_reduced =
                picture.width() as f32 > context.content_rect().width() * context.pixels_per_point() * 1.5;
            let options =
                TextureOptions::LINEAR.with_mipmap_mode(is_much_reduced.then_some(TextureFilter::Linear));
            match &mut self.current {
                Some(current) => {
                    current.0.set(picture, options);
                    current.1 = size;
                }
                None => self.current = Some((context.load_texture("preview", picture, options), size)),
            }
        }
        self.current.as_ref().map(|(texture, size)| (texture.id(), *size))
    }

    /// Shows nothing until the next frame.
    pub fn clear(&mut self) {
        if self.pictures.try_recv().is_ok() {
            let _ = self.requests.try_send(());
        }
        self.current = None;
    }
}

/// Waits for a frame that converts. The worker reports those that do not.
fn next_picture(frames: &Receiver<Frame>, requests: &Receiver<()>) -> Option<(ColorImage, Vec2)> {
    loop {
        let frame = select! {
            recv(frames) -> frame => frame.ok()?,
            // No request comes before the last is answered, so this is the window closing.
            recv(requests) -> _ => return None,
        };
        if let Ok(Some(picture)) = catch_unwind(AssertUnwindSafe(|| convert(&frame))) {
            return Some((picture, vec2(frame.width() as f32, frame.height() as f32)));
        }
    }
}

fn convert(frame: &Frame) -> Option<ColorImage> {
    let mut rgba = frame.rgba().ok()?;
    let reduction = frame.width().max(frame.height()).div_ceil(MAX_SIDE);
    if reduction > 1 {
        rgba =
            imageops::thumbnail(&rgba, frame.width().div_ceil(reduction), frame.height().div_ceil(reduction));
    }
    Some(ColorImage::from_rgba_premultiplied([rgba.width() as usize, rgba.height() as usize], &rgba))
}
