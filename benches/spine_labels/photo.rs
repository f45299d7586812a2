//! A generated photo and its truth.

use std::fs;
use std::path::{Path, PathBuf};

use barlens::{GrayImage, Point};
use serde::Deserialize;

/// Clockwise from the top left.
pub type Corners = [[f32; 2]; 4];

#[derive(Deserialize)]
pub struct Photo {
    #[serde(skip)]
    pub path: PathBuf,
    pub books: Vec<Shelved>,
    pub list: Vec<String>,
}

#[derive(Deserialize)]
pub struct Shelved {
    pub outline: Corners,
    pub label: Option<Corners>,
    /// All that its label says, and the part of that which a shelf list has.
    pub printed: String,
    pub call_number: String,
    pub is_latin: bool,
    /// No character of its label is covered, round the spine, or near the picture's edge.
    pub is_whole: bool,
    pub is_in_view: bool,
    pub is_pamphlet: bool,
    pub row: i32,
}

pub fn all_in(folder: &Path) -> Vec<Photo> {
    let paths = (0..).map(|number| folder.join(format!("{number}.png")));
    let photo = |path: PathBuf| {
        let truth = fs::read(path.with_extension("json")).ok()?;
        Some(Photo { path, ..serde_json::from_slice(&truth).expect("the truth is damaged") })
    };
    let photos: Vec<Photo> = paths.map_while(photo).collect();
    assert!(!photos.is_empty(), "there are no photos in {}", folder.display());
    photos
}

impl Photo {
    pub fn grey(&self) -> GrayImage {
        image::open(&self.path).expect("a photo is damaged").into_luma8()
    }

    /// The book whose spine is at a place.
    pub fn book_at(&self, point: Point) -> Option<usize> {
        self.books.iter().rposition(|book| holds(&book.outline, point, 0.0))
    }

    /// The book whose label is at a place.
    pub fn label_at(&self, point: Point) -> Option<&Shelved> {
        self.books.iter().rfind(|book| book.label.is_some_and(|label| holds(&label, point, 2.0)))
    }
}

pub fn centre(corners: &[Point; 4]) -> Point {
    (corners[0] + corners[1] + corners[2] + corners[3]) * 0.25
}

fn holds(corners: &Corners, point: Point, margin: f32) -> bool {
    (0..4).all(|side| {
        let ([x0, y0], [x1, y1]) = (corners[side], corners[(side + 1) % 4]);
        (x1 - x0) * (point.y - y0) - (y1 - y0) * (point.x - x0) >= -margin * (x1 - x0).hypot(y1 - y0)
    })
}
