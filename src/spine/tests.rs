//! Decisions on made-up readings. `tests/it` has those on pictures.

use image::{GrayImage, Luma};

use super::accept::{GapSigns, LabelSigns, Quality};
use super::block::Beyond;
use super::surroundings::Margin;
use super::view::View;
use super::*;
use crate::text::transcript::Transcript;

const PAPER: Margin = Margin { is_outside: false, ink: 0.02, glare: 0.0, unlike_paper: 0.0 };
const NOTHING_BEYOND: Beyond = Beyond { link: 0.0, line: 0.0 };

/// Lines are joined by `|`. In `[38]` the `3` has this share. `~` is out of sight, and `@` in another script.
fn seen(text: &str, share: f32) -> LabelViews {
    seen_with(text, share, PAPER, GapSigns::beyond(PAPER, NOTHING_BEYOND))
}

fn seen_at_edge(text: &str) -> LabelViews {
    let text = text.replace('|', "~|") + "~";
    seen_with(&text, 1.0, Margin { is_outside: true, ..PAPER }, GapSigns::beyond(PAPER, NOTHING_BEYOND))
}

/// A sharp label, with this after each line and this under the last.
fn seen_with(text: &str, share: f32, after: Margin, below: GapSigns) -> LabelViews {
    let lines: Vec<_> = text.split('|').map(|line| Transcript::of_text(line, share)).collect();
    let quality = Quality {
        cap: 14.0,
        contrast: 150.0,
        glare: 0.0,
        weakest_line: 0.97,
        upside_down: -12.0,
        least_label: 5.0,
        is_label: 5.0,
        signs: LabelSigns {
            located: 0.97,
            found: 0.97,
            length: 9.0,
            size: 1.0,
            off_level: 0.0,
            is_on_spine: true,
        },
        corners: Default::default(),
        is_cut: after.is_outside,
    };
    let beyond = [GapSigns::beyond(PAPER, NOTHING_BEYOND), below];
    LabelViews::new(vec![View::new(lines.iter().map(|line| (line, [PAPER, after])), beyond, quality)], true)
}

fn decide(evidence: &LabelViews, list: &[&str]) -> SpineLabel {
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
    let label = decide(&seen("HD62.5|B47[83]", 0.99999), &["HD62.5 B473", "HD62.7 A1"]);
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
    assert_eq!((after(1, 0.975), after(4, 0.975).as_deref()), (None, Some("HD62.5 B478")));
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
fn a_location_below_is_left_out_unless_the_list_has_names_there() {
    assert_eq!(
        entry("SB 404|.H37|2020|Science", &["SB404 .H37 2020", "SB405 .B4"]).unwrap(),
        "SB404 .H37 2020"
    );
    assert_eq!(entry("796|Gif|Science", &["796 Gif", "796 Lav"]).unwrap(), "796 Gif");
    assert_eq!(decide(&seen("796.4|.A2|Gif", 1.0), &["796.4 .A2", "796.4 .A1 Lav"]).value(), None);
    assert_eq!(entry("PT2603|.F953|br", &["PT2603 .F953"]), None);
}

#[test]
fn another_script_is_unread_and_says_so() {
    for text in ["029.4|@878@", "@|340.1|38"] {
        let label = decide(&seen(text, 1.0), &["029.4 878", "340.1 38", "029.4 스878몰"]);
        assert_eq!((label.text, label.call_number, label.refusal), (None, None, Some(Refusal::Script)));
    }
}

#[test]
fn a_label_that_may_have_lost_its_last_line_does_not_match_a_shorter_entry() {
    let below =
        GapSigns::beyond(Margin { ink: 0.7, unlike_paper: 0.3, ..PAPER }, Beyond { link: 0.5, line: 0.2 });
    let list = ["PT2603 .E78", "PT2603 .E78 1971"];
    let label = decide(&seen_with("PT2603|.E78", 1.0, PAPER, below), &list);
    assert_eq!((label.value(), label.refusal), (None, Some(Refusal::Cut)));
    assert_eq!(entry("PT2603|.E78", &list).unwrap(), "PT2603 .E78");
}

#[test]
fn a_character_under_glare_does_not_make_a_shorter_entry() {
    assert_eq!(decide(&seen("PR|46~2|Eli", 1.0), &["PR462 Eli", "PR4662 Eli"]).value(), None);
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
    let cut = seen_at_edge("530.1|Fey");
    let label = decide(&cut, &["530.1 Fey", "530.12 Fey"]);
    assert_eq!((label.call_number, label.refusal), (None, Some(Refusal::Cut)));
    assert_eq!(label.likeliest, ["530.12 Fey", "530.1 Fey"]);
    // The reader sees that this line runs round the spine, so the book is not the shorter entry.
    assert_eq!(entry("530.1~|Fey", &["530.1 Fey"]), None);
}

#[test]
fn a_whole_view_replaces_the_cut_ones() {
    let mut evidence = seen_at_edge("530.1|Fey");
    evidence.add(seen_at_edge("530.1|Fey"));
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
        assert!(labels.iter().flatten().all(|label| label.text.is_none()), "{width}x{height}: {labels:?}");
    }
}
