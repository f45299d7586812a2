//! Pictures of odd sizes and contents.

use image::Luma;

use super::*;

fn everything(effort: Effort) -> Trial {
    Trial::with(Options::default().formats("all,msi,plessey".parse().unwrap()).effort(effort))
}

#[test]
fn noise_and_patterns_of_any_size_down_to_nothing_give_nothing() {
    let sides = [0, 1, 2, 3, 7, 8, 9, 15, 16, 17, 31, 33, 47, 48, 49, 63, 65, 97, 129];
    for effort in [Effort::Live, Effort::Max] {
        let (mut trial, mut rng) = (everything(effort), Rng::with_seed(0));
        let mut sizes = vec![(0, 0), (1, 1), (1, 3000), (3000, 1), (2, 1025), (1025, 17)];
        sizes.extend((0..48).map(|_| (rng.choice(sides).unwrap(), rng.choice(sides).unwrap())));
        for (i, (width, height)) in sizes.into_iter().enumerate() {
            let (level, period) = (rng.u8(..), rng.u32(1..5));
            let picture = GrayImage::from_fn(width, height, |x, y| {
                let stripe = |at: u32| if (at / period).is_multiple_of(2) { 0 } else { 255 };
                Luma([[rng.u8(..), stripe(x), stripe(y), stripe(x) ^ stripe(y), stripe(x + y), level][i % 6]])
            });
            trial.scan(&picture, &[], &[]);
        }
        trial.finish();
    }
}

#[test]
fn any_crop_of_a_code_gives_its_value_or_nothing() {
    let (mut trial, mut rng) = (Trial::new(), Rng::with_seed(1));
    for (seed, symbology) in (0..).zip(LINEAR) {
        let code = Code::random(symbology, seed);
        let whole = code.picture(2.0, 20.0 * rng.f32());
        for _ in 0..3 {
            let (x, y) = (rng.u32(..whole.width() / 2), rng.u32(..whole.height() / 2));
            let (width, height) = (rng.u32(1..=whole.width() - x), rng.u32(1..=whole.height() - y));
            let crop = GrayImage::from_fn(width, height, |column, row| whole[(x + column, y + row)]);
            trial.scan(&crop, &[], &[&code.value]);
        }
    }
    trial.finish();
}

#[test]
fn a_scanner_that_has_seen_other_pictures_gives_the_same_report() {
    let (mut used, picture) = (Scanner::default(), Code::new(Ean13, ISBN).addon("52495").picture(2.5, 30.0));
    for (seed, symbology) in (0..).zip(LINEAR) {
        used.scan(&Code::random(symbology, seed).picture(1.5 + 0.2 * seed as f32, 40.0 * seed as f32));
    }
    let report = used.scan(&picture);
    assert_eq!(report.barcodes.len(), 1);
    assert_eq!(report, Scanner::default().scan(&picture));
}
