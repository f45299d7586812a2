//! Items from MARC records, in binary (ISO 2709), MARCXML or MarcEdit's text. A record counts as a row.

mod binary;
mod holdings;
mod layout;
mod marc8;

pub use binary::is_binary;
use holdings::Holdings;

use super::xml::{self, Node};
use super::{ShelfError, ShelfOptions, Table, Warnings};

/// A field of a record. A control field has its text as one subfield, whose code is a space.
#[derive(Debug, Default)]
struct MarcField {
    tag: String,
    subfields: Vec<(char, String)>,
}

impl MarcField {
    /// From the field's text, in which `mark` starts each subfield.
    fn parse(tag: &str, text: &str, mark: char) -> Self {
        let subfield =
            |text: &str| text.chars().next().map(|code| (code, text[code.len_utf8()..].to_owned()));
        let subfields = match tag.starts_with("00") {
            true => vec![(' ', text.to_owned())],
            false => text.split(mark).skip(1).filter_map(subfield).collect(),
        };
        Self { tag: tag.to_owned(), subfields }
    }

    fn all(&self, code: char) -> impl DoubleEndedIterator<Item = &str> {
        self.subfields
            .iter()
            .filter(move |(own, _)| *own == code)
            .map(|(_, text)| text.trim())
            .filter(|text| !text.is_empty())
    }

    fn has(&self, code: char) -> bool {
        self.all(code).next().is_some()
    }

    /// The subfields with these codes, in the order of the codes.
    fn joined(&self, codes: &str) -> String {
        codes.chars().flat_map(|code| self.all(code)).collect::<Vec<_>>().join(" ")
    }
}

pub fn read_binary<'o>(bytes: &[u8], options: &'o ShelfOptions) -> Result<Table<'o>, ShelfError> {
    let mut holdings = Holdings::new(options, Warnings::default());
    binary::read(bytes, options.encoding.as_deref(), &mut holdings)?;
    holdings.finish()
}

pub fn is_xml(text: &str) -> bool {
    text.contains("datafield") || text.contains("MARC21/slim")
}

pub fn read_xml<'o>(
    text: &str,
    options: &'o ShelfOptions,
    warnings: Warnings,
) -> Result<Table<'o>, ShelfError> {
    let mut holdings = Holdings::new(options, warnings);
    let (mut record, mut is_in_text) = (Vec::<MarcField>::new(), false);
    xml::walk(text.trim_start().as_bytes(), |node| {
        match node {
            Node::Start(name @ ("datafield" | "controlfield"), attributes) => {
                is_in_text = name == "controlfield";
                let subfields = Vec::from_iter(is_in_text.then(|| (' ', String::new())));
                record.push(MarcField { tag: attributes.get("tag").unwrap_or_default(), subfields });
            }
            Node::Start("subfield", attributes) => {
                let code = attributes.get("code").and_then(|code| code.chars().next()).unwrap_or(' ');
                record.last_mut().into_iter().for_each(|field| field.subfields.push((code, String::new())));
                is_in_text = true;
            }
            Node::Text(text) if is_in_text => {
                let subfield = record.last_mut().and_then(|field| field.subfields.last_mut());
                subfield.into_iter().for_each(|(_, all)| *all += text);
            }
            Node::End("subfield" | "controlfield") => is_in_text = false,
            // A harvest wraps each record in another element of that name.
            Node::End("record") if !record.is_empty() => holdings.add(std::mem::take(&mut record))?,
            _ => {}
        }
        Ok(())
    })?;
    holdings.finish()
}

/// A field on each line, as in `=245  10$aTides`.
pub fn read_text<'o>(
    text: &str,
    options: &'o ShelfOptions,
    warnings: Warnings,
) -> Result<Table<'o>, ShelfError> {
    let mut holdings = Holdings::new(options, warnings);
    for record in text.trim_start().split("\n=LDR") {
        let fields = record.lines().filter_map(|line| line.strip_prefix('=')?.split_at_checked(3));
        let mut fields: Vec<_> = fields.map(|(tag, text)| MarcField::parse(tag, text, '$')).collect();
        for (_, text) in fields.iter_mut().flat_map(|field| &mut field.subfields) {
            *text = text.replace("{dollar}", "$");
        }
        holdings.add(fields)?;
    }
    holdings.finish()
}
