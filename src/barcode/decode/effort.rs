//! What each effort tries on a region, in order.

use crate::barcode::Effort;
use crate::barcode::locate;
use crate::barcode::profile::rows::RowWindow;
use crate::barcode::region::Region;
use crate::imaging::pyramid::Pyramid;

/// Heights from the centre outwards, as shares of the region's.
const HEIGHTS: [f32; 17] =
    [0.0, 0.2, -0.2, 0.38, -0.38, 0.1, -0.1, 0.29, -0.29, 0.46, -0.46, 0.15, -0.15, 0.42, -0.42, 0.53, -0.53];

const WINDOWS: [RowWindow; 10] = [
    RowWindow::mean(0.0, 0.4, 14),
    RowWindow::mean(0.27, 0.18, 8),
    RowWindow::mean(-0.27, 0.18, 8),
    RowWindow { median: true, ..RowWindow::mean(0.0, 0.45, 16) },
    RowWindow::mean(0.0, 0.5, 40),
    RowWindow::mean(0.42, 0.07, 5),
    RowWindow::mean(-0.42, 0.07, 5),
    RowWindow::mean(0.0, 0.1, 6),
    RowWindow::mean(0.14, 0.06, 4),
    RowWindow::mean(-0.14, 0.06, 4),
];

/// The most work that one picture gets.
pub struct Limits {
    /// The heights of the lines that every region gets, and of those that come with the slow decoders.
    pub first_lines: &'static [f32],
    pub later_lines: &'static [f32],
    /// Slopes, against the region's axis, at which the first lines are tried again.
    pub tilts: &'static [f32],
    pub windows: &'static [RowWindow],
    /// For the model's search: see [`crate::barcode::fit::SearchParams`].
    pub extents: usize,
    pub warps: usize,
    pub fits: usize,
    pub min_score: f32,
    pub max_residual: f32,
    /// Whether the first search also tries motion blur, erased digits, and more extents for a book.
    pub exhaustive: bool,
    /// The search's budget for one region and for the picture.
    pub region_budget: u32,
    pub budget: u32,
    /// What one code in each frame of a feed may spend on top, while it is newly in view and unread.
    pub bonus: u32,
    /// A larger picture is located at full size only where half size shows fine stripes. Even a code of one pixel
    /// per module shows there by its wide bars, unless it is very low.
    full_size_pixels: f32,
    /// Whether the locator keeps what is seldom a code.
    pub keeps_clutter: bool,
    /// A region that may be text needs this score for the slow decoders. A plain EAN scores over 100,000.
    pub min_doubtful_score: f32,
    /// The most regions that get the fast decoders, and that get the slow ones.
    pub regions: usize,
    pub hard_regions: usize,
    /// How many regions over the same bars get the slow decoders. Each level of the pyramid frames them differently.
    pub repeats: usize,
    /// A region whose far rows correlate less is most likely text, and gets one line.
    min_far_correlation: f32,
    /// What a region needs for the slow decoders: a correlation of its rows, edges, and the score of an extent.
    min_correlation: f32,
    min_edges: usize,
    pub min_extent_score: f32,
    /// The limits of the slow tries on a region that may be text.
    pub if_doubtful: Option<&'static Limits>,
}

const BRIEF: Limits = Limits {
    first_lines: HEIGHTS.split_at(3).0,
    later_lines: HEIGHTS.split_at(7).0.split_at(3).1,
    tilts: &[],
    windows: WINDOWS.split_at(3).0,
    extents: 2,
    warps: 1,
    fits: 3,
    min_score: 3.0,
    max_residual: 0.44,
    exhaustive: false,
    region_budget: 500,
    budget: 600,
    bonus: 600,
    full_size_pixels: 200_000.0,
    keeps_clutter: false,
    min_doubtful_score: 20_000.0,
    regions: 200,
    hard_regions: 40,
    repeats: 1,
    min_far_correlation: 0.6,
    min_correlation: 0.75,
    min_edges: 14,
    min_extent_score: 3.0,
    if_doubtful: None,
};

/// For a region that may be text, at either effort.
const DOUBTFUL: Limits = Limits { region_budget: 160, ..BRIEF };
const LIVE: Limits = Limits { if_doubtful: Some(&DOUBTFUL), ..BRIEF };

const MAX: Limits = Limits {
    later_lines: HEIGHTS.split_at(3).1,
    tilts: &[0.06, -0.06, 0.14, -0.14, 0.25, -0.25],
    windows: &WINDOWS,
    extents: 4,
    warps: 8,
    fits: 8,
    min_score: 2.3,
    max_residual: f32::MAX,
    exhaustive: true,
    region_budget: 5500,
    budget: 7500,
    full_size_pixels: f32::MAX,
    keeps_clutter: true,
    min_doubtful_score: locate::MIN_SCORE,
    regions: 3000,
    hard_regions: 300,
    repeats: 2,
    min_far_correlation: 0.0,
    min_correlation: 0.55,
    min_edges: 10,
    min_extent_score: 1.0,
    if_doubtful: Some(&DOUBTFUL),
    ..BRIEF
};

impl Limits {
    pub fn is_coarse_to_fine(&self, pyramid: &Pyramid) -> bool {
        pyramid.size().x * pyramid.size().y > self.full_size_pixels && pyramid.levels() > 1
    }

    pub fn is_promising(&self, region: &Region) -> bool {
        /// Blur widens the runs that set the distance of the far rows, so those miss a low label. Its lines are still more
        /// alike than those through text: this correlation of near rows makes up for one of far rows down to this.
        const LOW_LABEL: (f32, f32) = (0.98, 0.4);
        let is_low_label = region.row_correlation > LOW_LABEL.0 && region.far_row_correlation > LOW_LABEL.1;
        (region.row_correlation.min(region.far_row_correlation) >= self.min_correlation || is_low_label)
            && region.edges >= self.min_edges
    }

    pub fn is_text(&self, region: &Region) -> bool {
        region.far_row_correlation < self.min_far_correlation && !self.is_promising(region)
    }

    pub fn of(effort: Effort) -> &'static Self {
        match effort {
            Effort::Live => &LIVE,
            Effort::Max => &MAX,
        }
    }
}
