//! Lines of CSV that are not quoted by the rules: some systems pad their cells, or do not double the quotation marks
//! inside a title.

/// Whether a record's text is exactly its cells, each bare or quoted by the rules.
pub fn is_regular(mut text: &str, record: &csv::StringRecord, separator: char) -> bool {
    for cell in record {
        let rest = match text.strip_prefix('"') {
            Some(quoted) if cell.contains('"') => after_quoted(quoted, &cell.replace('"', "\"\"")),
            Some(quoted) => after_quoted(quoted, cell),
            None => text.strip_prefix(cell).filter(|_| !cell.trim_start_matches(' ').starts_with('"')),
        };
        let Some(rest) = rest else { return false };
        text = rest.strip_prefix(separator).unwrap_or(rest);
    }
    true
}

fn after_quoted<'a>(text: &'a str, cell: &str) -> Option<&'a str> {
    text.strip_prefix(cell)?.strip_prefix('"')
}

/// The cells of one such line, as its writer meant them. None if a quotation mark does not close on the line.
pub fn cells(mut line: &str, separator: char) -> Option<Vec<String>> {
    // Where every cell is quoted, a title may even have a quotation mark before a comma.
    let is_all_quoted = line.starts_with('"') && line.contains(&format!("\"{separator}\""));
    let mut cells = Vec::new();
    loop {
        let rest = match line.trim_start_matches(' ').strip_prefix('"') {
            Some(quoted) => {
                let end = closing_mark(quoted, separator, is_all_quoted)?;
                cells.push(quoted[..end].replace("\\\"", "\"").replace("\"\"", "\""));
                &quoted[end..]
            }
            None => {
                cells.push(line.split(separator).next()?.to_owned());
                line
            }
        };
        match rest.split_once(separator) {
            Some((_, next)) => line = next,
            None => return Some(cells),
        }
    }
}

fn closing_mark(text: &str, separator: char, is_all_quoted: bool) -> Option<usize> {
    let next_cell = |at: usize| match text[at + 1..].trim_start_matches(' ') {
        "" => Some(""),
        rest => rest.strip_prefix(separator),
    };
    let mut marks = text.match_indices('"').map(|(at, _)| at);
    let mut undoubled = marks.clone().peekable();
    while let Some(at) = undoubled.next() {
        if undoubled.next_if_eq(&(at + 1)).is_none() {
            if next_cell(at).is_some_and(|next| !is_all_quoted || !next.starts_with(' ')) {
                return Some(at);
            }
            break;
        }
    }
    // In prose, a space follows a comma.
    marks.find(|&at| {
        next_cell(at).is_some_and(|next| !next.starts_with(' ') || next.trim_start().starts_with('"'))
    })
}
