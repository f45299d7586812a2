//! The covers that are on screen, as textures.

use std::collections::HashMap;

use eframe::egui::{ColorImage, Context, Image, Rect, TextureFilter, TextureHandle, TextureOptions, Ui};
use image::RgbaImage;

use crate::session::Session;

/// Many screens of rows. Past this the textures are dropped, and read again from the database.
const MOST_KEPT: usize = 300;

/// By ISBN.
#[derive(Default)]
pub struct Covers(HashMap<String, Option<TextureHandle>>);

impl Covers {
    pub fn set(&mut self, context: &Context, isbn: String, picture: Option<RgbaImage>) {
        if self.0.len() >= MOST_KEPT {
            self.forget();
        }
        let texture = picture.map(|picture| {
            let size = [picture.width(), picture.height()].map(|side| side as usize);
            let options = TextureOptions::LINEAR.with_mipmap_mode(Some(TextureFilter::Linear));
            context.load_texture(&isbn, ColorImage::from_rgba_unmultiplied(size, &picture), options)
        });
        self.0.insert(isbn, texture);
    }

    pub fn forget(&mut self) {
        self.0.clear();
    }

    pub fn get(
        &mut self,
        context: &Context,
        isbn: Option<&str>,
        session: &mut Session,
    ) -> Option<TextureHandle> {
        let isbn = isbn.filter(|&isbn| session.list().titles().contains_key(isbn))?;
        if !self.0.contains_key(isbn) {
            self.set(context, isbn.to_owned(), session.cover(isbn));
        }
        self.0[isbn].clone()
    }
}

/// As large as fits, in the middle of the room.
pub fn paint(ui: &Ui, cover: &TextureHandle, room: Rect) {
    let size = cover.size_vec2() * (room.size() / cover.size_vec2()).min_elem();
    Image::new(cover).corner_radius(2).paint_at(ui, Rect::from_center_size(room.center(), size));
}
