//! Reads a sharp EAN-13 of which one digit is hidden.

use std::ops::Range;

use super::alphabet::{PER_MODULE, Printing};
use super::extent::NormalisedProfile;
use super::gauss_newton::Fitter;
use super::layout::{Codewords, Family, Layout, Slot};
use super::likelihood::{FitScore, Scorer};
use super::model::QUIET;
use super::result::FitResult;
use crate::imaging::signal::{mean, range};
use crate::symbology::Rules;

/// In modules. A patch spoils its neighbours as far as the blur reaches, so only sharp codes are repaired.
pub const MAX_REPAIR_BLUR: f32 = 0.7;
/// In pixels. With smaller modules, the edge of a patch cannot be told from the edge of a bar.
const MIN_REPAIR_MODULE: f32 = 1.8;
/// A position may be covered if it has so many times the mean relative residual, and at least this much.
const OUTLIER: (f32, f32) = (3.5, 0.12);
/// The share of the contrast by which a damaged module differs from the model.
const DAMAGED: f32 = 0.27;

/// If a sharp EAN-13 fits well except for one digit, reads it without that digit.
pub fn repair(
    scorer: &mut Scorer,
    profile: &NormalisedProfile,
    whole: &FitResult,
    rules: &Rules,
) -> Option<FitResult> {
    let FitScore { mut model, worst_position, worst_residual, relative_residual, .. } = whole.score;
    let is_outlier = worst_residual > (OUTLIER.0 * relative_residual).max(OUTLIER.1)
        && (1..=model.layout.length).contains(&worst_position);
    if whole.suffices()
        || !is_outlier
        || model.layout.family != Family::Ean13
        || model.blur() > MAX_REPAIR_BLUR
        || whole.module() < MIN_REPAIR_MODULE
    {
        return None;
    }
    model.erased = Some(worst_position);
    scorer.refine(profile, &mut model);
    let result = Some(FitResult::new(scorer, profile, model, rules))
        .filter(|result| result.is_likely() && result.beats(whole))?;
    let mut model = result.score.model;
    let slot = model.layout.slots().nth(worst_position)?;
    slot.allowed.into_iter().find(|&codeword| {
        model.codewords[worst_position] = codeword as u8;
        model.layout.is_valid(&model.codewords)
    })?;
    scorer.fitter.evaluate(profile, &mut model);
    let damaged = damaged(&scorer.fitter, model.layout);
    let patch = patch(&scorer.fitter, model.layout, &damaged)?;
    let (layout, own) = (model.layout, model.codewords);
    let printed = modules(layout, &own);
    let seen: Vec<_> = printed.iter().zip(&damaged).map(|(dark, is_damaged)| dark != is_damaged).collect();
    // A blot on one value can look just like a scratch on another, so any bar or space in the picture may be the patch.
    let runs = seen.chunk_by(PartialEq::eq).scan(0, |end, run| {
        *end += run.len();
        Some(*end - run.len()..*end)
    });
    let mut views = runs.map(|run| hide(&seen, run)).chain([hide(&printed, patch)]);
    views.all(|view| !has_other_solution(layout, &own, own, 0, &view)).then_some(result)
}

/// Whether each module is dark, or None within the patch.
fn hide(modules: &[bool], patch: Range<usize>) -> Vec<Option<bool>> {
    (0..).zip(modules).map(|(module, &dark)| (!patch.contains(&module)).then_some(dark)).collect()
}

/// Whether each module of a codeword is dark.
fn codeword_modules(slot: &Slot, codeword: usize) -> impl Iterator<Item = bool> + use<> {
    let alphabet = slot.set.alphabet();
    (PER_MODULE / 2..slot.samples.len()).step_by(PER_MODULE).map(move |middle| {
        alphabet.bars(codeword, Printing::USUAL).any(|(start, end)| (start..end).contains(&(middle as f32)))
    })
}

fn modules(layout: Layout, codewords: &Codewords) -> Vec<bool> {
    layout
        .slots()
        .zip(codewords)
        .flat_map(|(slot, &codeword)| codeword_modules(&slot, codeword.into()))
        .collect()
}

/// The mean of a module's samples.
fn at(samples: &[f32], module: usize) -> f32 {
    mean(&samples[QUIET + module * PER_MODULE..][..PER_MODULE])
}

/// Whether each module differs from the model just evaluated.
fn damaged(fitter: &Fitter, layout: Layout) -> Vec<bool> {
    let least = DAMAGED * mean(&fitter.response);
    let differs = |module| (at(&fitter.observed, module) - at(&fitter.predicted, module)).abs() > least;
    (0..layout.samples() / PER_MODULE).map(differs).collect()
}

/// The modules that a patch may cover, given the repaired model just evaluated: from the first that differs from
/// the model to the last, and on for as long as the tone stays the same. White over the end of a 4 leaves the very
/// bars of a 6, so what looks like the patch is no evidence.
fn patch(fitter: &Fitter, layout: Layout, damaged: &[bool]) -> Option<Range<usize>> {
    /// As shares of the contrast: the most that sets apart two tones of paper or of ink, and for two of grey, which narrow bars are too.
    const ALIKE: (f32, f32) = (0.4, 0.12);
    /// In modules. Anything longer hides more than one digit whole.
    const LONGEST: usize = 20;
    let count = damaged.len();
    let contrast = mean(&fitter.response);
    let is_damaged = |&module: &usize| damaged[module];
    let (first, last) = ((0..count).find(is_damaged)?, (0..count).rfind(is_damaged)?);
    // A patch has one colour. Ink where there should be paper and paper where there should be ink is print.
    let tones: Vec<f32> =
        (first..=last).filter(is_damaged).map(|module| at(&fitter.observed, module)).collect();
    let (lightest, darkest) = range(&tones);
    let grey = mean(&fitter.predicted[QUIET..QUIET + layout.samples()]);
    let beyond = |end: usize, outwards: &mut dyn Iterator<Item = usize>| {
        let tone = at(&fitter.observed, end);
        let is_grey = (tone - grey).abs() < DAMAGED * contrast;
        let alike = contrast * if is_grey { ALIKE.1 } else { ALIKE.0 };
        let looks_covered = |&module: &usize| {
            let is_same_side = (at(&fitter.predicted, module) > grey) == (tone > grey);
            (at(&fitter.observed, module) - tone).abs() < alike || (is_same_side && !is_grey)
        };
        // The border of a grey patch can fall in a module without showing which colour that has.
        outwards.take_while(looks_covered).count() + usize::from(is_grey)
    };
    let patch = first.saturating_sub(beyond(first, &mut (0..first).rev()))
        ..last + 1 + beyond(last, &mut (last + 1..count));
    (patch.len() <= LONGEST && darkest - lightest < 2.5 * DAMAGED * contrast).then_some(patch)
}

/// Whether a valid sequence other than `own` looks like the view, if the positions before `from` stay as they are.
fn has_other_solution(
    layout: Layout,
    own: &Codewords,
    mut codewords: Codewords,
    from: usize,
    view: &[Option<bool>],
) -> bool {
    let Some(slot) = layout.slots().nth(from) else {
        return codewords != *own && layout.is_valid(&codewords);
    };
    let seen = &view[slot.samples.start / PER_MODULE..];
    let looks_alike = |&codeword: &usize| {
        codeword_modules(&slot, codeword).zip(seen).all(|(dark, seen)| seen.is_none_or(|seen| seen == dark))
    };
    slot.allowed.clone().filter(looks_alike).any(|codeword| {
        codewords[from] = codeword as u8;
        has_other_solution(layout, own, codewords, from + 1, view)
    })
}
