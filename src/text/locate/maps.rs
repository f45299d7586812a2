//! The maps of the network that finds lines. `training/locator.py` defines them.

use std::sync::LazyLock;

use crate::imaging::Point;
use crate::imaging::pyramid::Pyramid;
use crate::text::network::{CELL, GAIN, Patch, Tensor, UNet, Workspace, logistic};

static NETWORK: LazyLock<UNet> =
    LazyLock::new(|| UNet::of(include_bytes!("../../../assets/networks/locator.weights")));

// The channels of the maps.
const LABEL: usize = 0;
const PRINT: usize = 1;
const DIGITS: usize = 2;
const LINK: usize = 3;
const TURNED: usize = 4;
const OFFSET: usize = 5;
const SIZE: usize = 7;
const LEAN: usize = 8;
const ENDS: usize = 9;
/// In pixels. The height of a capital where `SIZE` is zero, and at which the network does best.
pub const BEST_CAP: f32 = 12.0;

/// What is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sought {
    /// The lines of spine labels.
    Labels,
    /// Any line of a label, a page or a cover.
    Print,
    /// The numbers in such lines.
    Numbers,
}

impl Sought {
    fn odds(self, cell: &[f32]) -> f32 {
        match self {
            Self::Labels => cell[LABEL],
            Self::Print => cell[PRINT],
            Self::Numbers => cell[PRINT].min(cell[DIGITS]),
        }
    }
}

/// What the network says about a patch of the picture.
pub struct Maps {
    cells: Tensor,
    pub patch: Patch,
}

/// What one cell says about the line that it lies on. Lengths are in frame pixels.
#[derive(Clone, Copy, Debug)]
pub struct Vote {
    pub probability: f32,
    /// The nearest point of the line's axis.
    pub point: Point,
    /// The height of a capital.
    pub cap: f32,
    /// The probability that the line runs up or down.
    pub turned: f32,
    /// In radians, clockwise.
    pub lean: f32,
    /// To the left (or upper) end and to the other. Anything past two capitals' heights is given as that.
    pub ends: [f32; 2],
}

impl Maps {
    pub fn of(pyramid: &Pyramid, patch: Patch, workspace: &mut Workspace) -> Self {
        Self { cells: NETWORK.maps(pyramid, patch, workspace), patch }
    }

    /// None unless the log-odds of what is sought are at least `least`.
    pub fn vote(&self, (x, y): (usize, usize), sought: Sought, least: f32) -> Option<Vote> {
        let cell = self.cells.cell(x, y);
        (sought.odds(cell) >= least).then(|| {
            let cap = BEST_CAP * (cell[SIZE] / GAIN).clamp(-1.5, 1.5).exp() * self.patch.scale();
            let place = Point::new(x as f32 + 0.5 + cell[OFFSET], y as f32 + 0.5 + cell[OFFSET + 1]);
            Vote {
                probability: logistic(sought.odds(cell)),
                point: self.patch.to_frame(place * CELL as f32),
                cap,
                turned: logistic(cell[TURNED]),
                lean: cell[LEAN] / GAIN + self.patch.right.y.atan2(self.patch.right.x),
                ends: [cell[ENDS] * cap, cell[ENDS + 1] * cap],
            }
        })
    }

    /// The probability that a point of the frame is on such a line.
    pub fn line_at(&self, point: Point, sought: Sought) -> f32 {
        self.at(point, |cell| sought.odds(cell))
    }

    /// The probability that a point of the frame is between two lines that belong together.
    pub fn link_at(&self, point: Point) -> f32 {
        self.at(point, |cell| cell[LINK])
    }

    fn at(&self, point: Point, odds: impl Fn(&[f32]) -> f32) -> f32 {
        self.patch.cell_at(point).map_or(0.0, |(x, y)| logistic(odds(self.cells.cell(x, y))))
    }
}
