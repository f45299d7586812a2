//! XML as a stream of starts, texts and ends, for MARCXML and OpenDocument.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::ShelfError;

/// Names come without their namespace prefix.
pub enum Node<'a> {
    Start(&'a str, Attributes<'a>),
    Text(&'a str),
    End(&'a str),
}

pub struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    pub fn get(&self, name: &str) -> Option<String> {
        let mut all = self.0.attributes();
        let found =
            all.with_checks(false).flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok().map(Into::into)
    }
}

/// The encoding in the first line, unless it is Unicode, which is told from the bytes.
pub fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let rest = bytes.strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&rest[..rest.iter().position(|&byte| byte == b'>')?]).ok()?;
    let name = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // A file that was saved again as UTF-8 keeps its old first line.
    (!name.to_ascii_lowercase().starts_with("utf") && str::from_utf8(bytes).is_err()).then_some(name)
}

/// Only XML's own entities are expanded, so a small file cannot grow.
pub fn walk(
    source: impl BufRead,
    mut visit: impl FnMut(Node) -> Result<(), ShelfError>,
) -> Result<(), ShelfError> {
    let mut reader = Reader::from_reader(source);
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth, mut line) = (Vec::new(), 0usize, 1);
    loop {
        buffer.clear();
        let bad = move |cause: &dyn std::fmt::Display| ShelfError::BadXml { line, cause: cause.to_string() };
        let event = reader.read_event_into(&mut buffer).map_err(|error| bad(&error))?;
        line += event.bytes().filter(|&byte| byte == b'\n').count();
        match event {
            Event::Start(start) => {
                depth += 1;
                visit(Node::Start(start.local_name().as_ref(), Attributes(&start)))?;
            }
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                visit(Node::End(end.local_name().as_ref()))?;
            }
            Event::Text(text) => visit(Node::Text(&text))?,
            Event::CData(text) => visit(Node::Text(&text))?,
            Event::GeneralRef(name) => {
                let entity = format!("&{};", &*name);
                visit(Node::Text(&escape::unescape(&entity).map_err(|error| bad(&error))?))?;
            }
            Event::Eof if depth > 0 => return Err(bad(&"an element is not closed")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
