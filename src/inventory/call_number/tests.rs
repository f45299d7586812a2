use proptest::prelude::*;

use super::*;

fn sort_key(text: &str) -> Vec<u8> {
    Collation::of(Scheme::Auto, &[(text, "")]).1.get(0).to_vec()
}

/// The books stand in this order by this scheme, and the scheme is found from them.
#[track_caller]
fn assert_shelf(scheme: Scheme, shelf: &str) {
    let shelf: Vec<_> = shelf.split('|').map(str::trim).collect();
    assert_eq!(rising(Scheme::Auto, &shelf), scheme);
    rising(scheme, &shelf);
}

#[track_caller]
fn assert_rising(shelf: &[&str]) {
    rising(Scheme::Auto, shelf);
}

/// A volume follows its call number after `#`.
#[track_caller]
fn rising(scheme: Scheme, shelf: &[&str]) -> Scheme {
    let books: Vec<_> = shelf.iter().map(|book| book.split_once('#').unwrap_or((book, ""))).collect();
    let (collation, keys) = Collation::of(scheme, &books);
    for (place, pair) in shelf.windows(2).enumerate() {
        assert!(keys.get(place) < keys.get(place + 1), "{} belongs before {}", pair[0], pair[1]);
    }
    collation.scheme()
}

#[test]
fn lc_class_numbers_are_numbers_and_cutters_are_fractions() {
    assert_rising(&["Q300 .A1", "QA9 .Z9", "QA76", "QA76 .W4", "QA76 .W44", "QA76 .W453", "QA76 .W5"]);
    assert_rising(&["QA76 .W5", "QA76.73 .C15", "QA76.73 .C2", "QA76.9 .A1", "QA276 .A1", "QB1 .A1"]);
}

#[test]
fn years_volumes_and_copies_are_numbers() {
    assert_rising(&["PR6 .D3", "PR6 .D3 c.2", "PR6 .D3 v.2", "PR6 .D3 v.2 c.9", "PR6 .D3 v.2 c.10"]);
    assert_rising(&["PR6 .D3 v2", "PR6 .D3 V.10", "PR6 .D3 1999", "PR6 .D3 1999b", "PR6 .D3 A1"]);
    assert_rising(&["PR6 .D3 V15", "PR6 .D3 V2"]);
}

#[test]
fn dewey_numbers_are_decimals_within_their_prefix() {
    assert_rising(&["005 ZED", "005.133 K53", "005.133 K6", "005.2 ABE", "030 A", "J 001.9 B", "REF 001 A"]);
}

#[test]
fn anything_else_is_in_natural_order() {
    assert_rising(&["Box 2.9", "Box 2.10", "Box 10", "FIC Eliot", "FIC Éluard", "FIC Evans"]);
}

#[test]
fn spelling_does_not_move_a_book() {
    for spelling in [
        "QA76.73.R87K53 2018",
        "QA 76.73 .R 87 K 53 2018",
        "qa 76.73 r87 k53 2018",
        " QA76.73  .R87 .K53 2018",
    ] {
        assert_eq!(sort_key(spelling), sort_key("QA76.73 .R87 K53 2018"), "{spelling}");
    }
    for spelling in ["005.13/3 K", "005.13'3 K", "5.133 K"] {
        assert_eq!(sort_key(spelling), sort_key("005.133 K"), "{spelling}");
    }
}

#[test]
fn lc_files_work_letters_and_words_before_a_second_cutter() {
    assert_shelf(Scheme::Lc, "PS35 .H4 1950|PS35 .H4 Index|PS35 .H4x|PS35 .H4 A6|PS35 .H 45|PS35 .H5");
    assert_shelf(Scheme::Lc, "DS7 1910|DS7 1914-1918|DS7 1914|DS7 1914 .B2|DS7 1915 .A1|DS7 .A1");
    assert_shelf(Scheme::Lc, "G 155.2.A1|G 155.35.E8|G 155.4.B2");
}

#[test]
fn a_set_with_a_tenth_volume_shows_that_v_is_no_cutter() {
    assert_shelf(Scheme::Lc, "GC3 .T5 V2|GC3 .T5 V9|GC3 .T5 V10|GC3 .T5 V11|GC3 .T6 V35|GC3 .T6 V4");
}

#[test]
fn volumes_count_in_any_numerals_and_issues_by_date() {
    assert_shelf(
        Scheme::Lc,
        "G1 .N3 Bd. IV|G1 .N3 v.5|G1 .N3 t.IX|G1 .N3 vol. XL|G1 .N3 v.XL pt.II|G1 .N3 v.xc",
    );
    assert_shelf(Scheme::Lc, "G1 .N3 v.A|G1 .N3 v.B|G1 .N3 v.C|G1 .N3 v.D");
    assert_shelf(Scheme::Lc, "G1 .N3 Dec. 2001|G1 .N3 2002:Feb.|G1 .N3 Apr 3, 2002|G1 .N3 20 avril 2002");
    assert_shelf(
        Scheme::Dewey,
        "050 NAT Autumn 2001|050 NAT Winter 2002|050 NAT Spring 2002|050 NAT Fall 2002",
    );
    assert_shelf(Scheme::Words, "PER Tides Nov 2001|PER Tides Jan 2002|PER Tides Apr 2002");
    assert_shelf(Scheme::Words, "FIC TOL v.IV|FIC TOL v.V|FIC TOL v.IX|FIC TOL v.10");
}

#[test]
fn an_author_is_no_month_and_no_caption() {
    assert_shelf(
        Scheme::Dewey,
        "823 DEA|823 DEC 2001|823 LEE|823 MAR 1999|823 MAY|823 TOL|823 TOM 2001|823 UPD",
    );
    assert_shelf(
        Scheme::Words,
        "DVD Lee|DVD May 2001|FIC Lee|FIC MAR 1999|FIC May 2001|FIC O'Hara|FIC Olsen|FIC Winter 1990",
    );
    assert_shelf(Scheme::Dewey, "823 K53 2001|823 K53s 1990|823 K53t 1980|823 K53u 1970");
}

#[test]
fn a_volume_column_continues_the_call_number() {
    assert_rising(&["G1 .N3", "G1 .N3#2", "G1 .N3 v.3", "G1 .N3#IV", "G1 .N3#v.10", "G1 .N3#V11", "G1 .N31"]);
    assert_rising(&["G1 .N3#v.1:no.2 (1990:Feb.)", "G1 .N3#v.1:no.10", "G1 .N3#Mar 1991", "G1 .N3#Aug 1991"]);
}

#[test]
fn nlm_has_cutters_of_two_letters_and_classes_without_a_number() {
    assert_shelf(
        Scheme::Nlm,
        "QS 4 G7 1995|QS 18.2 A1|QZ 4 R6|W1 NE388|W1 NO1234|W1 NO13|W 1 NO 2|W1 NU1|W 18 B3|WB 100 H322 2001|\
         WB 100 H322a 1990|WB 100 H33|WBA B123t 1850|WBA B99 1840",
    );
}

#[test]
fn sudoc_numbers_are_whole_and_follow_years_and_letters() {
    assert_shelf(
        Scheme::Sudoc,
        "C 3.2:|C 3.2:B 9|C 3.2:B 85|C 3.2:B 85/987|C 3.2:B 85/2004|C 3.2:B 85/MAP|C 3.2:B 85/2|C 3.2:7|\
         C 3.2/A:1|C 3.2/2:1|C 3.2/2-3:1|C 3.14:1|C 21.1:|CR 1.2:V 94|Y 4.B 22/1:H 81|Y 4.B 22/1:99-4",
    );
    assert_shelf(Scheme::Sudoc, "L 2.1:998|L 2.1:1999|L 2.1:2000/FEB.|L 2.1:2000/APR.|L 2.1:INDEX");
}

#[test]
fn a_sudoc_series_that_counts_past_900_has_no_years() {
    assert_shelf(Scheme::Sudoc, "I 19.3:A|I 19.3:88|I 19.3:950|I 19.3:1200|I 19.3:1951|I 19.3:2150");
}

#[test]
fn sudoc_numbers_keep_their_rules_among_others() {
    assert_rising(&["E 1.9:4", "E 1.28:2", "QA9 .B7", "QA76.28 .A1 v.1:2", "QA76.9 .A1 v.1:2"]);
}

#[test]
fn udc_goes_from_the_general_to_the_special() {
    assert_shelf(
        Scheme::Udc,
        "(038)|62+69|62/69|62/64|62|62 ABE|62 ZED|62:51|62::51|62=111|62(03)|62(4+7)|62(4)|62(4)\"19\"|62(44)|\
         62(=161)|62\"19\"|62*5|62Watt|62-05|62-1|62.01|62'1|621|621.039.5|621.039.53|621.039.6|621.3|63|7",
    );
    assert_shelf(Scheme::Udc, "51 ABE|512.5 LAN|53 FEY|531.1 ARN|8 POE");
}

#[test]
fn clc_class_digits_compare_one_by_one_and_book_numbers_by_value() {
    assert_shelf(
        Scheme::Clc,
        "H31/9|H31/10|H31/10:2|H31-44/1|H31(2)/1|H310.4/3|H319.4/L15|H319.4/L2|H32/1|O13/5|O4/1|T-0/1|TB1/1|\
         TP274.2/1|TP3/1|TP3-05/1|TP30/1",
    );
}

#[test]
fn rvk_files_copies_then_volumes_then_editions() {
    assert_shelf(
        Scheme::Rvk,
        "SK 110 F5|SK 110 F529|SK 110 F529+2|SK 110 F529-2|SK 110 F529-2+2|SK 110 F529-2,1|SK 110 F529-11|\
         SK 110 F529(.85)|SK 110 F529(3)|SK 110 F529(3)-1|SK 110 F529(12)|SK 110 F529 A1|SK 110 F6|\
         SK 950.987|SK 950.2004|SK 1100 A1",
    );
}

#[test]
fn dewey_with_slashes_or_brackets_is_not_taken_for_udc() {
    assert_shelf(Scheme::Dewey, "005.13/3 K|92 LIN|741.5+ ABE|813/.54 SMI|823.9 (BRO)|823.91-AMI");
}

#[test]
fn a_space_after_the_letters_does_not_make_lc_a_decimal_scheme() {
    assert_shelf(Scheme::Lc, "HQ 9 .T4|HQ 76 .B2 1991|HQ 118.3 .C5|HQ 503 .A7|HQ 767.9 .K4|HQ 1064 .U5");
    assert_shelf(Scheme::Lc, "ML 5 R4|ML 60 S2 1980|ML 160.2 G7|ML 410 B4|MT 6 A2");
}

#[test]
fn dewey_decimals_may_have_a_space_after_every_third() {
    assert_shelf(Scheme::Dewey, "616.891 ABE|616.891 4 COX|616.89142 DAY|616.891 425 1 ELY|616.8915 FOX");
    assert_shelf(Scheme::Dewey, "616.891 2nd ed.|616.891 1999|616.891 ABE|616.8911 ABE");
}

#[test]
fn a_few_strays_do_not_change_the_scheme() {
    let dewey =
        "J 599.8 ABE|J 599.88/5 BOY|599 COX|610 DAY|741.5 ELY|823.914 FOX|920 GAY|940.54 HAY|QA76 .W4";
    let lc = "B 29 .A2|D 21 .B3|E 185 .C4|F 128 .D5|G 70 .E6|PS 3545 H16 v.1-2|QA 76 .F7|823.914 FOX";
    for (scheme, shelf) in [(Scheme::Dewey, dewey), (Scheme::Lc, lc)] {
        assert_eq!(detect::scheme(shelf.split('|')), scheme);
    }
}

#[test]
fn local_numbers_are_not_taken_for_a_decimal_scheme() {
    assert_rising(&["2-1", "9-3", "12-1", "12-10", "100-2"]);
    assert_rising(&["Box 2(1)", "Box 9(1)", "Box 10(2)"]);
    assert_rising(&["A2/1", "A9/4", "A10/1", "B1/1"]);
}

#[test]
fn a_prefix_takes_in_all_that_begins_with_it() {
    for (scheme, bound, inside, outside) in [
        (Scheme::Lc, "BF11", "BF11.5 .A1", "BF110 .A1"),
        (Scheme::Lc, "QA76 .W", "QA76 .W45", "QA76.1 .W4"),
        (Scheme::Dewey, "599.8", "599.88 ABE", "599.9"),
        (Scheme::Dewey, "FIC S", "FIC SMITH", "FIC TAN"),
        (Scheme::Sudoc, "A 1.2", "A 1.2/3:B 4", "A 1.21:5"),
        (Scheme::Udc, "62", "621.3(03)", "63"),
        (Scheme::Clc, "TP3", "TP391/2", "TP6/1"),
        (Scheme::Clc, "T", "TP391/2", "U1/1"),
        (Scheme::Rvk, "SK 110", "SK 110 F5(2)", "SK 1100 A1"),
    ] {
        let (collation, _) = Collation::of(scheme, &[]);
        let begins = |text| collation.key(text, "").starts_with(&collation.prefix(bound));
        assert!(begins(inside) && !begins(outside), "{bound}");
    }
}

/// Fields in order of weight, so that the tuple's own order is the shelf's. Fractions are thousandths.
type Lc = (String, u32, u32, Vec<(char, u32)>, Option<u32>, Option<u32>, Option<u32>);
type Dewey = (&'static str, u32, u32, Option<(char, u32)>, Option<u32>);

fn fraction() -> impl Strategy<Value = u32> + Clone {
    prop::sample::select(vec![50, 100, 133, 400, 440, 453, 500, 900])
}

fn decimals(thousandths: u32) -> String {
    format!("{thousandths:03}").trim_end_matches('0').to_owned()
}

fn cutter() -> impl Strategy<Value = (char, u32)> {
    (prop::sample::select(vec!['B', 'C', 'V']), fraction())
}

fn lc() -> impl Strategy<Value = Lc> {
    let count = || prop::option::of(1..13u32);
    let class = prop::sample::select(vec![9, 76, 276, 1001]);
    let cutters = prop::collection::vec(cutter(), 0..3);
    (
        "Q|QA|KFX",
        class,
        prop_oneof![Just(0), fraction()],
        cutters,
        prop::option::of(1998..2002u32),
        count(),
        count(),
    )
}

fn spell_lc((letters, class, decimal, cutters, year, volume, copy): &Lc) -> String {
    let mut text = format!("{letters}{class}.{}", decimals(*decimal)).trim_end_matches('.').to_owned();
    for (i, (letter, digits)) in cutters.iter().enumerate() {
        text += &format!(" {}{letter}{}", if i == 0 { "." } else { "" }, decimals(*digits));
    }
    for (label, number) in [("", year), ("v.", volume), ("c.", copy)] {
        text.extend(number.map(|number| format!(" {label}{number}")));
    }
    text
}

fn dewey() -> impl Strategy<Value = Dewey> {
    let prefix = prop::sample::select(vec!["", "J ", "REF "]);
    let class = prop::sample::select(vec![5, 30, 500, 823]);
    (prefix, class, prop_oneof![Just(0), fraction()], prop::option::of(cutter()), prop::option::of(1..13u32))
}

fn spell_dewey((prefix, class, decimal, cutter, volume): &Dewey) -> String {
    let mut text = format!("{prefix}{class:03}.{}", decimals(*decimal)).trim_end_matches('.').to_owned();
    text.extend(cutter.map(|(letter, digits)| format!(" {letter}{}", decimals(digits))));
    text.extend(volume.map(|volume| format!(" v.{volume}")));
    text
}

fn check_order<T: Ord>(mut books: Vec<T>, spell: fn(&T) -> String) -> Result<(), TestCaseError> {
    books.sort();
    let spelt: Vec<_> = books.iter().map(spell).collect();
    let (_, keys) = Collation::of(Scheme::Auto, &spelt.iter().map(|text| (&**text, "")).collect::<Vec<_>>());
    for (i, pair) in books.windows(2).enumerate() {
        prop_assert_eq!(keys.get(i).cmp(keys.get(i + 1)), pair[0].cmp(&pair[1]), "{:?}", &spelt[i..i + 2]);
    }
    Ok(())
}

/// In shelf order. A space may stand at each `_`, or not.
const SPACED_SHELVES: [(Scheme, &str); 8] = [
    (
        Scheme::Lc,
        "B_9_.A_2|B_29_.R_4 1984|B_131_.M_35|B_189_._2_.W_4_B_7 1990|B_189_._25_.A_1 v._2|BF_8 H_37|KFX_12_.C_3",
    ),
    (Scheme::Lc, "GN_8_H_37|GN_24_K_7|GN_60_A_58 1971|GN_281.4_L_42|GN_315_B_6|GR_15_D_8"),
    (
        Scheme::Dewey,
        "005.13_/_3_KNU|030_WOR v._2|658.4_ARI|658.401_BUD|658.401_2_DEW|658.4013_EKO|J_599.8_A_23|REF_920_SMI",
    ),
    (Scheme::Nlm, "QS_4_G_7 1995|QS_18.2_A_1|QZ_4_R_6|W_18_B_3|WB_100_H_322 2001|WB_100_H_33|WY_86_.N_9"),
    (
        Scheme::Sudoc,
        "C_3_.2_:_B_9|C_3.2_:_B_85|C_3.2_:_B_85_/_987|C_3.2_/_2_:_1|C_3.14_:_1|CR_1.2_:_V_94|Y_4._B_22_/_1_:_H_81",
    ),
    (
        Scheme::Udc,
        "62_+_69|62_/_69|62 ABE|62_:_51|62_=_111|62_(03)|62_(4)_\"19\"|62_-_05|621.039_.5|621.3 COX|63|R_821.111_(73)",
    ),
    (
        Scheme::Clc,
        "H_31_/_9|H_31_/_10|H_31_-_44_/_1|H_310_.4_/_3|H_319.4_/_L_15|O_13_/_5|TP_274.2_/_1|TP_3_/_1",
    ),
    (
        Scheme::Rvk,
        "SK_110_F_5|SK_110_F_529_+_2|SK_110_F_529_-_2|SK_110_F_529_(_3_)|SK_110_F_6|SK_950_.987|SK_1100_A_1",
    ),
];

/// With none, one or two spaces at each `_`, and in capitals, in small letters or as it is.
fn shuffled(text: &str, random: &mut fastrand::Rng) -> String {
    let spaced: String = text.split('_').flat_map(|part| [part, &"  "[..random.usize(..3)]]).collect();
    [spaced.to_uppercase(), spaced.to_lowercase(), spaced][random.usize(..3)].clone()
}

proptest! {
    #![proptest_config(crate::lists::seeded(64))]

    #[test]
    fn spacing_and_case_change_neither_the_scheme_nor_the_order(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        for (scheme, shelf) in SPACED_SHELVES {
            let shelf: Vec<String> = shelf.split('|').map(|text| shuffled(text, &mut random)).collect();
            let shelf: Vec<&str> = shelf.iter().map(String::as_str).collect();
            prop_assert_eq!(rising(Scheme::Auto, &shelf), scheme, "{:?}", shelf);
        }
    }

    #[test]
    fn lc_order_is_the_order_of_its_fields(books in prop::collection::vec(lc(), 300)) {
        check_order(books, spell_lc)?;
    }

    #[test]
    fn dewey_order_is_the_order_of_its_fields(books in prop::collection::vec(dewey(), 300)) {
        check_order(books, spell_dewey)?;
    }

    #[test]
    fn every_scheme_takes_any_text(texts in prop::collection::vec("[ITvcY0-9 .:/()\"=+é中-]{0,14}|\\PC{0,12}", 20)) {
        let books: Vec<_> = texts.iter().map(|text| (&**text, &*texts[0])).collect();
        for &scheme in <Scheme as clap::ValueEnum>::value_variants() {
            let (collation, keys) = Collation::of(scheme, &books);
            for (place, (call_number, volume)) in books.iter().enumerate() {
                prop_assert_eq!(&collation.key(call_number, volume), keys.get(place));
            }
        }
    }

    #[test]
    fn nothing_sorts_before_something_in_any_text(
        texts in prop::collection::vec("[a-cvA-CV0-9 ./'é½٣-]{0,16}|\\PC{0,12}|[0-9]{300}", 50)
    ) {
        for text in texts {
            let longer = format!("{text} supplement");
            prop_assert!(sort_key(&text) < sort_key(&longer), "{}", text);
        }
    }
}
