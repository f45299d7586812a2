//! Fits the diagnosis's network by stochastic gradient descent.

use barlens::Effort;
use barlens::internals::diagnose::{Fault, Network, SIGNS, Suspect};
use barlens::internals::suspects;
use barlens::internals::synth::unread::{CAUSES, Case};
use fastrand::Rng;
use rayon::prelude::*;

use super::miss;

const EPOCHS: usize = 50;
const FIRST_RATE: f32 = 0.006;
const DECAY: f32 = 1.5e-4;
/// In standard deviations. It is added to each sign, since real pictures differ from generated ones.
const JITTER: f32 = 0.16;
/// Of one picture, the most regions that are no code.
const MOST_CLUTTER: usize = 60;

#[derive(Clone)]
struct Lesson {
    signs: [f32; SIGNS],
    fault: Fault,
    /// The blur and the module, where the sentence tells them.
    measures: [Option<f32>; 2],
}

/// As `assets/networks/diagnosis.bin` holds them.
pub fn weights(seed: u64, pictures: usize) -> Vec<u8> {
    // The kinds that are the hardest to tell come more often.
    let causes: Vec<_> = CAUSES
        .into_iter()
        .filter(|&cause| cause != "format-off")
        .chain(["no-code", "small", "small", "small", "covered", "glare"])
        .collect();
    let lessons_of = |index: usize| {
        let effort = if (index / causes.len()).is_multiple_of(2) { Effort::Max } else { Effort::Live };
        let miss = miss(causes[index % causes.len()], seed, index, effort);
        let suspects = suspects(&miss.picture, &miss.options, &miss.trace);
        let lessons = suspects.iter().filter_map(|suspect| lesson(&miss.case, suspect));
        let (mut clutter, codes): (Vec<_>, Vec<_>) =
            lessons.partition(|lesson| lesson.fault == Fault::NoCode);
        clutter.truncate(MOST_CLUTTER);
        [codes, clutter].concat()
    };
    let mut lessons: Vec<_> =
        (0..pictures * causes.len()).into_par_iter().flat_map_iter(lessons_of).collect();
    println!("{} regions", lessons.len());
    let scales = standardise(&mut lessons);
    let mut network = train(&mut lessons);
    for unit in &mut network.hidden {
        for (sign, (mean, deviation)) in scales.iter().enumerate() {
            unit[sign] /= deviation;
            unit[SIGNS] -= unit[sign] * mean;
        }
    }
    let weights = network.hidden.as_flattened().iter().chain(network.outputs.as_flattened());
    weights.flat_map(|weight| weight.to_le_bytes()).collect()
}

/// None for a region that is on the label and is not its bars, such as its digits.
fn lesson(case: &Case, suspect: &Suspect) -> Option<Lesson> {
    let [first, second, third, _] = suspect.corners;
    let (centre, along) = ((first + third) * 0.5, second - first);
    let distance = case.distance(centre.x, centre.y);
    let is_low = (third - second).x.hypot((third - second).y) < 7.0 * case.module;
    // A few stripes of such a code could be anything.
    let is_scrap =
        matches!(case.cause, "blurred" | "small" | "dark") && along.x.hypot(along.y) < 0.3 * case.length();
    let fault = match case.cause {
        _ if case.cause == "no-code" || distance > 1.3 => Fault::NoCode,
        _ if distance > 0.85 || is_low || is_scrap || !case.is_along(along.x, along.y) => return None,
        cause => Fault::ALL[CAUSES.iter().position(|&it| it == cause)?],
    };
    let measures =
        [(fault == Fault::Blurred).then_some(case.blur), (fault == Fault::Small).then_some(case.module)];
    Some(Lesson { signs: suspect.signs, fault, measures })
}

/// Returns each sign's mean and standard deviation.
fn standardise(lessons: &mut [Lesson]) -> [(f32, f32); SIGNS] {
    let count = lessons.len() as f32;
    std::array::from_fn(|sign| {
        let mean = lessons.iter().map(|it| it.signs[sign]).sum::<f32>() / count;
        let deviation =
            (lessons.iter().map(|it| (it.signs[sign] - mean).powi(2)).sum::<f32>() / count).sqrt().max(0.05);
        lessons.iter_mut().for_each(|it| it.signs[sign] = (it.signs[sign] - mean) / deviation);
        (mean, deviation)
    })
}

fn train(lessons: &mut [Lesson]) -> Network {
    let mut rng = Rng::with_seed(1);
    let mut small = || 0.3 * (rng.f32() - 0.5);
    let mut network = Network {
        hidden: (0..Network::UNITS).map(|_| std::array::from_fn(|_| small())).collect(),
        outputs: (0..Fault::ALL.len() + 2).map(|_| std::array::from_fn(|_| small())).collect(),
    };
    for epoch in 0..EPOCHS {
        rng.shuffle(lessons);
        let rate = FIRST_RATE * (1.0 - epoch as f32 / EPOCHS as f32).powi(2);
        for lesson in &*lessons {
            let signs = lesson.signs.map(|sign| sign + JITTER * 12.0_f32.sqrt() * (rng.f32() - 0.5));
            descend(&mut network, &Lesson { signs, ..*lesson }, rate);
        }
    }
    network
}

/// One step against the cross entropy of the fault, and the squared errors of the measures' logarithms.
fn descend(network: &mut Network, lesson: &Lesson, rate: f32) {
    let activations = network.activations(&lesson.signs);
    let opinion = network.opinion(&activations);
    let of_faults =
        Fault::ALL.map(|fault| opinion.probabilities[fault as usize] - f32::from(fault == lesson.fault));
    let error =
        |told: f32, truth: Option<f32>| truth.map_or(0.0, |truth| (told / truth).ln().clamp(-1.0, 1.0));
    let errors = of_faults
        .into_iter()
        .chain([error(opinion.blur, lesson.measures[0]), error(opinion.module, lesson.measures[1])]);
    let mut blame = [0.0; Network::UNITS];
    for (row, error) in network.outputs.iter_mut().zip(errors) {
        blame.iter_mut().zip(&*row).for_each(|(blame, weight)| *blame += error * weight);
        adjust(row, &activations, error, rate);
    }
    for ((row, blame), activation) in network.hidden.iter_mut().zip(blame).zip(activations) {
        adjust(row, &lesson.signs, if activation > 0.0 { blame } else { 0.0 }, rate);
    }
}

fn adjust(row: &mut [f32], inputs: &[f32], error: f32, rate: f32) {
    row.iter_mut()
        .zip(inputs)
        .for_each(|(weight, input)| *weight -= rate * (error * input + DECAY * *weight));
    row[inputs.len()] -= rate * error;
}
