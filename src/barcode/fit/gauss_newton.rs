//! Fits a model's parameters to a profile by Gauss-Newton steps, with its characters held still.

use multiversion::multiversion;

use super::alphabet::{PER_MODULE, Printing};
use super::extent::NormalisedProfile;
use super::model::{
    FLATNESS, FOCUS_SLOPE, Freedom, GAIN, GAP, INK_SPREAD, KERNEL, Model, NUDGE, OFFSET, PARAMETERS, QUIET,
    RATIO, SIGMA, TONE, WARP, legendre,
};
use crate::imaging::least_squares::NormalEquations;
use crate::imaging::signal::{add_scaled, convolve, dot, dot_four, pre_emphasis, zeroed};

/// As in the search, but milder: here shadows and glare are fitted, so slow changes can be trusted more.
pub const EMPHASIS: f32 = 0.6;
/// Neighbouring residuals are alike, so it takes about this many to say as much as one free one.
pub const SAMPLES_PER_OBSERVATION: f32 = 3.0;
/// A step that gains less than this share of the error is the last.
const CONVERGED: f32 = 0.02;
/// A squared error per observation below which more steps decide nothing: 2% of the contrast per sample.
const EXACT: f32 = 0.0004;

/// Coordinates along the directions in which the parameters can move a prediction, padded to whole vectors.
pub type BasisCoordinates = [f32; PARAMETERS.next_multiple_of(8)];

/// The last model evaluated, sample by sample on its grid. It is also the working space.
#[derive(Default)]
pub struct Fitter {
    pub observed: Vec<f32>,
    pub predicted: Vec<f32>,
    /// Their difference, after pre-pre-emphasis.
    pub residual: Vec<f32>,
    /// How much the prediction changes with the ink.
    pub response: Vec<f32>,
    /// Counts evaluations and their derivatives, which are the unit of a frame's budget.
    pub work: u32,
    basis: [Vec<f32>; WARP.end],
    sharp: Vec<f32>,
    blurred: Vec<f32>,
    curvature: Vec<f32>,
    scratch: [Vec<f32>; 2],
    jacobian: Vec<f32>,
}

impl Fitter {
    /// Takes up to `steps` steps, and leaves the model evaluated.
    pub fn refine(&mut self, profile: &NormalisedProfile, model: &mut Model, freedom: Freedom, steps: usize) {
        model.freedom = freedom;
        refine(self, profile, model, steps);
    }

    /// Fills the public rows, and sets the model's error.
    pub fn evaluate(&mut self, profile: &NormalisedProfile, model: &mut Model) {
        refine(self, profile, model, 0);
    }

    /// Fills `samples` with each sample's share in the orthonormal directions in which the parameters can move
    /// the model just evaluated, as far as their priors let them. Returns the residual along those directions.
    pub fn basis_coordinates(
        &mut self,
        model: &Model,
        samples: &mut Vec<BasisCoordinates>,
    ) -> BasisCoordinates {
        self.work += 1;
        basis_coordinates(self, model, samples)
    }

    #[inline(always)]
    fn predict(&mut self, profile: &NormalisedProfile, model: &mut Model) {
        self.work += 1;
        let (count, parameters) = (model.samples(), model.parameters);
        if self.basis[0].len() != count {
            self.basis.iter_mut().for_each(Vec::clear);
            for i in 0..count {
                let values = legendre((2 * i + 1) as f32 / count as f32 - 1.0);
                self.basis.iter_mut().zip(values).for_each(|(row, value)| row.push(value));
            }
        }
        let [first, second] = &mut self.scratch;
        let centres = series(&self.basis, &parameters[WARP], first);
        let borders = zeroed(second, count + 1);
        borders[0] = 1.5 * centres[0] - 0.5 * centres[1];
        borders[count] = 1.5 * centres[count - 1] - 0.5 * centres[count - 2];
        for ((border, before), after) in borders[1..].iter_mut().zip(centres).zip(&centres[1..]) {
            *border = 0.5 * (before + after);
        }
        profile.darkness.resample(borders, &mut self.observed);

        draw(model, model.printing(), zeroed(&mut self.sharp, count));
        convolve(&self.sharp, &model.kernel(), &mut self.blurred);
        convolve(&self.blurred, &[-2.0, 1.0], &mut self.curvature);
        for ((ink, curvature), t) in self.blurred.iter_mut().zip(&self.curvature).zip(&self.basis[1]) {
            *ink += 0.5 * parameters[FOCUS_SLOPE] * t * curvature;
        }
        let gain = series(&self.basis, &parameters[GAIN], first);
        series(&self.basis, &parameters[OFFSET], &mut self.predicted);
        let (tone, difference) = (parameters[TONE], zeroed(second, count));
        let (ink, observed) = (&self.blurred[..count], &self.observed[..count]);
        let (predicted, response) = (&mut self.predicted[..count], zeroed(&mut self.response, count));
        for i in 0..count {
            predicted[i] += gain[i] * (ink[i] + tone * ink[i] * (1.0 - ink[i]));
            response[i] = gain[i] * (1.0 + tone * (1.0 - 2.0 * ink[i]));
            difference[i] = observed[i] - predicted[i];
        }
        pre_emphasis(difference, PER_MODULE, EMPHASIS, zeroed(&mut self.residual, count));
        self.residual[model.erased_samples()].fill(0.0);
        model.error = dot(&self.residual, &self.residual).max(1e-6);
    }

    /// Fills `scratch[0]` with how the prediction, less the observation, changes with one parameter.
    #[inline(always)]
    fn derivative(&mut self, model: &Model, index: usize) {
        let (count, parameters) = (model.samples(), &model.parameters);
        let [row, other] = &mut self.scratch;
        let (ink, curvature, t) = (&self.blurred[..count], &self.curvature[..count], &self.basis[1][..count]);
        let row = zeroed(row, count);
        let through = match index {
            _ if WARP.contains(&index) => {
                add_scaled(&mut row[1..count - 1], &self.predicted[2..], -0.5 / model.scale());
                add_scaled(&mut row[1..count - 1], &self.predicted, 0.5 / model.scale());
                &self.basis[index]
            }
            _ if GAIN.contains(&index) => {
                for i in 0..count {
                    row[i] = ink[i] + parameters[TONE] * ink[i] * (1.0 - ink[i]);
                }
                &self.basis[index - GAIN.start]
            }
            _ if OFFSET.contains(&index) => return row.copy_from_slice(&self.basis[index - OFFSET.start]),
            TONE => {
                for i in 0..count {
                    row[i] = ink[i] * (1.0 - ink[i]);
                }
                series(&self.basis, &parameters[GAIN], other);
                other
            }
            SIGMA | FLATNESS => {
                let mut change = model.nudged(index).kernel();
                add_scaled(&mut change, &model.kernel(), -1.0);
                convolve(&self.sharp, &change.map(|tap| tap / NUDGE), other);
                row.copy_from_slice(other);
                &self.response
            }
            FOCUS_SLOPE => {
                for i in 0..count {
                    row[i] = 0.5 * t[i] * curvature[i];
                }
                &self.response
            }
            RATIO | GAP if !model.layout.family.is_two_width() => return,
            INK_SPREAD | RATIO | GAP => {
                draw(model, model.nudged(index).printing(), row);
                add_scaled(row, &self.sharp, -1.0);
                convolve(row, &model.kernel().map(|tap| tap / NUDGE), other);
                row.copy_from_slice(other);
                &self.response
            }
            _ => {
                let tap = index - KERNEL.start + 1;
                add_scaled(row, &self.sharp, -2.0);
                add_scaled(row, &self.sharp[tap..], 1.0);
                add_scaled(&mut row[tap..], &self.sharp, 1.0);
                &self.response
            }
        };
        row.iter_mut().zip(through).for_each(|(entry, factor)| *entry *= factor);
    }

    /// Fills `jacobian` with a row for each of the first `free` parameters, each with `spare` zeros or more after
    /// its samples. Returns the length of a row, which is of whole vectors.
    #[inline(always)]
    fn differentiate(&mut self, model: &Model, free: usize, spare: usize) -> usize {
        self.work += 1;
        let (count, erased_samples) = (model.samples(), model.erased_samples());
        let stride = (count + spare).next_multiple_of(8);
        zeroed(&mut self.jacobian, free.next_multiple_of(4) * stride);
        for index in 0..free {
            self.derivative(model, index);
            let row = &mut self.jacobian[index * stride..][..count];
            pre_emphasis(&self.scratch[0], PER_MODULE, EMPHASIS, row);
            row[erased_samples.clone()].fill(0.0);
        }
        stride
    }

    /// The Gauss-Newton step from the model that was just evaluated.
    #[inline(always)]
    fn step(&mut self, model: &Model, free: usize) -> Option<[f32; PARAMETERS]> {
        let (stride, noise) = (self.differentiate(model, free, 0), noise(model));
        let mut normal = NormalEquations::<PARAMETERS>::default();
        for (i, row) in self.jacobian.chunks_exact(stride).take(free).enumerate() {
            // Four rows at once, which may go past the diagonal.
            for (rows, entries) in
                self.jacobian.chunks_exact(4 * stride).zip(normal.matrix[i].chunks_mut(4)).take(i / 4 + 1)
            {
                entries.copy_from_slice(&dot_four(row, rows)[..entries.len()]);
            }
            normal.vector[i] = dot(row, &self.residual);
            let (mean, std_dev) = model.prior(i);
            // A little damping keeps the nearly alike rows of the kernel apart in single precision.
            normal.matrix[i][i] *= 1.0001;
            normal.restrain(i, noise / (std_dev * std_dev), mean - model.parameters[i]);
        }
        normal.solve(free)
    }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn refine(fitter: &mut Fitter, profile: &NormalisedProfile, model: &mut Model, steps: usize) {
    let free = if model.freedom == Freedom::Full { PARAMETERS } else { KERNEL.start };
    let observations = model.samples() as f32 / SAMPLES_PER_OBSERVATION;
    let (mut trial, mut best, mut taken, mut halved) = (*model, f32::INFINITY, 0, false);
    loop {
        fitter.predict(profile, &mut trial);
        // The negative log-posterior, per half an observation, so that it moves as the error's logarithm.
        let cost = trial.error.ln() + 2.0 * trial.neg_log_prior() / observations;
        if cost < best || taken == 0 {
            let gained = best - cost;
            (*model, best) = (trial, cost);
            if taken == steps
                || gained < CONVERGED
                || halved
                || (free < PARAMETERS && taken > 0 && trial.error < EXACT * observations)
            {
                return;
            }
            let Some(step) = fitter.step(model, free) else { return };
            trial.parameters.iter_mut().zip(step).for_each(|(parameter, step)| *parameter += step);
            trial.confine();
            taken += 1;
        } else if !halved {
            trial
                .parameters
                .iter_mut()
                .zip(model.parameters)
                .for_each(|(new, old)| *new = 0.6 * old + 0.4 * *new);
            halved = true;
        } else {
            // No part of the step helps: evaluate the model once more, and stop there.
            (trial, taken) = (*model, 0);
        }
    }
}

/// Gram-Schmidt on the Jacobian, in which each prior stands as one more sample.
#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn basis_coordinates(
    fitter: &mut Fitter,
    model: &Model,
    samples: &mut Vec<BasisCoordinates>,
) -> BasisCoordinates {
    let (count, stride) = (model.samples(), fitter.differentiate(model, PARAMETERS, PARAMETERS));
    let (mut along, mut off_prior) = ([0.0; _], [0.0; PARAMETERS]);
    samples.clear();
    samples.resize(count, along);
    for index in 0..PARAMETERS {
        let (done, rest) = fitter.jacobian.split_at_mut(index * stride);
        let (row, (mean, std_dev)) = (&mut rest[..stride], model.prior(index));
        row[count + index] = noise(model).sqrt() / std_dev;
        off_prior[index] = row[count + index] * (mean - model.parameters[index]);
        for earlier in done.chunks_exact(stride) {
            add_scaled(row, earlier, -dot(row, earlier));
        }
        let scale = dot(row, row).sqrt().max(f32::EPSILON).recip();
        row.iter_mut().for_each(|entry| *entry *= scale);
        along[index] = dot(row, &fitter.residual) + dot(&row[count..], &off_prior);
        samples.iter_mut().zip(row).for_each(|(sample, entry)| sample[index] = *entry);
    }
    along
}

/// The squared error of one observation.
fn noise(model: &Model) -> f32 {
    model.error * SAMPLES_PER_OBSERVATION / model.samples() as f32
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn draw(model: &Model, printing: Printing, out: &mut [f32]) {
    for (slot, codeword) in model.layout.slots().zip(model.codewords) {
        slot.set.alphabet().draw(codeword.into(), printing, QUIET + slot.samples.start, out);
    }
}

/// Fills `out` with a sum of the basis rows.
#[inline(always)]
fn series<'a>(basis: &[Vec<f32>], weights: &[f32], out: &'a mut Vec<f32>) -> &'a [f32] {
    let out = zeroed(out, basis[0].len());
    basis.iter().zip(weights).for_each(|(row, &weight)| add_scaled(out, row, weight));
    out
}
