//! The stored pictures that are on screen, as textures.

use std::collections::HashMap;

use eframe::egui::{ColorImage, Context, Image, TextureFilter, TextureHandle, TextureOptions, Ui, Vec2};

use crate::lists::store::decode_picture;
use crate::lists::{OpenList, Spot};

/// In books: several shelves. Past this the textures are dropped, and read again from the database.
const MOST_KEPT: usize = 600;
/// In pixels. A colleague's file may hold anything.
const LARGEST_SIDE: u32 = 1024;

#[derive(Clone)]
pub struct Textures {
    pub spine: TextureHandle,
    pub label: TextureHandle,
}

#[derive(Default)]
pub struct Gallery {
    books: HashMap<Spot, (Basis, Option<Textures>)>,
}

/// What pictures were read from: the list's generation, and the scans of their spot.
type Basis = (u64, Option<[usize; 2]>);

impl Gallery {
    pub fn get(&mut self, context: &Context, list: &OpenList, spot: Spot) -> Option<Textures> {
        let basis = (list.generation(), list.walks().at(spot));
        if self.books.get(&spot).is_none_or(|known| known.0 != basis) {
            if self.books.len() >= MOST_KEPT {
                self.books.clear();
            }
            let textures = list.pictures(spot).and_then(|it| {
                Some(Textures { spine: texture(context, &it.spine)?, label: texture(context, &it.label)? })
            });
            self.books.insert(spot, (basis, textures));
        }
        self.books[&spot].1.clone()
    }
}

fn texture(context: &Context, jpeg: &[u8]) -> Option<TextureHandle> {
    let picture = decode_picture(jpeg, LARGEST_SIDE)?.into_rgb8();
    let image = ColorImage::from_rgb([picture.width(), picture.height()].map(|side| side as usize), &picture);
    Some(context.load_texture(
        "book",
        image,
        TextureOptions::LINEAR.with_mipmap_mode(Some(TextureFilter::Linear)),
    ))
}

/// As large as fits.
pub fn show(ui: &mut Ui, texture: &TextureHandle, room: Vec2, description: &str) {
    let size = texture.size_vec2() * (room / texture.size_vec2()).min_elem().max(0.0);
    ui.add(Image::new(texture).fit_to_exact_size(size).corner_radius(2).alt_text(description));
}
