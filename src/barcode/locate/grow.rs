//! Grows striped cells of like direction into regions.

use super::tensor::{CELL, Grid};
use crate::barcode::region::Region;
use crate::imaging::Point;
use crate::imaging::signal::{greatest, least};

/// In squared grey levels per pixel. Below it, sensor noise sets the direction.
const MIN_ENERGY: f32 = 2.0;
/// The share of a cell's energy that must point one way.
const MIN_COHERENCE: f32 = 0.6;
/// The cosine of twice the 16° by which a cell may turn from its region: enough for a fan of perspective.
const MIN_ALIGNMENT: f32 = 0.85;
/// How much stronger or weaker than its region a cell may be, as a factor of energy.
const MAX_ENERGY_STEP: f32 = 16.0;
const MIN_CELLS: usize = 5;
/// A sample of so many cells outlines a large region as well as all of them.
const MAX_PLACES: usize = 400;
/// In cells: the furthest that a region grows in one step.
const BORDER: usize = 2;
/// In cells, across the bars.
const MIN_LENGTH: f32 = 4.0;
/// Rows with less than this share of the fullest row's cells are a tail along some rule or border.
const MIN_ROW_SHARE: f32 = 0.3;

/// In cells: the smallest region that is searched for a stronger part. That part's gradients are so many times the mean.
const MIN_STRIPED_AREA: usize = 150;
const STRONG: f32 = 1.6;

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct Grower {
    /// Per cell, its unit direction and energy; zero once taken, or if it is not striped. A border of such
    /// cells spares the flood its bounds.
    open: Vec<(Point, f32)>,
    /// The length of a row of `open`.
    stride: usize,
    /// Each a strength in the high half and an index into `open` in the low half, so that they sort quickly.
    seeds: Vec<u64>,
    members: Vec<u32>,
    places: Vec<Point>,
    rows: Vec<u32>,
}

impl Grower {
    /// Appends the regions of one level, whose pixels are `scale` frame pixels wide. Each has a cell of `min_density`.
    pub fn grow(&mut self, grid: &Grid, scale: f32, min_density: f32, regions: &mut Vec<Region>) {
        let count = self.mark(grid, min_density);
        self.seeds[..count].sort_unstable();
        for rank in (0..count).rev() {
            let seed = self.seeds[rank];
            if self.open[seed as u32 as usize].1 > 0.0 {
                let direction = self.flood(seed as u32);
                if self.members.len() >= MIN_CELLS {
                    regions.extend(self.enclose(direction, grid, scale));
                }
                if let Some(direction) = self.keep_strong_members(grid) {
                    regions.extend(self.enclose(direction, grid, scale));
                }
            }
        }
    }

    /// Fills `open` and `seeds`, and counts the seeds. Which cells pass is as good as random, so nothing here branches
    /// on it.
    fn mark(&mut self, grid: &Grid, min_density: f32) -> usize {
        self.stride = grid.columns + 2 * BORDER;
        self.open.clear();
        self.open.resize(self.stride * (grid.rows + 2 * BORDER), Default::default());
        self.seeds.resize(self.seeds.len().max(grid.cells.len() + 1), 0);
        self.members.resize(grid.columns + 1, 0);
        let mut seeds = 0;
        for (y, row) in grid.cells.chunks_exact(grid.columns.max(1)).enumerate() {
            let mut striped = 0;
            for (x, cell) in (0..).zip(row) {
                self.members[striped] = x;
                striped += usize::from(cell.is_striped());
            }
            for &x in &self.members[..striped] {
                let (cell, index) = (&row[x as usize], (y + BORDER) * self.stride + x as usize + BORDER);
                let strength = cell.direction().length();
                let passes = strength > (MIN_COHERENCE * cell.energy()).max(MIN_ENERGY);
                let kept = f32::from(u8::from(passes));
                self.open[index] = (cell.direction() * (kept / (strength + f32::EPSILON)), kept * strength);
                self.seeds[seeds] = u64::from((strength * cell.stripiness()).to_bits()) << 32 | index as u64;
                seeds += usize::from(passes & (cell.density() >= min_density));
            }
        }
        seeds
    }

    /// Collects a seed's members. Returns their summed direction.
    fn flood(&mut self, seed: u32) -> Point {
        let (mut direction, strength) = std::mem::take(&mut self.open[seed as usize]);
        let mut gradients = strength.sqrt();
        self.members.clear();
        self.members.push(seed);
        // A wide bar or space leaves a hole of one cell, which a leap across the bars clears.
        let (across, row) = (halve_angle(direction) * BORDER as f32, self.stride as i32);
        let nearest = |cells: f32| (cells + BORDER as f32 + 0.5) as i32 - BORDER as i32;
        let leap = nearest(across.y) * row + nearest(across.x);
        let steps = [1, -1, row, -row, row + 1, row - 1, 1 - row, -1 - row, leap, -leap];
        let (mut next, mut mean, mut typical) = (0, direction, strength);
        while let Some(&member) = self.members.get(next) {
            next += 1;
            if next.is_power_of_two() || next.is_multiple_of(16) {
                (mean, typical) = (direction.unit(), (gradients / self.members.len() as f32).powi(2));
            }
            let mut aligned = 0u32;
            for (bit, &step) in steps.iter().enumerate() {
                let unit = self.open[member.wrapping_add_signed(step) as usize].0;
                aligned |= u32::from(unit.dot(mean) > MIN_ALIGNMENT) << bit;
            }
            while aligned != 0 {
                let neighbour = member.wrapping_add_signed(steps[aligned.trailing_zeros() as usize]);
                aligned &= aligned - 1;
                let cell = &mut self.open[neighbour as usize];
                if cell.1 * MAX_ENERGY_STEP > typical && cell.1 < typical * MAX_ENERGY_STEP {
                    let (unit, strength) = std::mem::take(cell);
                    direction = direction + unit;
                    gradients += strength.sqrt();
                    self.members.push(neighbour);
                }
            }
        }
        direction
    }

    /// A code on a screen lies among weaker stripes of about its own direction, and its region grows into them. So
    /// if a large region has a much stronger part, this drops the other members, and returns that part's direction.
    fn keep_strong_members(&mut self, grid: &Grid) -> Option<Point> {
        let (count, stride) = (self.members.len(), self.stride);
        if count < MIN_STRIPED_AREA.max(grid.cells.len() / 8) {
            return None;
        }
        let direction = |member: &u32| {
            let (x, y) = (*member as usize % stride - BORDER, *member as usize / stride - BORDER);
            grid.cells[y * grid.columns + x].direction()
        };
        let typical =
            self.members.iter().map(|member| direction(member).length().sqrt()).sum::<f32>() / count as f32;
        self.members.retain(|member| direction(member).length().sqrt() > STRONG * typical);
        let sum = self.members.iter().fold(Point::default(), |sum, member| sum + direction(member).unit());
        (self.members.len() >= 4 * MIN_CELLS).then_some(sum)
    }

    /// The parallelogram around the members, with two sides along the bars.
    fn enclose(&mut self, direction: Point, grid: &Grid, scale: f32) -> Option<Region> {
        let sampling = self.members.len().div_ceil(MAX_PLACES) | 1;
        let across = halve_angle(direction);
        let bars = across.perpendicular();
        self.places.clear();
        self.places.extend(self.members.iter().step_by(sampling).map(|&member| {
            let (x, y) = (
                member % self.stride as u32 + grid.left as u32,
                member / self.stride as u32 + grid.top as u32,
            );
            let centre = Point::new(x as f32 + 0.5 - BORDER as f32, y as f32 + 0.5 - BORDER as f32);
            Point::new(centre.dot(across), centre.dot(bars))
        }));
        let (low, high) = bounds(&self.places, 0.0);
        if high.x - low.x + 1.0 < MIN_LENGTH {
            return None;
        }
        self.trim_tails(0.0, (low, high));
        let shear = shear(&self.places);
        self.trim_tails(shear, bounds(&self.places, shear));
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
            level_scale: scale,
            fill: (self.places.len() * sampling) as f32 / (size.x * size.y),
            ..Region::default()
        })
    }

    fn trim_tails(&mut self, shear: f32, (low, high): (Point, Point)) {
        let row = |place: &Point| (place.y - shear * place.x - low.y + 0.5) as i32 as usize;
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
        (Point::new(least(x, low.x), least(y, low.y)), Point::new(greatest(x, high.x), greatest(y, high.y)))
    })
}
