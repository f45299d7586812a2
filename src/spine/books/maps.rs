//! The maps of the network that finds books. `training/finder.py` defines them.

use std::sync::LazyLock;

use crate::imaging::Point;
use crate::imaging::pyramid::Pyramid;
use crate::text::network::{CELL, GAIN, Patch, Tensor, UNet, Workspace, logistic};

static NETWORK: LazyLock<UNet> =
    LazyLock::new(|| UNet::of(include_bytes!("../../../assets/networks/finder.weights")));

// The channels of the maps.
const RIDGE: usize = 0;
const LABEL: usize = 1;
const OFFSET: usize = 2;
const THICKNESS: usize = 3;
const LEAN: usize = 4;
const CAP: usize = 5;
const FOOT: usize = 6;
/// In pixels: what `THICKNESS` and `CAP` are relative to, and the unit of `FOOT`.
pub const BEST_THICKNESS: f32 = 20.0;
const USUAL_CAP: f32 = 3.0;
const FOOT_UNIT: f32 = 32.0;
/// The log-odds from which a cell votes.
const LEAST_ODDS: f32 = -1.1;

/// What the network says about the whole picture at one size.
pub struct BookMaps {
    cells: Tensor,
    pub patch: Patch,
}

/// What a cell says about the spine that it lies on. Lengths are in frame pixels.
#[derive(Clone, Copy, Debug)]
pub struct Vote {
    pub probability: f32,
    /// On the spine's axis, level with the cell.
    pub point: Point,
    pub thickness: f32,
    /// How far the axis goes to the right for each pixel down.
    pub lean: f32,
    /// The height of the labels' capitals.
    pub cap: f32,
    /// Down to the spine's foot, if that is near.
    pub to_foot: f32,
}

impl BookMaps {
    pub fn of(pyramid: &Pyramid, scale: f32, workspace: &mut Workspace) -> Self {
        let patch = Patch::whole(pyramid.size(), scale);
        Self { cells: NETWORK.maps(pyramid, patch, workspace), patch }
    }

    /// A cell's side, in frame pixels.
    pub fn cell(&self) -> f32 {
        CELL as f32 * self.patch.scale()
    }

    /// The votes of one row of cells.
    pub fn votes(&self, y: usize) -> Vec<Vote> {
        let scale = self.patch.scale();
        let size = |value: f32| (value / GAIN).clamp(-2.5, 2.5).exp() * scale;
        let cells = (0..self.patch.cells().0).map(|x| (x, self.cells.cell(x, y)));
        let vote = |(x, cell): (usize, &[f32])| Vote {
            probability: logistic(cell[RIDGE]),
            point: Point::new(x as f32 + 0.5 + cell[OFFSET], y as f32 + 0.5) * self.cell(),
            thickness: BEST_THICKNESS * size(cell[THICKNESS]),
            lean: cell[LEAN] / GAIN,
            cap: USUAL_CAP * size(cell[CAP]),
            to_foot: cell[FOOT] * FOOT_UNIT * scale,
        };
        cells.filter(|(_, cell)| cell[RIDGE] > LEAST_ODDS).map(vote).collect()
    }

    /// The probability that a point of the frame is on the middle of a spine.
    pub fn ridge_at(&self, point: Point) -> f32 {
        self.at(point, RIDGE)
    }

    /// The probability that a point of the frame is on a call number.
    pub fn label_at(&self, point: Point) -> f32 {
        self.at(point, LABEL)
    }

    fn at(&self, point: Point, map: usize) -> f32 {
        self.patch.cell_at(point).map_or(0.0, |(x, y)| logistic(self.cells.cell(x, y)[map]))
    }
}
