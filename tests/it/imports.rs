//! Who may import whom. The rules keep the folders free of circles, so that each can be read on its own.

use std::fs;
use std::path::Path;

/// Each top-level module, and what it may import. A module may name only those above it.
const MODULES: &[(&str, &str)] = &[
    ("panics", ""),
    ("imaging", ""),
    ("symbology", ""),
    ("meaning", "symbology"),
    ("desktop", ""),
    ("synth", "symbology"),
    ("source", "panics imaging"),
    ("lists", "panics symbology meaning"),
    ("inventory", "panics symbology meaning lists"),
    ("text", "imaging"),
    ("spine", "imaging text"),
    ("barcode", "imaging symbology meaning panics"),
    ("printed", "imaging symbology text barcode::report"),
    ("classic", "imaging symbology barcode"),
    ("method", "imaging barcode classic"),
    ("track", "imaging symbology barcode::report barcode::accept spine printed"),
    ("feed", "imaging barcode track"),
    ("live", "imaging source barcode method spine printed track feed panics"),
    ("record", "imaging meaning barcode::report lists inventory track"),
    ("session", "imaging desktop source::demo lists inventory barcode::report track live record"),
    (
        "inspect",
        "panics imaging symbology text source lists barcode classic method spine printed track live record",
    ),
    ("phone", "imaging desktop source lists printed track live session"),
    // The window and the commands each start a phone's server, and the commands start the window.
    (
        "ui",
        "panics imaging symbology desktop source lists inventory barcode classic method spine printed track live session inspect phone",
    ),
    (
        "cli",
        "panics imaging symbology desktop source lists inventory barcode classic method spine printed track live record session inspect phone ui",
    ),
];

/// The parts of a folder in layers, from the top. A part may import only from lower layers.
const LAYERS: &[(&str, &[&str])] = &[
    (
        "barcode",
        &[
            "schedule colour",
            "history",
            "attention",
            "merge",
            "decode",
            "fit",
            "matrix",
            "profile locate",
            "trace",
            "accept diagnose off_formats",
            "region report options",
        ],
    ),
    ("ui", &["app", "toolbar phone", "inspector side_panel settings shelf", "preview", "widgets error"]),
    ("cli", &["commands", "phone shelf_args", "advice args batch holdings interrupt", "output"]),
];

/// Words that the code of a folder must not hold.
const FORBIDDEN: &[(&str, &str)] = &[
    ("barcode", "clap:: serde egui"),
    ("barcode::accept", "image::"),
    ("spine::accept", "image:: Pyramid"),
    ("text", "call_number CallNumber isbn Isbn"),
    ("track", "thread crossbeam Instant"),
    ("feed", "thread crossbeam Instant"),
    ("session", "egui clap:: hyper"),
    ("phone", "egui"),
    ("cli", "egui"),
    // Only the session changes a list, types or beeps.
    ("ui", "Desktop:: .edit( .add_addon("),
    ("cli::commands::watch", "Desktop:: .edit( .add("),
];

/// A file of the shipped source, without its comments and tests.
struct File {
    /// Such as `ui::toolbar`.
    module: String,
    code: String,
}

fn files_in(folder: &Path, module: &str) -> Vec<File> {
    let declarations = fs::read_to_string(folder.join("mod.rs")).unwrap_or_default();
    let mut files = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let lines: Vec<_> = declarations.lines().collect();
        let is_for_tests =
            |pair: &[&str]| is_test_attribute(pair[0]) && pair[1].ends_with(&format!("mod {name};"));
        let inner = if name == "mod" { module.to_owned() } else { format!("{module}::{name}") };
        if lines.windows(2).any(is_for_tests) || matches!(&*inner, "::lib" | "::main") {
            continue;
        } else if path.is_dir() {
            files.extend(files_in(&path, &inner));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            files.push(File {
                module: inner[2..].to_owned(),
                code: shipped(&fs::read_to_string(&path).unwrap()),
            });
        }
    }
    files
}

fn is_test_attribute(line: &str) -> bool {
    line == "#[cfg(test)]" || line.starts_with("#[cfg(all(test")
}

fn shipped(text: &str) -> String {
    let lines: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let tests =
        lines.windows(2).position(|pair| is_test_attribute(pair[0]) && pair[1].ends_with("mod tests {"));
    lines[..tests.unwrap_or(lines.len())].join("\n")
}

/// Takes a path such as `a::{b, c::d}` from the start of `text`, and returns `a::b` and `a::c::d`.
fn take_paths(text: &mut &str) -> Vec<String> {
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap_or(text.len());
    let head;
    (head, *text) = text.split_at(end);
    if !head.ends_with("::") || !text.starts_with('{') {
        return vec![head.to_owned()];
    }
    let mut paths = Vec::new();
    while !text.starts_with('}') {
        *text = text[1..].trim_start();
        let tails = take_paths(text).into_iter().filter(|tail| !tail.is_empty());
        paths.extend(tails.map(|tail| format!("{head}{tail}")));
        *text = &text[text.find([',', '}']).unwrap()..];
    }
    *text = &text[1..];
    paths
}

impl File {
    /// The paths that start with this text.
    fn paths(&self, start: &str) -> Vec<String> {
        let starts = self.code.match_indices(start).map(|(at, _)| at);
        let whole = starts.filter(|&at| !["::", "pub(in "].iter().any(|it| self.code[..at].ends_with(it)));
        whole.flat_map(|at| take_paths(&mut &self.code[at..])).collect()
    }

    /// A path as it is written in this file, from the root of the crate.
    fn resolve(&self, path: &str) -> String {
        let mut parts: Vec<_> = self.module.split("::").collect();
        for part in path.split("::") {
            match part {
                "crate" => parts.clear(),
                "super" => drop(parts.pop()),
                "self" => {}
                _ => parts.push(part),
            }
        }
        parts.join("::")
    }

    fn imports(&self) -> Vec<String> {
        ["crate::", "super::"]
            .iter()
            .flat_map(|start| self.paths(start))
            .map(|path| self.resolve(&path))
            .collect()
    }
}

/// Follows one `use` in a top-level `mod.rs`, so that `barcode::Report` becomes `barcode::report::Report`.
fn definition(path: &str, files: &[File]) -> String {
    let Some((module, rest)) = path.split_once("::") else { return path.to_owned() };
    let Some(file) = files.iter().find(|file| file.module == module) else { return path.to_owned() };
    let ending = format!("::{}", rest.split("::").next().unwrap());
    let uses = file.code.match_indices("use ").flat_map(|(at, _)| take_paths(&mut &file.code[at + 4..]));
    uses.map(|used| file.resolve(&used)).find(|used| used.ends_with(&ending)).unwrap_or(path.to_owned())
}

fn is_within(path: &str, module: &str) -> bool {
    path.strip_prefix(module).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

fn is_allowed(from: &str, to: &str) -> bool {
    let (mut from_parts, mut to_parts) = (from.split("::"), to.split("::"));
    let top = from_parts.next().unwrap();
    // The benchmark's cases judge reads, with the public types at the root of the crate.
    if from == "synth::cases" && to.starts_with(char::is_uppercase) {
        return true;
    }
    if Some(top) != to_parts.next() {
        let allowed = MODULES.iter().find(|entry| entry.0 == top).map_or("", |entry| entry.1);
        let allowed =
            if is_within(from, "barcode::accept") { "symbology imaging::geometry" } else { allowed };
        return allowed.split_whitespace().any(|module| is_within(to, module));
    }
    let (Some((_, layers)), Some(part)) = (LAYERS.iter().find(|entry| entry.0 == top), from_parts.next())
    else {
        return true;
    };
    let layer = |part: &str| layers.iter().position(|names| names.split(' ').any(|name| name == part));
    to_parts.next().is_some_and(|other| other == part || layer(part).is_some() && layer(part) < layer(other))
}

fn faults(files: &[File]) -> Vec<String> {
    let mut faults = Vec::new();
    for file in files {
        let imports = file.imports().into_iter().map(|path| definition(&path, files));
        let refused = imports.filter(|path| !is_allowed(&file.module, path));
        let rules = FORBIDDEN.iter().filter(|rule| is_within(&file.module, rule.0));
        let words = rules.flat_map(|rule| rule.1.split(' ')).filter(|word| file.code.contains(word));
        faults.extend(refused.chain(words.map(String::from)).map(|it| format!("{} uses {it}", file.module)));
    }
    faults
}

#[test]
fn every_import_follows_the_rules() {
    let files = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "");
    for file in &files {
        assert!(MODULES.iter().any(|entry| is_within(&file.module, entry.0)), "{} has no rule", file.module);
    }
    let faults = faults(&files);
    assert!(files.len() > 100 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_rules_allow_no_circle() {
    for (index, (name, allowed)) in MODULES.iter().enumerate() {
        let is_above = |path| MODULES[..index].iter().any(|entry| is_within(path, entry.0));
        assert!(allowed.split_whitespace().all(is_above), "{name}");
    }
}

#[test]
fn a_broken_rule_is_found_however_the_import_is_written() {
    let file = |module: &str, text: &str| File { module: module.into(), code: shipped(text) };
    let files = [
        file("barcode", "pub use report::{Barcode, Report};\npub use decode::History;"),
        file("barcode::fit::model", "use super::super::{Report, decode::{self, Line as Row},};"),
        file(
            "track",
            "use crate::barcode::{Barcode, History};\n// crate::ui\nlet a = crate::live::Event::Ended;",
        ),
        file("source", "use crate::panics::contain;\n#[cfg(test)]\nmod tests {\nuse crate::synth::Scene;"),
    ];
    let expected = [
        "barcode::fit::model uses barcode::decode",
        "barcode::fit::model uses barcode::decode::Line",
        "track uses barcode::decode::History",
        "track uses live::Event::Ended",
    ];
    assert_eq!(faults(&files), expected);
}
