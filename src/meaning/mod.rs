//! What a value stands for: a book, a periodical, music, goods or a library label.

pub mod isbn;

use std::fmt;

use self::isbn::{digit_values, isbn10, isbn13, with_mod11};
use crate::symbology::ean::has_check_digit;
use crate::symbology::{Formats, Symbology, codabar};

/// What a value stands for. It displays as one line for people.
// It is written to JSON as it stands, so its names are a contract there too.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "app", derive(serde::Serialize), serde(tag = "kind", rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Meaning {
    /// A book.
    #[non_exhaustive]
    Isbn {
        /// Its 13 digits.
        isbn13: String,
        /// None in a range that the ISBN agency has not given out.
        hyphenated: Option<String>,
        /// None if it starts with 979.
        isbn10: Option<String>,
        /// From its add-on.
        price: Option<Price>,
    },
    /// Printed music.
    #[non_exhaustive]
    Ismn {
        /// With hyphens.
        ismn: String,
    },
    /// A periodical.
    #[non_exhaustive]
    Issn {
        /// With its hyphen.
        issn: String,
        /// From a two-digit add-on.
        issue: Option<u8>,
    },
    /// A UPC with five more digits, which tell old paperbacks and comics apart.
    #[non_exhaustive]
    UpcTitle {
        /// Those digits.
        title_code: String,
    },
    /// Groceries and other goods.
    Product,
    /// A library's label of 14 digits.
    #[non_exhaustive]
    LibraryItem {
        /// The library's four digits.
        institution: String,
        /// The item's eight.
        serial: String,
        /// Whether the last digit is a Luhn check. Some libraries have none.
        luhn: bool,
    },
    /// A library card, with the same parts.
    #[non_exhaustive]
    #[allow(missing_docs)]
    LibraryPatron { institution: String, serial: String, luhn: bool },
    /// Any other value in a symbology that libraries use.
    Label,
    /// What a spine label says. No barcode has this meaning.
    #[doc(hidden)]
    CallNumber,
    /// The rest.
    Text,
}

/// The cover price in an ISBN's add-on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "app", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Price {
    /// Such as `USD`.
    pub currency: &'static str,
    /// With two decimals, as text so that it stays exact.
    pub amount: String,
    /// The add-on cannot hold a higher price.
    pub or_more: bool,
}

impl Meaning {
    /// With no symbology, the text was typed.
    pub(crate) fn of(symbology: Option<Symbology>, text: &str, addon: Option<&str>) -> Self {
        // Ten digits on a scanned label are never taken for an ISBN.
        if let Some(isbn13) = isbn13(text).filter(|isbn| isbn == text) {
            return Self::isbn(isbn13, addon);
        }
        let retail = match symbology {
            Some(symbology) => symbology.is_retail() && is_digits(text),
            None => matches!(text.len(), 12 | 13) && has_check_digit(text),
        };
        if retail {
            return Self::retail(text, addon);
        }
        let library = symbology.map(|symbology| {
            Formats::LIBRARY.contains(symbology) || matches!(symbology, Symbology::Msi | Symbology::Plessey)
        });
        // Fourteen digits in ITF are a carton's number.
        if symbology == Some(Symbology::Itf) && text.len() == 14 && has_check_digit(text) && !is_luhn(text) {
            return Self::Product;
        }
        if library != Some(false) && is_library_number(text) {
            let (institution, serial, luhn) = (text[1..5].to_owned(), text[5..13].to_owned(), is_luhn(text));
            match &text[..1] {
                "3" => return Self::LibraryItem { institution, serial, luhn },
                "2" => return Self::LibraryPatron { institution, serial, luhn },
                _ => {}
            }
        }
        if library == Some(true) { Self::Label } else { Self::Text }
    }

    pub(crate) fn isbn(isbn13: String, addon: Option<&str>) -> Self {
        let hyphenated = isbn13.parse::<::isbn::Isbn13>().ok().and_then(|isbn| isbn.hyphenate().ok());
        Self::Isbn {
            hyphenated: hyphenated.map(|text| text.to_string()),
            isbn10: isbn10(&isbn13),
            price: addon.and_then(Price::parse),
            isbn13,
        }
    }

    fn retail(digits: &str, addon: Option<&str>) -> Self {
        match (digits.len(), addon) {
            (13, _) if digits.starts_with("9790") => {
                Self::Ismn { ismn: format!("979-0-{}-{}", &digits[4..12], &digits[12..]) }
            }
            (13, _) if digits.starts_with("977") => {
                let mut issn = with_mod11(&digits[3..10]);
                issn.insert(4, '-');
                Self::Issn {
                    issn,
                    issue: addon.filter(|addon| addon.len() == 2).and_then(|a| a.parse().ok()),
                }
            }
            (12, Some(addon)) if addon.len() == 5 => Self::UpcTitle { title_code: addon.to_owned() },
            _ => Self::Product,
        }
    }

    /// Something the user should know about this kind of code.
    #[cfg(feature = "app")]
    pub(crate) fn advice(&self) -> Option<&'static str> {
        match self {
            Self::UpcTitle { .. } => Some("The ISBN may be inside the front cover."),
            _ => None,
        }
    }

    /// The kind as JSON names it.
    #[cfg(feature = "app")]
    pub(crate) fn kind(&self) -> String {
        serde_json::json!(self)["kind"].as_str().unwrap_or_default().to_owned()
    }
}

/// One line for people, such as `ISBN 978-0-306-40615-7 · ISBN-10 0306406152 · USD 24.95`.
impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Isbn { isbn13, hyphenated, isbn10, price } => {
                write!(f, "ISBN {}", hyphenated.as_ref().unwrap_or(isbn13))?;
                isbn10.iter().try_for_each(|isbn10| write!(f, " · ISBN-10 {isbn10}"))?;
                price.iter().try_for_each(|price| write!(f, " · {price}"))
            }
            Self::Ismn { ismn } => write!(f, "Printed music · ISMN {ismn}"),
            Self::Issn { issn, issue: None } => write!(f, "Periodical · ISSN {issn}"),
            Self::Issn { issn, issue: Some(issue) } => write!(f, "Periodical · ISSN {issn}, issue {issue}"),
            Self::UpcTitle { title_code } => write!(f, "Paperback or comic · title {title_code}"),
            Self::Product => f.write_str("Product, not a book"),
            Self::LibraryItem { institution, .. } => write!(f, "Library item · institution {institution}"),
            Self::LibraryPatron { institution, .. } => write!(f, "Library card · institution {institution}"),
            Self::Label => f.write_str("Label"),
            Self::CallNumber => f.write_str("Spine label"),
            Self::Text => f.write_str("Text"),
        }
    }
}

/// Whether the text is one or more ASCII digits.
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_library_number(text: &str) -> bool {
    text.len() == codabar::LABEL_LENGTH && is_digits(text)
}

/// Whether these digits end in a Luhn check digit, as most library labels do.
pub fn is_luhn(digits: &str) -> bool {
    digit_values(digits).split_last().is_some_and(|(&check, body)| check == codabar::luhn(body))
}

impl Price {
    fn parse(addon: &str) -> Option<Self> {
        if addon.len() != 5 || !is_digits(addon) {
            return None;
        }
        let currency = match &addon[..1] {
            "0" | "1" => "GBP",
            "3" => "AUD",
            "4" => "NZD",
            "5" => "USD",
            "6" => "CAD",
            _ => return None,
        };
        let hundredths: u32 = addon[1..].parse().ok().filter(|&hundredths| hundredths > 0)?;
        let amount = format!("{}.{:02}", hundredths / 100, hundredths % 100);
        Some(Self { currency, amount, or_more: addon == "59999" })
    }
}

impl fmt::Display for Price {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", self.currency, self.amount, if self.or_more { " or more" } else { "" })
    }
}

#[cfg(all(test, feature = "app"))]
mod tests {
    use proptest::prelude::*;
    use serde_json::{Value, json};

    use super::*;
    use crate::lists::{Code, Kind};

    fn meaning(symbology: Symbology, text: &str) -> Value {
        json!(Code { kind: Kind::Barcode(symbology), ..Code::typed(text) }.meaning())
    }

    #[test]
    fn an_isbn_has_hyphens_an_isbn10_and_a_price() {
        assert_eq!(
            meaning(Symbology::Ean13, "9780306406157 52495"),
            json!({"kind": "isbn", "isbn13": "9780306406157", "hyphenated": "978-0-306-40615-7",
                "isbn10": "0306406152", "price": {"currency": "USD", "amount": "24.95", "or_more": false}})
        );
    }

    #[test]
    fn only_978_has_an_isbn10() {
        assert_eq!(meaning(Symbology::Ean13, "9788074477768")["isbn10"], "8074477762");
        let newer = meaning(Symbology::Ean13, "9798786115322");
        assert_eq!((&newer["kind"], &newer["isbn10"]), (&json!("isbn"), &Value::Null));
    }

    #[test]
    fn not_every_addon_is_a_price() {
        let price = |addon| Price::parse(addon).map(|price| price.to_string());
        assert_eq!(price("00799").unwrap(), "GBP 7.99");
        assert_eq!(price("61005").unwrap(), "CAD 10.05");
        assert_eq!(price("59999").unwrap(), "USD 99.99 or more");
        assert_eq!([price("90000"), price("98123"), price("50000"), price("03")], [None, None, None, None]);
    }

    #[test]
    fn music_periodicals_and_groceries_are_not_books() {
        assert_eq!(meaning(Symbology::Ean13, "9790041811529")["kind"], "ismn");
        assert_eq!(
            meaning(Symbology::Ean13, "9771144875007 03"),
            json!({"kind": "issn", "issn": "1144-875X", "issue": 3})
        );
        assert_eq!(meaning(Symbology::Ean13, "4006381333931"), json!({"kind": "product"}));
        assert_eq!(meaning(Symbology::UpcA, "036000291452 00311")["kind"], "upc-title");
    }

    #[test]
    fn library_labels_are_told_from_cards() {
        assert_eq!(
            meaning(Symbology::Codabar, "30234000517861"),
            json!({"kind": "library-item", "institution": "0234", "serial": "00051786", "luhn": true})
        );
        assert_eq!(meaning(Symbology::Codabar, "20234000517861")["kind"], "library-patron");
        assert_eq!(meaning(Symbology::Codabar, "30234000517862")["luhn"], false);
        assert_eq!(meaning(Symbology::Code39, "B100200")["kind"], "label");
        assert_eq!(meaning(Symbology::Qr, "hello")["kind"], "text");
    }

    proptest! {
        #![proptest_config(crate::lists::seeded(512))]

        #[test]
        fn any_text_has_a_meaning(text in "(97[789])?[0-9Xé -]{0,16}|\\PC{0,20}") {
            for symbology in Symbology::with_printed().map(Some).chain([None]) {
                let code = Code { kind: symbology.map_or(Kind::Typed, Kind::Barcode), ..Code::typed(&text) };
                prop_assert!(!code.meaning().to_string().is_empty());
                prop_assert!(code.isbn13().is_none() || code.isbn_warning().is_none());
            }
        }
    }
}
