//! Two locators of Fawzi's survey, from which nothing reads. They are there to be compared with the others.

pub mod bottom_hat;
pub mod dct;

use image::GrayImage;
use imageproc::contours::{BorderType, find_contours};
use imageproc::geometry::{contour_area, min_area_rect};

use crate::imaging::{Point, Quad};

/// A region counts if it has this share of the largest one's area.
const LEAST_SHARE: f64 = 0.25;
const MOST_REGIONS: usize = 8;

/// The least rectangles around a mask's largest white regions, the largest first. One of its pixels has `scale` a side.
fn outlines(mask: &GrayImage, scale: f32) -> Vec<Quad> {
    // The contours of regions that touch the picture's edge are not found without a border.
    let mut framed = GrayImage::new(mask.width() + 2, mask.height() + 2);
    image::imageops::replace(&mut framed, mask, 1, 1);
    let contours = find_contours::<i32>(&framed).into_iter().filter(|it| it.border_type == BorderType::Outer);
    let mut regions: Vec<_> = contours.map(|it| (contour_area(&it.points), it.points)).collect();
    regions.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = regions.first().map_or(0.0, |largest| LEAST_SHARE * largest.0).max(1.0);
    let in_picture = |corner: imageproc::point::Point<i32>| {
        Point::new(corner.x as f32 - 0.5, corner.y as f32 - 0.5) * scale
    };
    let large = regions.iter().take(MOST_REGIONS).filter(|region| region.0 >= least);
    large.map(|(_, points)| min_area_rect(points).map(in_picture)).collect()
}
