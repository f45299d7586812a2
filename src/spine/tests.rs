//! Decisions on made-up readings. `tests/it` has those on pictures.

use image::{GrayImage, Luma};

use super::transcript::Transcript;
use super::view::View;
use super::*;

/// Lines are joined by `|`. In `[38]` the `3` has this share, and `~` is a line's end out of sight.
fn seen(text: &str, share: f32) -> Evidence {
    seen_at_edge(text, share, false)
}

fn seen_at_edge(text: &str, share: f32, is_open: bool) -> Evidence {
    let lines: Vec<_> = text.split('|').map(|line| Transcript::of_text(line, share)).collect();
    Evidence::new(vec![View::new(lines.iter().map(|line| (line, [false, is_open])))])
}

fn decide(evidence: &Evidence, list: &[&str]) -> SpineLabel {
    evidence.decide(Default::default(), Some(&CallNumberIndex::new(list.iter().copied())))
}

fn entry(text: &str, list: &[&str]) -> Option<String> {
    decide(&seen(text, 0.5), list).call_number
}

#[test]
fn a_label_gets_the_lists_spelling_and_keeps_its_own_text() {
    let label =
        decide(&seen("QA|76.73|.R87 K53", 1.0), &["QA76.73 .R87 K5", "QA76.73 .R87 K53", "QA76.73 .R88 K53"]);
    assert_eq!(label.call_number.as_deref(), Some("QA76.73 .R87 K53"));
    assert_eq!(label.text.as_deref(), Some("QA 76.73 .R87 K53"));
    assert!(label.confidence > 0.99 && label.refusal.is_none());
}

#[test]
fn an_unlisted_book_does_not_become_its_listed_neighbour() {
    let label = decide(&seen("HD62.5|B47[83]", 0.99), &["HD62.5 B473", "HD62.7 A1"]);
    assert_eq!((label.call_number, label.refusal), (None, Some(Refusal::NotListed)));
    assert_eq!(label.text.as_deref(), Some("HD62.5 B478"));
    assert_eq!(label.likeliest[0], "HD62.5 B473");
}

#[test]
fn a_doubt_between_two_entries_gives_neither_and_offers_both() {
    let label = decide(&seen("HD62.5|B47[83]", 0.7), &["HD62.5 B473", "HD62.5 B478"]);
    assert_eq!((label.call_number, label.text), (None, None));
    assert_eq!(label.likeliest, ["HD62.5 B478", "HD62.5 B473"]);
}

#[test]
fn frames_add_up_but_do_not_make_a_standing_doubt_sure() {
    let after = |frames: usize, share: f32| {
        let mut evidence = seen("HD62.5|B47[83]", share);
        (1..frames).for_each(|_| evidence.add(seen("HD62.5|B47[83]", share)));
        decide(&evidence, &["HD62.5 B473", "HD62.5 B478"]).call_number
    };
    assert_eq!((after(1, 0.95), after(4, 0.95).as_deref()), (None, Some("HD62.5 B478")));
    assert_eq!(after(50, 0.7), None);
}

#[test]
fn the_list_settles_look_alikes_and_the_text_settles_the_decimal_point() {
    assert_eq!(entry("PS3515|052", &["PS3515 .O52"]).as_deref(), Some("PS3515 .O52"));
    assert_eq!(entry("QA7.65|R8", &["QA76.5 R8", "QA7.65 R8"]).as_deref(), Some("QA7.65 R8"));
    assert_eq!(entry("QA765|R8", &["QA76.5 R8", "QA7.65 R8"]), None);
    // The 1 and the I are two characters, though they look alike.
    assert_eq!(entry("392 Ivy", &["3921 Ivy"]), None);
}

#[test]
fn a_stroke_inside_a_name_is_a_small_l_and_not_a_small_i() {
    assert_eq!(entry("823|BIy.", &["823 Biy"]), None);
    assert_eq!(entry("823|B1y.", &["823 Biy", "823 Bly"]).as_deref(), Some("823 Bly"));
    assert_eq!(entry("823|Ibs", &["823 Ibs", "823 Lbs"]).as_deref(), Some("823 Ibs"));
    assert_eq!(entry("823|McI", &["823 McI", "823 McL"]).as_deref(), Some("823 McI"));
}

#[test]
fn an_unclear_mark_before_the_call_number_is_left_out_unless_an_entry_may_have_it() {
    assert_eq!(entry("[E8][43] 598.2 Att", &["598.2 Att"]).as_deref(), Some("598.2 Att"));
    assert_eq!(entry("[E8][43] 598.2 Att", &["598.2 Att", "F4 598.2 Att"]), None);
    assert_eq!(entry("E4 598.2 Att", &["598.2 Att"]), None);
}

#[test]
fn a_location_and_a_numbering_are_told_from_the_call_number() {
    let label = decide(&seen("REF|PN1997|.A23|v.2|c. 3", 1.0), &["PN1997 .A23", "PN1997 .A24"]);
    assert_eq!(label.call_number.as_deref(), Some("PN1997 .A23"));
    assert_eq!((&*label.location, &*label.numbering), ("REF", "v.2 c. 3"));
    assert_eq!(entry("PN1997|.A23|v.2", &["PN1997 .A23", "PN1997 .A23 v.2"]).unwrap(), "PN1997 .A23 v.2");
}

#[test]
fn a_cutter_a_year_and_a_prefix_that_the_list_spells_are_not_left_out() {
    assert_eq!(entry("PN1997|.A23|C3", &["PN1997 .A23"]), None);
    assert_eq!(entry("PN1997|.A23|2019", &["PN1997 .A23"]), None);
    assert_eq!(entry("J|598 Att", &["598 Att", "J 567 Bar"]), None);
    assert_eq!(entry("J|598 Att", &["598 Att", "567 Bar"]).as_deref(), Some("598 Att"));
}

#[test]
fn a_cut_label_does_not_match_an_entry_that_a_longer_one_continues() {
    let cut = seen_at_edge("530.1|Fey", 1.0, true);
    let label = decide(&cut, &["530.1 Fey", "530.12 Fey"]);
    assert_eq!((label.call_number, label.refusal), (None, Some(Refusal::Cut)));
    assert_eq!(label.likeliest, ["530.12 Fey", "530.1 Fey"]);
    assert_eq!(decide(&cut, &["530.1 Fey", "530.12 Dir"]).call_number.as_deref(), Some("530.1 Fey"));
    // The reader sees that this line runs round the spine, so the book is not the shorter entry.
    assert_eq!(entry("530.1~|Fey", &["530.1 Fey"]), None);
    assert_eq!(entry("530.1|Fey.~", &["530.1 Fey", "530.1 Feyn"]).as_deref(), Some("530.1 Fey"));
}

#[test]
fn a_whole_view_replaces_the_cut_ones() {
    let mut evidence = seen_at_edge("530.1|Fey", 1.0, true);
    evidence.add(seen_at_edge("530.1|Fey", 1.0, true));
    evidence.add(seen("530.12|Fey", 1.0));
    assert_eq!(decide(&evidence, &["530.1 Fey", "530.12 Fey"]).call_number.as_deref(), Some("530.12 Fey"));
}

#[test]
fn an_empty_list_matches_nothing() {
    assert_eq!(decide(&seen("530.1|Fey", 1.0), &["", "..."]).refusal, Some(Refusal::NotListed));
}

#[test]
fn noise_of_any_size_gives_no_text() {
    let (mut reader, mut random) = (SpineReader::default(), fastrand::Rng::with_seed(3));
    for (width, height) in [(0, 0), (1, 1), (7, 300), (300, 9), (16, 16), (203, 101), (3000, 17)] {
        let noise = GrayImage::from_fn(width, height, |_, _| Luma([random.u8(..)]));
        let labels = reader.scan(&noise, None, &mut SpineTrace::on());
        assert!(labels.iter().all(|label| label.text.is_none()), "{width}x{height}: {labels:?}");
    }
}
