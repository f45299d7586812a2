//! Both directions against the bar patterns of zint, an independent encoder.

use std::process::Command;

use super::*;
use Symbology::*;

/// The element widths that zint draws for a text.
fn zint(kind: &str, options: &[&str], text: &str) -> Vec<u8> {
    let escape =
        |c: char| if c.is_ascii_control() || c == '\\' { format!("\\x{:02X}", c as u8) } else { c.into() };
    let data = format!("--data={}", text.chars().map(escape).collect::<String>());
    let output = Command::new("zint").args(["--dump", "--esc", "-b", kind]).args(options).arg(data).output();
    let output = output.expect("zint is needed for this test; `make test` installs it");
    assert!(output.status.success(), "{kind} {text:?}: {}", String::from_utf8_lossy(&output.stderr));
    let nibbles = output.stdout.iter().filter_map(|&byte| char::from(byte).to_digit(16));
    let modules: String = nibbles.map(|nibble| format!("{nibble:04b}")).collect();
    modules.trim_matches('0').as_bytes().chunk_by(|a, b| a == b).map(|run| run.len() as u8).collect()
}

#[track_caller]
fn both_ways(symbology: Symbology, widths: &[u8], text: &str) {
    let value = read(widths, &everything()).map(|value| (value.symbology, value.text));
    assert_eq!(value, Ok((symbology, text.to_owned())));
    assert_eq!(encode(symbology, text).unwrap(), widths, "{text:?}");
}

/// All of ASCII, in pieces that zint accepts.
fn ascii() -> impl Iterator<Item = String> {
    (0..8).map(|piece| (16 * piece..16 * piece + 16).map(|byte: u8| char::from(byte)).collect())
}

#[test]
fn ean13_with_every_first_digit() {
    for text in [
        "1234567890128",
        "2345678901234",
        "3456789012340",
        "4567890123456",
        "5678901234562",
        "6789012345678",
        "7890123456784",
        "8901234567890",
        "9780306406157",
    ] {
        both_ways(Ean13, &zint("EANX_CHK", &[], text), text);
    }
}

#[test]
fn upca_and_ean8() {
    both_ways(UpcA, &zint("UPCA_CHK", &[], "036000291452"), "036000291452");
    both_ways(Ean8, &zint("EANX_CHK", &[], "96385074"), "96385074");
}

#[test]
fn upce_in_both_number_systems_with_every_last_digit_and_check_digit() {
    for (system, i) in (0..2).flat_map(|system| (0..20).map(move |i| (system, i))) {
        let body = if i < 10 { format!("{system}12345{i}") } else { format!("{system}{}87659", i - 10) };
        let widths = zint("UPCE", &[], &body);
        let text = read_text(&widths, &everything()).unwrap();
        assert_eq!(text[..7], body);
        both_ways(UpcE, &zint("UPCE_CHK", &[], &text), &text);
    }
}

#[test]
fn addons_with_every_parity_pattern() {
    for text in (12..16).chain(52490..52500).map(|number| number.to_string()) {
        let widths = zint("EANX", &[], &format!("978030640615+{text}"));
        let runs = line(&widths);
        let main = decode(&runs, 1, &everything()).unwrap();
        assert_eq!(main.value.text, "9780306406157");
        assert_eq!(ean::decode_addon(&runs, main.runs.end + 1, main.module).unwrap().value, text);
        assert_eq!(ean::encode_addon(&text).unwrap(), widths[main.runs.end..]);
    }
}

#[test]
fn code39_whole_alphabet() {
    let text = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%";
    both_ways(Code39, &zint("CODE39", &[], text), text);
}

#[test]
fn code39_check_characters_that_are_shifts_or_a_space_are_verified_before_expansion() {
    let rules = Rules { code39_check: true, code39_full_ascii: true, ..everything() };
    for (text, check) in [("CODE", 'K'), ("Z3", ' '), ("Z4", '$'), ("Z5", '/'), ("Z6", '+'), ("Z7", '%')] {
        let widths = zint("CODE39", &["--vers=1"], text);
        assert_eq!(read_text(&widths, &rules).unwrap(), text);
        assert_eq!(read_text(&widths, &everything()).unwrap(), format!("{text}{check}"));
    }
}

#[test]
fn code39_full_ascii_is_expanded_only_when_asked() {
    let rules = Rules { code39_full_ascii: true, ..everything() };
    for text in ascii() {
        assert_eq!(read_text(&zint("EXCODE39", &[], &text), &rules).unwrap(), text);
    }
    assert_eq!(read_text(&zint("EXCODE39", &[], "code"), &everything()).unwrap(), "+C+O+D+E");
}

#[test]
fn codabar_whole_alphabet_with_every_guard() {
    for guards in ["AB", "BC", "CD", "DA"] {
        let printed = format!("{}0123456789-$:/.+{}", &guards[..1], &guards[1..]);
        let widths = zint("CODABAR", &[], &printed);
        let value = read(&widths, &everything()).unwrap();
        assert_eq!((value.text.as_str(), value.guards.as_deref()), ("0123456789-$:/.+", Some(guards)));
        assert_eq!(encode(Codabar, &printed).unwrap(), widths);
    }
}

#[test]
fn code93_all_of_ascii() {
    for text in ascii().chain(["LONGER THAN THE TWENTY WEIGHTS".to_owned()]) {
        both_ways(Code93, &zint("CODE93", &[], &text), &text);
    }
}

#[test]
fn code128_in_each_set_and_with_shifts() {
    let pairs = (0..4).map(|piece| (25 * piece..25 * piece + 25).map(|pair| format!("{pair:02}")).collect());
    let mixed =
        ["Shelf-7b", "AB123456", "123456cd", "a\tb", "\ta\t", "\t\tabc", "café", "42"].map(String::from);
    for text in pairs.chain(mixed) {
        both_ways(Code128, &zint("CODE128", &[], &text), &text);
    }
}

#[test]
fn code128_all_of_latin1_with_single_and_latched_fnc4() {
    let upper = (10..16).map(|piece| (0..16).map(|i: u8| char::from(16 * piece + i)).collect());
    for text in ascii().chain(upper).chain(["ÀÁÂÃÄÅaÆÇÈÉÊËabcdefg", "ééééé123456"].map(String::from))
    {
        assert_eq!(read_text(&zint("CODE128", &[], &text), &everything()).unwrap(), text);
    }
}

#[test]
fn gs1_128_drops_the_first_fnc1_and_separates_fields_with_the_others() {
    let widths = zint("GS1_128", &[], "[01]09501101530003[10]AB1[21]77");
    assert_eq!(read_text(&widths, &everything()).unwrap(), "010950110153000310AB1\u{1d}2177");
    assert_eq!(
        encode(Code128, "\u{1d}0109501101530003").unwrap(),
        zint("GS1_128", &[], "[01]09501101530003")
    );
}

#[test]
fn itf_with_every_digit_in_bars_and_in_spaces() {
    let text = "01234567891032547698";
    both_ways(Itf, &zint("C25INTER", &[], text), text);
}

#[test]
fn telepen_all_of_ascii() {
    for text in ascii() {
        both_ways(Telepen, &zint("TELEPEN", &[], &text), &text);
    }
}

#[test]
fn telepen_numeric_when_asked() {
    let rules = Rules { telepen_numeric: true, ..everything() };
    for text in ["0012345699", "12345X"] {
        assert_eq!(read_text(&zint("TELEPEN_NUM", &[], text), &rules).unwrap(), text);
    }
}

#[test]
fn msi_and_plessey_only_when_named() {
    for (symbology, kind, text) in
        [(Msi, "MSI_PLESSEY", "0123456789"), (Plessey, "PLESSEY", "0123456789ABCDEF")]
    {
        let widths = zint(kind, &[], text);
        both_ways(symbology, &widths, text);
        assert!(read(&widths, &Rules { formats: Formats::ALL, ..Rules::default() }).is_err());
    }
}
