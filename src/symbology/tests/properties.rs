//! Seeded random texts and runs.

use fastrand::Rng;

use super::*;
use Symbology::*;

const LINEAR: [Symbology; 12] =
    [Ean13, Ean8, UpcA, UpcE, Code39, Code93, Code128, Codabar, Itf, Telepen, Msi, Plessey];

fn random_text(symbology: Symbology, rng: &mut Rng) -> String {
    let length = rng.usize(3..8) * 2;
    let mut from =
        |alphabet: &[u8], length| (0..length).map(|_| char::from(*rng.choice(alphabet).unwrap())).collect();
    let body: String = match symbology {
        Ean13 => from(&DECIMAL[1..], 12),
        UpcA => from(DECIMAL, 11),
        Ean8 => from(DECIMAL, 7),
        UpcE => [from(b"01", 1), from(DECIMAL, 6)].concat(),
        Code39 => return from(code39::DATA, length),
        Codabar => return from(b"0123456789-$:/.+", length),
        Code93 | Telepen => return from(&Vec::from_iter(0..128), length),
        Code128 => return [from(b"aZ7", 1), from(b"0123456789012345aZ\t\x1d\xe9\x85\xc0", length)].concat(),
        Plessey => return from(pulse::HEX, length),
        _ => return from(DECIMAL, length),
    };
    let digits = indices_in(DECIMAL, &body).unwrap();
    let check = match symbology {
        UpcE => ean::upce_check_digit(digits[0], digits[1..].try_into().unwrap()),
        _ => ean::check_digit(&digits),
    };
    format!("{body}{check}")
}

/// The line at a random scale that changes along it, with ink spread, and each edge moved by up to
/// `jitter` modules.
fn distort(runs: &[f32], jitter: f32, rng: &mut Rng) -> Vec<f32> {
    let (scale, growth, spread) = (1.0 + 9.0 * rng.f32(), rng.f32() - 0.4, 0.8 * (rng.f32() - 0.5));
    let mut last_shift = 0.0;
    let distorted = runs.iter().enumerate().map(|(i, run)| {
        let shift = jitter * (2.0 * rng.f32() - 1.0);
        let width = run + if i % 2 == 1 { spread } else { -spread } + shift - last_shift;
        last_shift = shift;
        width.max(0.05) * scale * (1.0 + growth * i as f32 / runs.len() as f32)
    });
    distorted.collect()
}

/// Reads 300 distorted lines of a symbology, and counts those read right and those read wrong.
fn trial(symbology: Symbology, jitter: f32, alter: impl Fn(Vec<f32>) -> Vec<f32>) -> (usize, usize) {
    let (mut rng, mut counts) = (Rng::with_seed(1), (0, 0));
    for _ in 0..300 {
        let text = random_text(symbology, &mut rng);
        let runs = distort(&alter(line(&encode(symbology, &text).unwrap())), jitter, &mut rng);
        match decode(&runs, 1, &everything()) {
            Ok(symbol) if (symbol.value.symbology, &symbol.value.text) == (symbology, &text) => counts.0 += 1,
            Ok(_) => counts.1 += 1,
            Err(_) => {}
        }
    }
    counts
}

#[test]
fn every_symbology_survives_scale_perspective_ink_spread_and_jitter() {
    let results = LINEAR.map(|symbology| (symbology, trial(symbology, 0.1, |runs| runs)));
    assert!(results.iter().all(|(_, (right, wrong))| *right >= 285 && *wrong == 0), "{results:?}");
}

#[test]
fn any_ratio_from_two_to_three_is_read() {
    for symbology in [Code39, Codabar, Itf, Telepen] {
        for ratio in [2.0, 2.5, 3.0] {
            let widen = |runs: Vec<f32>| {
                runs.iter().map(|&run| if run > 1.0 && run < QUIET { ratio } else { run }).collect()
            };
            assert_eq!(trial(symbology, 0.05, widen), (300, 0), "{symbology} at {ratio}");
        }
    }
}

#[test]
fn narrow_elements_that_blur_has_widened_are_read() {
    let blur = |mut runs: Vec<f32>| {
        let narrow: Vec<f32> = runs.iter().map(|&run| f32::from(run == 1.0)).collect();
        for i in 1..runs.len() {
            let shift = 0.12 * (narrow[i - 1] - narrow[i]);
            runs[i - 1] += shift;
            runs[i] -= shift;
        }
        runs
    };
    let results =
        LINEAR[..10].iter().map(|&symbology| (symbology, trial(symbology, 0.03, blur))).collect::<Vec<_>>();
    assert!(results.iter().all(|(_, (right, wrong))| *right >= 285 && *wrong == 0), "{results:?}");
}

#[test]
fn no_part_of_a_code_reads_as_another_in_either_direction() {
    let mut rng = Rng::with_seed(2);
    for symbology in LINEAR.into_iter().cycle().take(2400) {
        let text = random_text(symbology, &mut rng);
        let forwards = line(&encode(symbology, &text).unwrap());
        let backwards: Vec<f32> = forwards.iter().rev().copied().collect();
        for (runs, first) in [(&forwards, 3), (&backwards, 1)] {
            for start in (first..runs.len()).step_by(2) {
                let found = decode(runs, start, &everything()).map(|symbol| symbol.value);
                assert!(found.is_err(), "{symbology} {text:?} from run {start} gave {found:?}");
            }
        }
    }
}

#[test]
fn damaged_runs_never_panic() {
    let mut rng = Rng::with_seed(3);
    let odd = [0.0, -1.0, 1e-30, 1e30, f32::NAN, f32::INFINITY, 1.0, 2.0, 3.0, 4.0, QUIET];
    for symbology in LINEAR.into_iter().cycle().take(20_000) {
        let mut runs = line(&encode(symbology, &random_text(symbology, &mut rng)).unwrap());
        for _ in 0..rng.usize(0..6) {
            let at = rng.usize(..runs.len());
            runs[at] = rng.choice(odd).unwrap();
        }
        runs.truncate(rng.usize(..2 * runs.len()));
        for start in [1, rng.usize(..runs.len() + 2)] {
            let main = decode(&runs, start, &everything()).map(|symbol| symbol.runs).ok();
            let addon = ean::decode_addon(&runs, start, 1.0).map(|symbol| symbol.runs);
            assert!(
                main.into_iter().chain(addon).all(|found| found.start == start && found.end < runs.len())
            );
        }
    }
}

#[test]
fn any_indices_are_refused_or_give_some_text() {
    let mut rng = Rng::with_seed(4);
    let rules = Rules { code39_check: true, code39_full_ascii: true, codabar_luhn: true, ..everything() };
    let interpreters: [fn(&[u8], &Rules) -> _; 9] = [
        ean::interpret,
        code39::interpret,
        code93::interpret,
        code128::interpret,
        codabar::interpret,
        itf::interpret,
        telepen::interpret,
        msi::interpret,
        plessey::interpret,
    ];
    for _ in 0..20_000 {
        let top = rng.choice([9, 19, 47, 106, 255]).unwrap();
        let mut indices: Vec<u8> = (0..rng.usize(..16)).map(|_| rng.u8(..=top)).collect();
        if let [first, .., last] = &mut indices[..] {
            (*first, *last) =
                rng.choice([(*first, *last), (43, 43), (47, 47), (104, 106), (16, 17), (95, 122)]).unwrap();
        }
        let texts = interpreters
            .iter()
            .filter_map(|interpret| interpret(&indices, &rules).ok())
            .map(|value| value.text);
        assert!(texts.chain(addon::interpret_addon(&indices)).all(|text| !text.is_empty()));
    }
}

#[test]
fn any_text_is_refused_or_drawn_from_a_bar_to_a_bar() {
    let mut rng = Rng::with_seed(5);
    for symbology in (0..1000).flat_map(|_| Symbology::all()) {
        let range = rng.choice(['0'..='9', '0'..='D', '\0'..='ÿ', '\0'..=char::MAX]).unwrap();
        let text: String = (0..rng.usize(..15)).map(|_| rng.char(range.clone())).collect();
        for widths in encode(symbology, &text).into_iter().chain(ean::encode_addon(&text)) {
            assert!(widths.len() % 2 == 1 && widths.iter().all(|width| (1..=4).contains(width)));
        }
    }
}
