//! A turned and scaled rectangle of the picture, as rxing is shown it.

use image::GrayImage;

use crate::imaging::geometry::contains;
use crate::imaging::line::Line;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::zeroed;
use crate::imaging::{Point, Quad};

/// In the view's pixels: blank paper on every side, as the quiet zone of a tightly cropped code.
const PADDING: usize = 12;

#[derive(Clone, Copy)]
pub struct View {
    centre: Point,
    /// The unit vector that points to the view's right.
    right: Point,
    /// The width and height of what is of interest, in the picture's pixels.
    size: Point,
    /// How much more is shown on each side, in the picture's pixels.
    margin: f32,
    /// The picture's pixels per pixel of the view.
    step: f32,
    inverted: bool,
    thresholded: bool,
}

impl View {
    pub fn new(centre: Point, right: Point, size: Point, margin: f32) -> Self {
        Self { centre, right, size, margin, step: 1.0, inverted: false, thresholded: false }
    }

    pub fn whole(size: Point) -> Self {
        Self::new(size * 0.5, Point::new(1.0, 0.0), size, 0.0)
    }

    /// Scaled no more than is needed to bring the longer side between these lengths.
    pub fn sized(self, least: f32, most: f32) -> Self {
        let side = self.size.x.max(self.size.y);
        Self { step: side / side.clamp(least, most), ..self }
    }

    pub fn zoomed(self, factor: f32) -> Self {
        Self { step: self.step / factor, ..self }
    }

    /// A quarter turn further.
    pub fn turned(self) -> Self {
        Self { right: self.right.perpendicular(), size: Point::new(self.size.y, self.size.x), ..self }
    }

    /// In black and white, cut at the mean of a wide neighbourhood. Its modules may then be of any size.
    pub fn thresholded(self) -> Self {
        Self { thresholded: true, ..self }
    }

    /// With light and dark swapped.
    pub fn inverted(self) -> Self {
        Self { inverted: !self.inverted, ..self }
    }

    /// The corners of what is of interest, starting along a longer side.
    pub fn outline(&self) -> Quad {
        let (across, down) =
            (self.right * (self.size.x / 2.0), self.right.perpendicular() * (self.size.y / 2.0));
        let (long, short) = if self.size.x >= self.size.y { (across, down) } else { (down, across * -1.0) };
        [
            self.centre - long - short,
            self.centre + long - short,
            self.centre + long + short,
            self.centre - long + short,
        ]
    }

    /// A patch's outline, for a code of which only a point in the view is known, if that is inside it.
    /// The whole picture, which alone has no margin, says nothing of where a code is.
    pub fn stand_in_outline(&self, point: Point) -> Option<Quad> {
        Some(self.outline()).filter(|outline| self.margin > 0.0 && contains(outline, self.in_picture(point)))
    }

    fn dimensions(&self) -> [usize; 2] {
        [self.size.x, self.size.y]
            .map(|side| ((side + 2.0 * self.margin) / self.step).ceil() as usize + 2 * PADDING)
    }

    fn middle(&self) -> Point {
        let [width, height] = self.dimensions();
        Point::new(width as f32, height as f32) * 0.5
    }

    /// Where a point of the view lies in the picture.
    pub fn in_picture(&self, point: Point) -> Point {
        let offset = (point - self.middle()) * self.step;
        self.centre + self.right * offset.x + self.right.perpendicular() * offset.y
    }

    fn in_view(&self, point: Point) -> Point {
        let offset = (point - self.centre) * self.step.recip();
        self.middle() + Point::new(offset.dot(self.right), offset.dot(self.right.perpendicular()))
    }

    /// The view's pixels. What lies outside the picture is as light as the lightest inside.
    pub fn render(&self, pyramid: &Pyramid) -> GrayImage {
        let [width, height] = self.dimensions();
        let (plane, step) = (pyramid.for_step(self.step), self.right * self.step);
        let (mut pixels, mut samples) = (vec![0; width * height], Vec::new());
        let neighbourhood = pyramid.for_step(self.size.x.min(self.size.y) / 3.0);
        // The part of each row that shows the picture.
        let mut shown = vec![0..0; height];
        let (sign, offset) = if self.inverted { (-1.0, 255.5) } else { (1.0, 0.5) };
        for y in PADDING..height - PADDING {
            let from = self.in_picture(Point::new(PADDING as f32 + 0.5, y as f32 + 0.5));
            let whole = Line { from, step, count: width - 2 * PADDING };
            let (line, _) = whole.clipped(pyramid.size());
            if line.count > 0 {
                let start =
                    PADDING + (whole.index_of(line.from).round() as usize).min(whole.count - line.count);
                shown[y] = start..start + line.count;
                plane.accumulate(line.from, step, sign, zeroed(&mut samples, line.count));
                if self.thresholded {
                    neighbourhood.accumulate(line.from, step, -sign, &mut samples);
                    samples
                        .iter_mut()
                        .for_each(|sample| *sample = if *sample > 0.0 { 255.0 } else { -255.0 });
                }
                for (pixel, sample) in pixels[y * width..][shown[y].clone()].iter_mut().zip(&samples) {
                    *pixel = (sample + offset) as u8;
                }
            }
        }
        let paper = pixels.iter().copied().fold(0, u8::max);
        for (row, shown) in pixels.chunks_exact_mut(width).zip(shown) {
            row[..shown.start].fill(paper);
            row[shown.end..].fill(paper);
        }
        GrayImage::from_raw(width as u32, height as u32, pixels).expect("one byte per pixel")
    }

    /// Covers a part of the picture with paper in the rendered view.
    pub fn paint_out(&self, rendered: &mut GrayImage, corners: &Quad) {
        let (corners, paper) = (corners.map(|corner| self.in_view(corner)), rendered[(0, 0)]);
        let span = |values: [f32; 4], length: u32| {
            let [least, most] = [f32::min, f32::max].map(|pick| values.into_iter().fold(values[0], pick));
            least as u32..(most.ceil() as u32).min(length)
        };
        for y in span(corners.map(|corner| corner.y), rendered.height()) {
            for x in span(corners.map(|corner| corner.x), rendered.width()) {
                if contains(&corners, Point::new(x as f32 + 0.5, y as f32 + 0.5)) {
                    rendered[(x, y)] = paper;
                }
            }
        }
    }
}
