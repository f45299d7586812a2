//! What Open Library says of a book. Any field may be absent, or of another type than documented.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// In characters: longer than any real title, and short enough to lay out.
const MAX_TEXT: usize = 500;
const MAX_NAMES: usize = 20;

/// Titles by ISBN-13.
pub type Titles = HashMap<String, Title>;

/// A book's record. It is stored and exported as JSON, so its names are a contract.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Title {
    pub title: String,
    pub subtitle: Option<String>,
    pub authors: Vec<String>,
    pub publishers: Vec<String>,
    pub published: Option<String>,
    pub pages: Option<u64>,
    pub lc: Option<String>,
    pub dewey: Option<String>,
    /// The address of the cover's picture.
    pub cover: Option<String>,
}

impl Title {
    pub fn full_title(&self) -> String {
        match &self.subtitle {
            Some(subtitle) if !self.title.is_empty() => format!("{}: {subtitle}", self.title),
            Some(subtitle) => subtitle.clone(),
            None => self.title.clone(),
        }
    }

    fn from_json(book: &Value) -> Self {
        let names = |list: &Value| {
            list.as_array()
                .into_iter()
                .flatten()
                .filter_map(|entry| text(&entry["name"]))
                .take(MAX_NAMES)
                .collect()
        };
        Self {
            title: text(&book["title"]).unwrap_or_default(),
            subtitle: text(&book["subtitle"]),
            authors: names(&book["authors"]),
            publishers: names(&book["publishers"]),
            published: text(&book["publish_date"]),
            pages: book["number_of_pages"].as_u64(),
            lc: text(&book["classifications"]["lc_classifications"][0]),
            dewey: text(&book["classifications"]["dewey_decimal_class"][0]),
            cover: ["medium", "small", "large"].iter().find_map(|size| text(&book["cover"][size])),
        }
    }
}

/// The records that a reply has for the ISBNs asked about, or `None` if it is no JSON object.
pub fn parse(body: &[u8], asked: &[String]) -> Option<Titles> {
    let reply: serde_json::Map<String, Value> = serde_json::from_slice(body).ok()?;
    let record = |isbn: &String| {
        let title = Title::from_json(reply.get(&format!("ISBN:{isbn}"))?);
        (title != Title::default()).then(|| (isbn.clone(), title))
    };
    Some(asked.iter().filter_map(record).collect())
}

/// A reply on the route for editions, which names authors and covers only by their numbers.
pub struct Edition {
    pub title: Title,
    /// Such as `/authors/OL1A`.
    pub author_paths: Vec<String>,
    pub cover_id: Option<u64>,
}

pub fn parse_edition(body: &[u8]) -> Option<Edition> {
    let book = serde_json::from_slice(body).ok().filter(Value::is_object)?;
    let list = |name: &str| book[name].as_array().into_iter().flatten().take(MAX_NAMES);
    let is_author = |path: &String| {
        path.strip_prefix("/authors/").is_some_and(|id| id.bytes().all(|byte| byte.is_ascii_alphanumeric()))
    };
    let title = Title {
        publishers: list("publishers").filter_map(text).collect(),
        lc: list("lc_classifications").find_map(text),
        dewey: list("dewey_decimal_class").find_map(text),
        cover: None,
        ..Title::from_json(&book)
    };
    let author_paths = list("authors").filter_map(|author| text(&author["key"])).filter(is_author);
    let author_paths = if title.authors.is_empty() { author_paths.collect() } else { Vec::new() };
    // A cover that was removed has the number -1.
    Some(Edition { title, author_paths, cover_id: list("covers").find_map(Value::as_u64) })
}

pub fn parse_author(body: &[u8]) -> Option<String> {
    text(&serde_json::from_slice::<Value>(body).ok()?["name"])
}

fn text(value: &Value) -> Option<String> {
    let text: String =
        value.as_str()?.chars().take(MAX_TEXT).map(|c| if c.is_control() { ' ' } else { c }).collect();
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;

    #[test]
    fn a_field_of_the_wrong_type_costs_only_that_field() {
        let reply = json!({
            "ISBN:1": {"title": "Tides", "authors": "nobody", "number_of_pages": "many", "cover": []},
            "ISBN:2": 7,
            "ISBN:3": {"title": "Not asked for"},
        });
        let titles = parse(reply.to_string().as_bytes(), &["1".into(), "2".into()]).unwrap();
        assert_eq!(titles, Titles::from([("1".into(), Title { title: "Tides".into(), ..Title::default() })]));
    }

    #[test]
    fn endless_nesting_is_refused() {
        assert_eq!(parse(format!("{{\"ISBN:1\":{}", "[".repeat(100_000)).as_bytes(), &["1".into()]), None);
    }

    fn any_json() -> impl Strategy<Value = Value> {
        let key =
            "title|subtitle|authors|name|cover|medium|classifications|lc_classifications|number_of_pages";
        let leaf = prop_oneof![
            Just(Value::Null),
            any::<i64>().prop_map(Value::from),
            "(?s).{0,600}".prop_map(Value::from)
        ];
        leaf.prop_recursive(4, 24, 5, move |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
                prop::collection::vec((key, inner), 0..6).prop_map(Value::from_iter),
            ]
        })
    }

    proptest! {
        #![proptest_config(crate::lists::seeded(200))]

        #[test]
        fn any_reply_gives_short_plain_text_or_nothing(book in any_json(), cut: prop::sample::Index) {
            let body = json!({"ISBN:1": book}).to_string().into_bytes();
            for title in parse(&body, &["1".into()]).unwrap().values() {
                prop_assert!(title.title.chars().count() <= MAX_TEXT);
                prop_assert!(!(title.full_title() + &title.authors.concat()).contains(char::is_control));
            }
            prop_assert_eq!(parse(&body[..cut.index(body.len())], &["1".into()]), None);
        }
    }
}
