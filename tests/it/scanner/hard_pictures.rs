//! Generated pictures in which a wrong value also fits well. They are stored, so the generator is free to change.
//!
//! A file in `tests/fixtures/hard` is named `symbology-text-addon.png` after what is printed in it.

use std::path::Path;

use barlens::{Effort, Options, Scanner};

/// How many pictures of a folder are read at max effort. None may be read wrong at either effort.
#[track_caller]
fn count_reads(folder: &str) -> usize {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/hard").join(folder);
    let is_read = |path: &Path, effort| {
        let name: Vec<_> = path.file_stem().unwrap().to_str().unwrap().split('-').collect();
        let picture = image::open(path).unwrap().into_luma8();
        let barcodes = Scanner::new(Options::default().effort(effort)).scan(&picture).barcodes;
        for barcode in &barcodes {
            let read = [barcode.symbology.name(), &barcode.text].into_iter().chain(barcode.addon.as_deref());
            assert!(name.starts_with(&read.collect::<Vec<_>>()), "{path:?} gave {barcode:?}");
        }
        !barcodes.is_empty()
    };
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| [Effort::Live, Effort::Max].map(|effort| is_read(path, effort))[1]).count()
}

#[test]
fn a_run_of_digits_is_told_from_another_that_fits_when_shifted() {
    assert_eq!(count_reads("shifted-digits"), 3);
}

#[test]
fn a_blurred_codabar_is_not_read_backwards() {
    assert!(count_reads("codabar-backwards") >= 3);
}

#[test]
fn blur_at_the_limit_gives_the_true_value_or_none() {
    count_reads("blur-at-the-limit");
}

#[test]
fn a_long_streak_is_not_read_as_faint_bars_under_a_shadow() {
    count_reads("long-streak");
}

#[test]
fn a_cut_addon_of_five_digits_is_not_one_of_two() {
    assert_eq!(count_reads("cut-addon"), 1);
}

#[test]
fn rows_that_run_off_into_the_printed_digits_are_not_repaired() {
    assert_eq!(count_reads("rows-in-the-digits"), 1);
}

#[test]
fn a_scratch_is_not_repaired_as_a_blot_on_another_value() {
    count_reads("scratch-like-a-blot");
}

#[test]
fn a_cut_code128_whose_first_part_passes_the_check_is_not_read_short() {
    count_reads("cut-code128");
}

#[test]
fn an_addon_of_two_digits_is_not_taken_from_its_edges_alone() {
    assert_eq!(count_reads("addon-by-edges"), 4);
}

#[test]
fn an_addon_of_two_digits_is_not_taken_from_one_doubtful_fit() {
    assert_eq!(count_reads("addon-by-one-fit"), 4);
}

#[test]
fn ink_on_a_part_of_an_addons_height_does_not_change_its_two_digits() {
    assert_eq!(count_reads("marked-addon"), 4);
}

#[test]
fn an_ean13_with_a_close_alternative_does_not_end_the_search() {
    assert_eq!(count_reads("close-alternative"), 1);
}

#[test]
fn an_ean13_that_fits_poorly_needs_a_large_likelihood_ratio() {
    assert_eq!(count_reads("poor-fit"), 1);
}

#[test]
fn a_line_that_leaves_an_itf_through_its_side_gives_no_shorter_value() {
    count_reads("line-leaves-the-bars");
}
