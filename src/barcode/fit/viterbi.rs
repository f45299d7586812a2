//! A first estimate of a code's characters, by a Viterbi search in which each may shift a little.
//!
//! The shifts take up what the hypothesis got wrong: the ends, perspective and curves. They are the lanes
//! of every vector here, so one pass costs little more than a search without them.

use multiversion::multiversion;

use super::alphabet::{OVERHANG, PER_MODULE, Printing};
use super::extent::NormalisedProfile;
use super::layout::{Codewords, Layout, MAX_SLOTS};
use super::templates::{
    self, CLASSES, EMPHASIS, LEVEL_GAIN, Overlaps, Templates, kernel, overlaps, pre_emphasis_transposed,
    smooth, templates,
};
use crate::imaging::lanes;
use crate::imaging::signal::{
    add_scaled, convolve, dot, greatest, least, mean, pre_emphasis, std_dev, zeroed,
};

/// Shifts of −8 to 7 samples: four modules either way.
const SHIFTS: usize = 16;
const NO_SHIFT: usize = SHIFTS / 2;
/// Samples on each side of the code: room for the shifts and the blur.
const BORDER: usize = NO_SHIFT + templates::BORDER;
/// More samples than any pattern has. A power of two, which spares the inner loop its bounds check.
const REACH: usize = 64;
/// What a shift of one sample between neighbours costs, in samples of typical signal.
const SHIFT_COST: f32 = 0.3;
/// What a shift of an end costs, per squared sample, in the same unit.
const END_COST: f32 = 0.01;
/// In the same unit: how far the error may run ahead of the limit before a search is given up.
const GRACE: f32 = 50.0;
pub const NEVER: f32 = 1e9;

type Lanes = lanes::Lanes<SHIFTS>;
const BARRED: Lanes = lanes::Lanes([NEVER; SHIFTS]);

/// One way of laying a code over an extent.
#[derive(Clone, Copy, Debug)]
pub struct Hypothesis {
    pub layout: Layout,
    pub reversed: bool,
    /// An index into the blur widths.
    pub blur: usize,
    /// How far the middle of the code is from the middle of the extent, as a share of half the extent, and how
    /// much its ends are squeezed, as on a tin.
    pub perspective: f32,
    pub curvature: f32,
}

impl Hypothesis {
    /// Maps a point on the code's grid to its sample of the profile.
    pub fn placement(&self, profile: &NormalisedProfile) -> impl Fn(f32) -> f32 + Copy + use<> {
        let [first, last] = self.layout.ends(Printing::USUAL);
        let middle = 0.5 * (profile.extent.ends[0].at + profile.extent.ends[1].at);
        let half = 0.5 * profile.extent.length() * if self.reversed { -1.0 } else { 1.0 };
        let (perspective, curvature, scale) =
            (self.perspective * half.signum(), self.curvature, 2.0 / (last - first));
        move |place| {
            let t = (place - first) * scale - 1.0;
            let inside = least(greatest(t, -1.0), 1.0);
            middle + half * (t + (perspective + curvature * inside) * (1.0 - inside * inside))
        }
    }
}

/// The best sequence of patterns under one hypothesis.
#[derive(Clone, Copy, Debug)]
pub struct InitialPath {
    pub hypothesis: Hypothesis,
    pub codewords: Codewords,
    /// Per position, in samples.
    pub shifts: [i8; MAX_SLOTS],
    /// The share of the signal's energy that is left unexplained.
    pub relative_residual: f32,
}

/// One position of the trellis.
struct TrellisColumn {
    templates: &'static Templates,
    overlaps: Option<&'static Overlaps>,
    first_codeword: usize,
    /// Where its patterns' costs are in [`Viterbi::costs`].
    costs: std::ops::Range<usize>,
    /// The least cost of ending here, by the class of the pattern's tail.
    tails: [Lanes; CLASSES],
}

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct Viterbi {
    signal: Vec<f32>,
    residual: Vec<f32>,
    sums: Vec<f32>,
    costs: Vec<Lanes>,
    columns: Vec<TrellisColumn>,
}

impl Viterbi {
    /// The best path, unless the first characters show that its relative residual will be well over `limit`.
    pub fn search(
        &mut self,
        profile: &NormalisedProfile,
        hypothesis: Hypothesis,
        limit: f32,
    ) -> Option<InitialPath> {
        search(self, profile, hypothesis, limit)
    }

    /// Fills `sums` with the running sum of the matched filter's output. Leaves the signal in `residual`.
    #[inline(always)]
    fn filter(&mut self, profile: &NormalisedProfile, hypothesis: Hypothesis, typical: &Templates) {
        let (samples, place) = (hypothesis.layout.samples(), hypothesis.placement(profile));
        let borders = zeroed(&mut self.sums, samples + 2 * BORDER + 1);
        for (i, border) in borders.iter_mut().enumerate() {
            *border = place((i as i32 - BORDER as i32) as f32);
        }
        profile.evened.resample(borders, &mut self.residual);
        smooth(&self.residual, &mut self.sums);
        pre_emphasis(&self.sums, PER_MODULE, EMPHASIS, zeroed(&mut self.signal, self.sums.len()));
        let inner = &self.signal[BORDER + 2 * PER_MODULE..BORDER + samples - PER_MODULE];
        // The signal's spread misleads if the blur is not as supposed, and its level if the ink has spread.
        let by_std_dev = typical.std_dev / std_dev(inner).max(1e-6);
        let by_level = typical.mean
            / (mean(inner) - 0.5 * (self.signal[0] + self.signal[self.signal.len() - 1])).max(1e-6);
        let gain = by_std_dev * (by_level / by_std_dev).clamp(0.4, 2.5).sqrt();
        self.signal.iter_mut().for_each(|sample| *sample = *sample * gain + typical.mean);
        // The quiet zones are known to be blank, whatever level the gain has left them at.
        let outer = [self.signal[0], self.signal[self.signal.len() - 1]];
        let (before, rest) = self.signal.split_at_mut(BORDER);
        for (zone, level) in [before, &mut rest[samples..]].into_iter().zip(outer) {
            let error = level.clamp(-LEVEL_GAIN, LEVEL_GAIN);
            zone.iter_mut().for_each(|sample| *sample -= error);
        }
        self.residual.clone_from(&self.signal);
        pre_emphasis_transposed(&mut self.signal);
        convolve(&self.signal, kernel(hypothesis.blur), &mut self.sums);
        let mut sum = 0.0;
        for sample in self.sums.iter_mut().rev() {
            sum += *sample;
            *sample = sum;
        }
    }

    /// The least cost of each pattern in each position at each shift, with all that comes before it.
    #[inline(always)]
    fn forward(&mut self, hypothesis: Hypothesis, unit: f32, limit: f32) -> Option<()> {
        self.costs.clear();
        self.columns.clear();
        let (mut previous_set, mut heads) = (None, [end_costs(unit); CLASSES]);
        // The signal's energy up to a sample.
        let (mut summed, mut energy_so_far) = (0, 0.0);
        self.sums.resize(self.sums.len() + REACH + SHIFTS, 0.0);
        for slot in hypothesis.layout.slots() {
            let templates = templates(slot.set, hypothesis.blur);
            let overlaps = previous_set.replace(slot.set).map(|set| overlaps(set, slot.set, hypothesis.blur));
            if let (Some(before), Some(overlaps)) = (self.columns.last(), overlaps) {
                join(before, overlaps, unit * SHIFT_COST, &mut heads[..templates.heads]);
            }
            let sums = &self.sums[BORDER + slot.samples.start - OVERHANG - NO_SHIFT..][..REACH + SHIFTS];
            let (first_codeword, first) = (slot.allowed.start, self.costs.len());
            let (costs, tails) = (first..first + slot.allowed.len(), [BARRED; CLASSES]);
            let column = TrellisColumn { templates, overlaps, first_codeword, costs, tails };
            let tails = &mut self.columns.push_mut(column).tails;
            for template in &templates.patterns[slot.allowed.clone()] {
                let mut matched = Lanes::ZERO;
                for &(at, step) in &template.steps {
                    matched = matched + Lanes::load(&sums[usize::from(at) % REACH..]) * step;
                }
                let costs = heads[template.head] + template.energy - (matched + matched);
                tails[template.tail] = tails[template.tail].min(costs);
                self.costs.push(costs);
            }
            // The error so far, but for what the last pattern's blur adds to the next position.
            let end = BORDER + slot.samples.end - NO_SHIFT;
            let cheapest = tails[..templates.tails].iter().fold(BARRED, |all, &own| all.min(own));
            let new = &self.residual[std::mem::replace(&mut summed, end)..end];
            energy_so_far += dot(new, new);
            let (mut error, mut energy) = (NEVER, energy_so_far);
            for (cost, sample) in cheapest.0.iter().zip(&self.residual[end..]) {
                (error, energy) = (least(error, cost + energy), energy + sample * sample);
            }
            if error > unit * (limit * slot.samples.end as f32 + GRACE) {
                return None;
            }
        }
        Some(())
    }

    /// Follows the cheapest path back into `path`.
    fn backward(&self, unit: f32, path: &mut InitialPath) {
        let Some(last) = self.columns.last() else { return };
        let ends = end_costs(unit);
        let states = (0..last.templates.tails).flat_map(|tail| (0..SHIFTS).map(move |lane| (tail, lane)));
        let (_, mut state) =
            cheapest(states.map(|(tail, lane)| (last.tails[tail].0[lane] + ends.0[lane], (tail, lane))));
        for (index, column) in self.columns.iter().enumerate().rev() {
            let (tail, lane) = state;
            let patterns = (column.first_codeword..).zip(&self.costs[column.costs.clone()]);
            let in_class = patterns.filter(|(codeword, _)| column.templates.patterns[*codeword].tail == tail);
            let codeword = cheapest(in_class.map(|(codeword, costs)| (costs.0[lane], codeword))).1;
            (path.codewords[index], path.shifts[index]) = (codeword as u8, lane as i8 - NO_SHIFT as i8);
            if let Some(overlaps) = column.overlaps {
                let (before, head) = (&self.columns[index - 1], column.templates.patterns[codeword].head);
                let steps = (0..before.templates.tails).flat_map(|tail| (0..3).map(move |late| (tail, late)));
                state = cheapest(steps.filter_map(|(tail, late)| {
                    let from = (lane + 1).checked_sub(late)?;
                    let shift = if late == 1 { 0.0 } else { unit * SHIFT_COST };
                    Some((before.tails[tail].0.get(from)? + overlaps[tail][head][late] + shift, (tail, from)))
                }))
                .1;
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn search(
    viterbi: &mut Viterbi,
    profile: &NormalisedProfile,
    hypothesis: Hypothesis,
    limit: f32,
) -> Option<InitialPath> {
    let typical = templates(hypothesis.layout.family.body(), hypothesis.blur);
    let unit = typical.std_dev.powi(2);
    viterbi.filter(profile, hypothesis, typical);
    viterbi.forward(hypothesis, unit, limit)?;
    let mut path =
        InitialPath { hypothesis, codewords: [0; MAX_SLOTS], shifts: [0; MAX_SLOTS], relative_residual: 0.0 };
    viterbi.backward(unit, &mut path);
    // The trellis knows overlaps only by class, and under a wide blur that makes some sequences look too good.
    let mut moves = 0.0;
    for (index, (slot, column)) in hypothesis.layout.slots().zip(&viterbi.columns).enumerate() {
        let at = (BORDER + slot.samples.start - templates::BORDER)
            .saturating_add_signed(path.shifts[index].into());
        let template = &column.templates.patterns[usize::from(path.codewords[index])];
        add_scaled(&mut viterbi.residual[at..], &template.blurred, -1.0);
        moves += f32::from(path.shifts[index].abs_diff(path.shifts[index.saturating_sub(1)]));
    }
    let error = dot(&viterbi.residual, &viterbi.residual) / unit + moves * SHIFT_COST;
    path.relative_residual = (error / hypothesis.layout.samples() as f32).max(0.01);
    Some(path)
}

/// For each class of head and each shift, the cheapest way to arrive from the position before.
#[inline(always)]
fn join(before: &TrellisColumn, overlaps: &Overlaps, shift_cost: f32, heads: &mut [Lanes]) {
    heads.fill(BARRED);
    let mut padded = [NEVER; SHIFTS + 2];
    for (&tail, overlaps) in before.tails[..before.templates.tails].iter().zip(overlaps) {
        if tail.0[NO_SHIFT] >= NEVER {
            continue;
        }
        padded[1..=SHIFTS].copy_from_slice(&(tail + shift_cost).0);
        let (from_earlier, from_later) = (Lanes::load(&padded), Lanes::load(&padded[2..]));
        for (head, &[early, even, late]) in heads.iter_mut().zip(overlaps) {
            *head = head.min((tail + even).min((from_later + early).min(from_earlier + late)));
        }
    }
}

#[inline(always)]
fn end_costs(unit: f32) -> Lanes {
    lanes::Lanes(std::array::from_fn(|lane| END_COST * (lane as f32 - NO_SHIFT as f32).powi(2))) * unit
}

fn cheapest<T: Default>(options: impl Iterator<Item = (f32, T)>) -> (f32, T) {
    options.fold((f32::INFINITY, T::default()), |best, option| if option.0 < best.0 { option } else { best })
}
