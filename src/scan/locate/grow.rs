//! Grows striped cells of like direction into regions.

use super::cells::{CELL, Grid};
use super::region::Region;
use crate::scan::Point;
use crate::scan::signal::least;

/// In squared grey levels per pixel. Below it, sensor noise sets the direction.
const MIN_ENERGY: f32 = 2.0;
/// The share of a cell's energy that must point one way.
const MIN_COHERENCE: f32 = 0.6;
/// The cosine of twice the 16° by which a cell may turn from its region: enough for a fan of perspective.
const MIN_ALIGNMENT: f32 = 0.85;
/// How much stronger or weaker than its region a cell may be, as a factor of energy.
const MAX_ENERGY_STEP: f32 = 16.0;
const MIN_CELLS: usize = 5;
/// In cells, across the bars.
const MIN_LENGTH: f32 = 4.0;
/// Rows with less than this share of the fullest row's cells are a tail along some rule or border.
const MIN_ROW_SHARE: f32 = 0.3;

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct Grower {
    /// Per cell, its unit direction and energy; zero once taken, or if it is not striped.
    open: Vec<(Point, f32)>,
    seeds: Vec<(f32, u32)>,
    members: Vec<(i32, i32)>,
    places: Vec<Point>,
    rows: Vec<u32>,
}

impl Grower {
    /// Appends the regions of one level, whose pixels are `scale` frame pixels wide.
    pub fn grow(&mut self, grid: &Grid, scale: f32, regions: &mut Vec<Region>) {
        self.open.clear();
        self.open.resize(grid.cells.len(), Default::default());
        self.seeds.clear();
        for (index, cell) in grid.cells.iter().enumerate() {
            if !cell.is_striped() {
                continue;
            }
            let (energy, direction) = (cell.energy(), cell.direction());
            let needed = (MIN_COHERENCE * energy).max(MIN_ENERGY);
            if direction.dot(direction) > needed * needed {
                let strength = direction.length();
                self.open[index] = (direction * (1.0 / strength), strength);
                self.seeds.push((strength * cell.stripiness(), index as u32));
            }
        }
        self.seeds.sort_unstable_by_key(|seed| std::cmp::Reverse(seed.0.to_bits()));
        for seed in 0..self.seeds.len() {
            let index = self.seeds[seed].1 as usize;
            if self.open[index].1 > 0.0 {
                let direction = self.flood(grid, index);
                if self.members.len() >= MIN_CELLS {
                    regions.extend(self.enclose(direction, scale));
                }
            }
        }
    }

    /// Collects a seed's members. Returns their summed direction.
    fn flood(&mut self, grid: &Grid, seed: usize) -> Point {
        let (mut direction, strength) = std::mem::take(&mut self.open[seed]);
        let mut gradients = strength.sqrt();
        self.members.clear();
        self.members.push(((seed % grid.columns) as i32, (seed / grid.columns) as i32));
        // A wide bar or space leaves a hole of one cell, which a leap across the bars clears.
        let across = halve_angle(direction) * 2.0;
        let leap = ((across.x + 2.5) as i32 - 2, (across.y + 2.5) as i32 - 2);
        let steps =
            [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1), leap, (-leap.0, -leap.1)];
        let (mut next, mut mean, mut typical) = (0, direction, strength);
        while let Some(&(x, y)) = self.members.get(next) {
            next += 1;
            if next.is_power_of_two() || next.is_multiple_of(16) {
                (mean, typical) = (direction.unit(), (gradients / self.members.len() as f32).powi(2));
            }
            for &(dx, dy) in &steps {
                let (x, y) = (x + dx, y + dy);
                if x as usize >= grid.columns || y as usize >= grid.rows {
                    continue;
                }
                let cell = &mut self.open[y as usize * grid.columns + x as usize];
                if cell.1 > 0.0
                    && cell.0.dot(mean) > MIN_ALIGNMENT
                    && cell.1 * MAX_ENERGY_STEP > typical
                    && cell.1 < typical * MAX_ENERGY_STEP
                {
                    let (unit, strength) = std::mem::take(cell);
                    direction = direction + unit;
                    gradients += strength.sqrt();
                    self.members.push((x, y));
                }
            }
        }
        direction
    }

    /// The parallelogram around the members, with two sides along the bars.
    fn enclose(&mut self, direction: Point, scale: f32) -> Option<Region> {
        let across = halve_angle(direction);
        let bars = across.perpendicular();
        self.places.clear();
        self.places.extend(self.members.iter().map(|&(x, y)| {
            let centre = Point::new(x as f32 + 0.5, y as f32 + 0.5);
            Point::new(centre.dot(across), centre.dot(bars))
        }));
        let (low, high) = bounds(&self.places, 0.0);
        if high.x - low.x + 1.0 < MIN_LENGTH {
            return None;
        }
        self.trim_tails(0.0);
        let shear = shear(&self.places);
        self.trim_tails(shear);
        let (low, high) = bounds(&self.places, shear);
        let size = high - low + Point::new(1.0, 1.0);
        if size.x < MIN_LENGTH {
            return None;
        }
        let (cell, middle) = (CELL as f32 * scale, low.lerp(high, 0.5));
        let along = across + bars * shear;
        Some(Region {
            centre: (along * middle.x + bars * middle.y) * cell,
            along: along.unit(),
            bars,
            length: size.x * cell * along.length(),
            height: size.y * cell,
            grain: scale,
            ..Region::default()
        })
    }

    fn trim_tails(&mut self, shear: f32) {
        let (low, high) = bounds(&self.places, shear);
        let row = |place: &Point| (place.y - shear * place.x - low.y + 0.5) as usize;
        self.rows.clear();
        self.rows.resize((high.y - low.y) as usize + 2, 0);
        for place in &self.places {
            self.rows[row(place)] += 1;
        }
        let enough = MIN_ROW_SHARE * self.rows.iter().copied().max().unwrap_or(0) as f32;
        self.places.retain(|place| self.rows[row(place)] as f32 >= enough);
    }
}

/// The unit vector at half a vector's angle.
fn halve_angle(doubled: Point) -> Point {
    let cosine = doubled.unit().x;
    Point::new((0.5 + 0.5 * cosine).max(0.0).sqrt(), (0.5 - 0.5 * cosine).max(0.0).sqrt().copysign(doubled.y))
}

/// How far a code's axis leans from the perpendicular of its bars, as perspective makes it. Only a long,
/// low region shows this reliably, and only there does it matter.
fn shear(places: &[Point]) -> f32 {
    let mean = places.iter().fold(Point::default(), |sum, &place| sum + place) * (1.0 / places.len() as f32);
    let moment = |term: fn(Point) -> f32| places.iter().map(|&place| term(place - mean)).sum::<f32>();
    let (xx, xy, yy) = (moment(|p| p.x * p.x) + 1e-3, moment(|p| p.x * p.y), moment(|p| p.y * p.y));
    let slope = xy / xx;
    let flatness = (yy - slope * xy) / xx;
    slope.clamp(-0.7, 0.7) * (1.3 - 1.5 * flatness).clamp(0.0, 1.0)
}

fn bounds(places: &[Point], shear: f32) -> (Point, Point) {
    let start = (Point::new(f32::MAX, f32::MAX), Point::new(f32::MIN, f32::MIN));
    places.iter().fold(start, |(low, high), place| {
        let (x, y) = (place.x, place.y - shear * place.x);
        (Point::new(least(x, low.x), least(y, low.y)), Point::new(-least(-x, -high.x), -least(-y, -high.y)))
    })
}
