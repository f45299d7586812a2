//! The other sequences of characters that come closest to a fitted one, with its parameters held still.

use multiversion::multiversion;

use super::alphabet::{AlphabetId, OVERHANG, PER_MODULE, VECTOR};
use super::gauss_newton::{BasisCoordinates, EMPHASIS, Fitter};
use super::layout::{Codewords, MAX_SLOTS};
use super::model::{Model, QUIET};
use super::templates::TAPS;
use super::viterbi::NEVER;
use crate::imaging::signal::{add_scaled, least, mean, pre_emphasis, zeroed};

/// Room for a pattern's blur on each side of its position.
const BORDER: usize = OVERHANG + TAPS + PER_MODULE - 2;
/// The most partial sequences looked at in one listing.
const MAX_VISITS: usize = 800;

/// An alphabet blurred with the fitted kernel.
#[derive(Default)]
struct Blurred {
    set: Option<AlphabetId>,
    count: usize,
    /// Sample by sample, every pattern's value there.
    samples: Vec<f32>,
    energies: Vec<f32>,
}

/// One position of the trellis. Costs are changes of the squared error from that of the fitted sequence.
#[derive(Default)]
pub struct TrellisColumn {
    /// For each pattern, the cost of changing this position alone.
    pub own: Vec<f32>,
    /// For each pattern of the position before and each of this, what changing both costs on top.
    joint: Vec<f32>,
    /// For each pattern, its own cost and the least of all that can follow.
    pub onward: Vec<f32>,
    /// For each pattern, how changing to it moves the prediction along the parameters' directions.
    pub basis_coordinates: Vec<BasisCoordinates>,
}

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct NBest {
    /// Sequences with their costs, cheapest first.
    pub listed: Vec<(f32, Codewords)>,
    /// The alphabet of the position before, and of this one.
    blurred: [Blurred; 2],
    /// The products of each pattern of the one with each of the other.
    products: Vec<f32>,
    columns: Vec<TrellisColumn>,
    used: usize,
    scratch: [Vec<f32>; 3],
}

impl NBest {
    /// Builds the trellis around a model that `fitter` has just evaluated. With `with_invalid`, it also holds the
    /// patterns that are not allowed in their position. `basis_coordinates` is empty, or from
    /// [`Fitter::basis_coordinates`].
    pub fn build_trellis(
        &mut self,
        fitter: &Fitter,
        model: &Model,
        with_invalid: bool,
        basis_coordinates: &[BasisCoordinates],
    ) {
        build_trellis(self, fitter, model, with_invalid, basis_coordinates);
    }

    pub fn columns(&self) -> &[TrellisColumn] {
        &self.columns[..self.used]
    }

    /// The cheapest sequence of all, and its cost.
    pub fn best(&self) -> (f32, Codewords) {
        let mut codewords = [0; MAX_SLOTS];
        for (index, column) in self.columns().iter().enumerate() {
            let joint = self.joint(index, &codewords);
            let cost = |&codeword: &usize| column.onward[codeword] + joint.get(codeword).unwrap_or(&0.0);
            let cheapest = (0..column.own.len()).min_by(|a, b| cost(a).total_cmp(&cost(b)));
            codewords[index] = cheapest.unwrap_or(0) as u8;
        }
        (self.columns[0].onward[usize::from(codewords[0])], codewords)
    }

    /// Lists every sequence that costs less than `bound`. False if there were too many to finish.
    pub fn list(&mut self, bound: f32) -> bool {
        let mut listed = std::mem::take(&mut self.listed);
        listed.clear();
        let mut visits = 0;
        self.extend(0, 0.0, bound, &mut [0; MAX_SLOTS], &mut listed, &mut visits);
        listed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.listed = listed;
        visits < MAX_VISITS
    }

    fn extend(
        &self,
        index: usize,
        cost: f32,
        bound: f32,
        codewords: &mut Codewords,
        listed: &mut Vec<(f32, Codewords)>,
        visits: &mut usize,
    ) {
        if index == self.used {
            return listed.push((cost, *codewords));
        }
        *visits += 1;
        let (column, joint) = (&self.columns[index], self.joint(index, codewords));
        for (codeword, onward) in column.onward.iter().enumerate() {
            let cost = cost + joint.get(codeword).unwrap_or(&0.0);
            if cost + onward < bound && *visits < MAX_VISITS {
                codewords[index] = codeword as u8;
                self.extend(index + 1, cost + column.own[codeword], bound, codewords, listed, visits);
            }
        }
    }

    /// The joint costs of a position's patterns after the one chosen before it; none for the first position.
    #[inline(always)]
    pub fn joint(&self, index: usize, codewords: &Codewords) -> &[f32] {
        let Some(before) = index.checked_sub(1) else { return &[] };
        let count = self.columns[index].own.len();
        &self.columns[index].joint[usize::from(codewords[before]) * count..][..count]
    }
}

impl Blurred {
    #[inline(always)]
    fn draw(&mut self, set: AlphabetId, model: &Model, [sharp, taps, row]: &mut [Vec<f32>; 3]) {
        let (alphabet, kernel) = (set.alphabet(), model.kernel());
        let length = alphabet.samples + 2 * BORDER;
        (self.set, self.count) = (Some(set), alphabet.patterns.len());
        // All patterns are blurred at once, as the columns of one picture.
        let count = self.count;
        zeroed(sharp, length * count);
        for codeword in 0..count {
            alphabet.draw(
                codeword,
                model.printing(),
                OVERHANG,
                zeroed(row, alphabet.samples + 2 * OVERHANG + VECTOR),
            );
            sharp[(BORDER - OVERHANG) * count + codeword..]
                .iter_mut()
                .step_by(count)
                .zip(&row[..alphabet.samples + 2 * OVERHANG])
                .for_each(|(to, from)| *to = *from);
        }
        let inked = &sharp[(BORDER - OVERHANG) * count..(length - BORDER + OVERHANG) * count];
        let mut whole = [0.0; 2 * TAPS - 1 + PER_MODULE];
        for (tap, &weight) in kernel.iter().enumerate() {
            (whole[TAPS - 1 - tap], whole[TAPS - 1 + tap]) = (weight, weight);
        }
        pre_emphasis(&whole, PER_MODULE, EMPHASIS, zeroed(taps, whole.len()));
        zeroed(&mut self.samples, length * count);
        for (tap, &weight) in taps.iter().enumerate().filter(|tap| tap.1.abs() > 1e-4) {
            add_scaled(&mut self.samples[(BORDER - OVERHANG - (TAPS - 1) + tap) * count..], inked, weight);
        }
        let energies = zeroed(&mut self.energies, count);
        for patterns in self.samples.chunks_exact(count) {
            for (energy, sample) in energies.iter_mut().zip(patterns) {
                *energy += sample * sample;
            }
        }
    }

    fn copy_from(&mut self, other: &Self) {
        (self.set, self.count) = (other.set, other.count);
        self.samples.clone_from(&other.samples);
    }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn build_trellis(
    n_best: &mut NBest,
    fitter: &Fitter,
    model: &Model,
    with_invalid: bool,
    basis_coordinates: &[BasisCoordinates],
) {
    let NBest { blurred: [before, this], products, columns, used, scratch, .. } = n_best;
    *used = model.layout.slot_count();
    columns.resize_with(columns.len().max(*used), TrellisColumn::default);
    (before.set, this.set) = (None, None);
    let mut gain_before = 0.0;
    for (index, (slot, column)) in model.layout.slots().zip(columns.iter_mut()).enumerate() {
        if before.set != this.set || this.set != Some(slot.set) {
            before.copy_from(this);
            if this.set != Some(slot.set) {
                this.draw(slot.set, model, scratch);
            }
            if let Some(set) = before.set {
                let shared =
                    before.samples[set.alphabet().samples * before.count..].chunks_exact(before.count);
                zeroed(products, before.count * this.count);
                for (tails, heads) in shared.zip(this.samples.chunks_exact(this.count)) {
                    let rows = products.chunks_exact_mut(this.count).zip(tails);
                    rows.filter(|row| row.1.abs() > 1e-3)
                        .for_each(|(row, &tail)| add_scaled(row, heads, tail));
                }
            }
        }
        let (count, chosen) = (this.count, usize::from(model.codewords[index]));
        let gain = mean(&fitter.response[QUIET + slot.samples.start..QUIET + slot.samples.end]).max(0.05);
        let own = zeroed(&mut column.own, count);
        add_scaled(own, &this.energies, gain * gain);
        column.basis_coordinates.clear();
        column.basis_coordinates.resize(if basis_coordinates.is_empty() { 0 } else { count }, [0.0; _]);
        for (offset, patterns) in this.samples.chunks_exact(count).enumerate() {
            let at = (QUIET + slot.samples.start + offset).checked_sub(BORDER);
            let residual = at.and_then(|at| fitter.residual.get(at)).unwrap_or(&0.0);
            add_scaled(own, patterns, -2.0 * gain * (residual + gain * patterns[chosen]));
            if let Some(directions) = at.and_then(|at| basis_coordinates.get(at)) {
                for (moved, pattern) in column.basis_coordinates.iter_mut().zip(patterns) {
                    add_scaled(moved, directions, gain * (pattern - patterns[chosen]));
                }
            }
        }
        let base = own[chosen];
        own.iter_mut().for_each(|cost| *cost -= base);
        let open = match slot.allowed {
            _ if model.erased == Some(index) => chosen..chosen + 1,
            _ if with_invalid => 0..count,
            allowed => allowed,
        };
        own[..open.start].fill(NEVER);
        own[open.end..].fill(NEVER);
        if index > 0 {
            let fitted = &products[usize::from(model.codewords[index - 1]) * count..][..count];
            let joint = zeroed(&mut column.joint, products.len());
            for (joint, row) in joint.chunks_exact_mut(count).zip(products.chunks_exact(count)) {
                let base = row[chosen] - fitted[chosen];
                for ((joint, product), fitted) in joint.iter_mut().zip(row).zip(fitted) {
                    *joint = 2.0 * gain * gain_before * (product - fitted - base);
                }
            }
        }
        gain_before = gain;
    }
    for index in (0..*used).rev() {
        let (column, later) = columns[index..*used].split_at_mut(1);
        let column = &mut column[0];
        column.onward.clone_from(&column.own);
        if let Some(next) = later.first() {
            for (onward, joint) in column.onward.iter_mut().zip(next.joint.chunks_exact(next.own.len())) {
                *onward += least_sum(joint, &next.onward);
            }
        }
    }
}

#[inline(always)]
fn least_sum(a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [f32::MAX; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            lanes[lane] = least(lanes[lane], a[lane] + b[lane]);
        }
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a + b).chain(lanes).fold(f32::MAX, least)
}
