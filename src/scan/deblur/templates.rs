//! What the search needs to know of blurred patterns, computed once per blur width.
//!
//! The squared error of a row of patterns is, less a constant, a sum over places of `energy − 2·match`,
//! plus an `overlap` for each two neighbours. Only the match depends on the picture.

use std::sync::{LazyLock, OnceLock};

use super::alphabet::{OVERHANG, PER_MODULE, Print, Set};
use crate::scan::signal::{add_scaled, convolve, dot, gaussian, mean, spread};

/// The blur widths searched: a Gaussian's standard deviation, in modules.
pub const BLURS: [f32; 5] = [0.45, 0.7, 1.0, 1.35, 1.8];
/// Taps from a kernel's centre outwards.
pub const TAPS: usize = 11;
/// Patterns whose first, or last, five modules are alike overlap their neighbours alike.
pub const CLASSES: usize = 16;
/// Each sample loses this share of the one a module before it. That takes most of the weight off slow
/// changes, where shadows and glare are, and puts it on the detail that tells patterns apart.
const EMPHASIS: f32 = 0.75;
const SETS: usize = Set::ItfStop as usize + 1;
/// Room for a pattern's blur on each side of its place.
pub const BORDER: usize = OVERHANG + TAPS + PER_MODULE;

/// Applies the emphasis in place. The first module is taken to have had its like before it.
#[inline(always)]
pub fn emphasise(samples: &mut [f32]) {
    for i in (0..samples.len()).rev() {
        samples[i] -= EMPHASIS * samples[if i >= PER_MODULE { i - PER_MODULE } else { i }];
    }
}

static SM: LazyLock<f32> = LazyLock::new(|| crate::scan::knob("SM", 1.2));
/// Blurs a signal a little more.
#[inline(always)]
pub fn smooth(samples: &[f32], out: &mut Vec<f32>) {
    static K: LazyLock<[f32; 4]> = LazyLock::new(|| gaussian(SM.sqrt().max(0.1)));
    convolve(samples, &*K, out);
    let n = samples.len();
    out[..3].copy_from_slice(&samples[..3]);
    out[n - 3..].copy_from_slice(&samples[n - 3..]);
}

/// Its transpose: a product with the result equals a product with the other side emphasised.
#[inline(always)]
pub fn emphasise_backwards(samples: &mut [f32]) {
    for i in PER_MODULE..samples.len() {
        samples[i - PER_MODULE] -= EMPHASIS * samples[i];
    }
}

/// What emphasis leaves of a level profile.
pub const LEVEL_GAIN: f32 = 1.0 - EMPHASIS;

pub struct Template {
    /// The sharp pattern as steps: where its darkness changes, from [`OVERHANG`] before its place, and by
    /// how much. Its match is then a few products with a running sum.
    pub steps: Vec<(u8, f32)>,
    pub energy: f32,
    /// The classes of its start and its end.
    pub head: usize,
    pub tail: usize,
    /// Blurred and emphasised, with [`BORDER`] samples on each side of its place.
    pub blurred: Vec<f32>,
}

pub struct Templates {
    pub patterns: Vec<Template>,
    pub heads: usize,
    pub tails: usize,
    /// The mean and standard deviation of a long row of these patterns, blurred and emphasised.
    pub mean: f32,
    pub spread: f32,
}

/// Twice the product of two neighbours, by the first's tail, the second's head, and whether the second
/// stands a sample early, in place or a sample late.
pub type Overlaps = [[[f32; 3]; CLASSES]; CLASSES];

/// The kernel of a blur width. `softening` is a variance in samples, added to the Gaussian's own.
fn widened(blur: usize, softening: f32) -> [f32; TAPS] {
    gaussian(((BLURS[blur] * PER_MODULE as f32).powi(2) + *SM + softening).sqrt())
}

/// The kernel that takes a template's steps to its blurred form. Steps lack the soft edges of a drawing.
pub fn kernel(blur: usize) -> &'static [f32; TAPS] {
    static KERNELS: LazyLock<[[f32; TAPS]; BLURS.len()]> =
        LazyLock::new(|| std::array::from_fn(|blur| widened(blur, 0.25)));
    &KERNELS[blur]
}

pub fn templates(set: Set, blur: usize) -> &'static Templates {
    static CACHE: [[OnceLock<Templates>; BLURS.len()]; SETS] =
        [const { [const { OnceLock::new() }; BLURS.len()] }; SETS];
    CACHE[set as usize][blur].get_or_init(|| build(set, blur))
}

pub fn overlaps(before: Set, after: Set, blur: usize) -> &'static Overlaps {
    static CACHE: [OnceLock<Box<Overlaps>>; SETS * SETS * BLURS.len()] =
        [const { OnceLock::new() }; SETS * SETS * BLURS.len()];
    CACHE[(before as usize * SETS + after as usize) * BLURS.len() + blur].get_or_init(|| {
        let (first, second) = (templates(before, blur), templates(after, blur));
        let tails = class_means(first, |template| template.tail);
        let heads = class_means(second, |template| template.head);
        let samples = before.alphabet().samples;
        Box::new(tails.map(|tail| {
            heads.each_ref().map(|head| [0, 1, 2].map(|late| 2.0 * dot(&tail[samples + late - 1..], head)))
        }))
    })
}

fn class_means(templates: &Templates, class_of: fn(&Template) -> usize) -> [Vec<f32>; CLASSES] {
    std::array::from_fn(|class| {
        let members = || templates.patterns.iter().filter(move |template| class_of(template) == class);
        let mut mean = vec![0.0; templates.patterns[0].blurred.len()];
        let share = 1.0 / members().count() as f32;
        members().for_each(|template| add_scaled(&mut mean, &template.blurred, share));
        mean
    })
}

fn build(set: Set, blur: usize) -> Templates {
    let (alphabet, kernel) = (set.alphabet(), widened(blur, 0.0));
    let (count, samples) = (alphabet.patterns.len(), alphabet.samples);
    let (mut heads, mut tails) = (Vec::new(), Vec::new());
    let template = |glyph: usize| {
        let (mut sharp, mut blurred) = (vec![0.0; samples + 2 * BORDER], Vec::new());
        alphabet.draw(glyph, Print::USUAL, BORDER, &mut sharp);
        convolve(&sharp, &kernel, &mut blurred);
        emphasise(&mut blurred);
        let place = &sharp[BORDER..BORDER + samples];
        let edges = alphabet.bars(glyph, Print::USUAL).flat_map(|(from, to)| [(from, 1.0), (to, -1.0)]);
        let steps = edges.flat_map(|(at, sign)| {
            let (at, past) = ((at + OVERHANG as f32) as u8, (at + OVERHANG as f32).fract());
            [(at, sign * (1.0 - past)), (at + 1, sign * past)]
        });
        Template {
            steps: steps.filter(|step| step.1 != 0.0).collect(),
            energy: dot(&blurred, &blurred),
            head: classify(&mut heads, place.iter()),
            tail: classify(&mut tails, place.iter().rev()),
            blurred,
        }
    };
    let patterns: Vec<Template> = (0..count).map(template).collect();

    /// Enough characters that every pattern of the largest alphabet has a turn, in a mixed order.
    const ROW: usize = 120;
    let mut row = vec![0.0; ROW * samples + 2 * BORDER];
    for place in 0..ROW {
        add_scaled(&mut row[place * samples..], &patterns[(place * 37 + place / count) % count].blurred, 1.0);
    }
    let row = &row[2 * BORDER..ROW * samples];
    Templates { patterns, heads: heads.len(), tails: tails.len(), mean: mean(row), spread: spread(row) }
}

/// The class of a pattern's first five modules: a new one while there is room, else the nearest.
fn classify<'a>(classes: &mut Vec<u8>, samples: impl Iterator<Item = &'a f32>) -> usize {
    let key =
        samples.skip(1).step_by(PER_MODULE).take(5).fold(0, |key, &dark| key << 1 | u8::from(dark > 0.5));
    if !classes.contains(&key) && classes.len() < CLASSES {
        classes.push(key);
    }
    (0..classes.len()).min_by_key(|&class| classes[class] ^ key).unwrap_or(0)
}
