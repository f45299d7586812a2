//! What a large inventory costs the window: the time of a new label, and the room and memory of its pictures.
//!
//! Photos of shelves may be named, whose pictures are then weighed as well as those of a drawn shelf. Memory is
//! known on Linux only.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;
use std::{env, fs, io, process};

use anyhow::Context;
use barlens::internals::synth::{Camera, shelf};
use barlens::internals::{
    Catalog, Code, Inventory, OpenList, Pictures, Portrait, ReportFormat, Scope, ShelfList, SpineReader,
    Spot, Store,
};
use image::DynamicImage;

const LISTED: usize = 500_000;
const STORED: usize = 50_000;
const NEW: usize = 400;
const COPIES: usize = 20_000;
const BOOKS_PER_ROW: usize = 40;
const TIME: &str = "2027-01-01T09:00:00Z";

fn main() -> anyhow::Result<()> {
    if let Some(database) = env::args().skip_while(|arg| arg != "--memory").nth(1) {
        return show_all_pictures(Path::new(&database));
    }
    let book = |n| shelf::Book {
        title: "A History of Things".into(),
        call_number: call_number(n),
        is_smudged: n == 3,
    };
    let drawn = shelf::scene(&(0..12).map(book).collect::<Vec<_>>(), 1).grey(&Camera::default());
    let mut pictures = pictures_of(&drawn.into());
    weigh("a drawn shelf", &pictures);
    let photos: Vec<_> = env::args().skip(1).filter(|arg| !arg.starts_with("--")).collect();
    if !photos.is_empty() {
        pictures = photos
            .iter()
            .map(|path| Ok(pictures_of(&image::open(path)?)))
            .collect::<anyhow::Result<Vec<_>>>()?
            .concat();
        weigh(&format!("{} photos", photos.len()), &pictures);
    }

    let (folder, list) = (tempfile::tempdir()?, shelf_list(LISTED, call_number)?);
    let labels = labels(STORED + 2 * NEW);
    for (name, pictures) in [("bare.db", &[][..]), ("pictured.db", &pictures)] {
        let store = Store::open(Some(&folder.path().join(name)))?;
        let picture = |spot: Spot| {
            pictures
                .get((spot.row * BOOKS_PER_ROW as i64 + spot.position) as usize % pictures.len().max(1))
                .cloned()
        };
        store.add_dated(
            &store.list_or_new("walks")?,
            labels[..STORED].iter().map(|code| (code, TIME)),
            &picture,
        )?;
        drop(store);
        print!(
            "{name}: {:.1} kB a book on disk, ",
            folder.path().join(name).metadata()?.len() as f64 / 1e3 / STORED as f64
        );
        io::Write::flush(&mut io::stdout())?;
        process::Command::new(env::current_exe()?).arg("--memory").arg(folder.path().join(name)).status()?;
    }
    let mut catalog =
        Catalog::new(OpenList::new(Store::open(Some(&folder.path().join("pictured.db")))?, "walks")?);
    for (walked, labels) in [true, false].into_iter().zip(labels[STORED..].chunks(NEW)) {
        let start = Instant::now();
        catalog.set_inventory(Some(Inventory::new(list.clone(), Scope { walked, ..Scope::default() })?));
        println!("{}: the stored labels take {:.0?}", if walked { "walked" } else { "all" }, start.elapsed());
        let mut times = Vec::new();
        for (label, pictures) in labels.iter().zip(pictures.iter().cycle()) {
            let start = Instant::now();
            catalog.edit(|list| list.add_pictured(label, Some(pictures)))?;
            times.push(start.elapsed());
        }
        times.sort();
        let [median, slow, longest] = [NEW / 2, NEW * 99 / 100, NEW - 1].map(|place| times[place]);
        println!(
            "  a new label, with its commit: median {median:.1?}, 99th percentile {slow:.1?}, longest {longest:.1?}"
        );
    }
    for walked in [true, false] {
        let [copies, different] = [|_| "FIC".to_owned(), call_number].map(|label| time_report(label, walked));
        println!(
            "{COPIES} copies take {:.2} times as long as different books (walked: {walked})",
            copies? / different?
        );
    }
    Ok(())
}

fn call_number(n: usize) -> String {
    format!("QA{}.{} .B{} {}", 1 + n / 810, 1 + n / 90 % 9, 10 + n % 90, 1950 + n % 70)
}

fn shelf_list(items: usize, call_number: fn(usize) -> String) -> anyhow::Result<Arc<ShelfList>> {
    let rows: String =
        (0..items).map(|n| format!("31111{n:09},Part {n},{},Stacks\n", call_number(n))).collect();
    let list = ShelfList::parse(
        format!("Barcode,Title,Call number,Location\n{rows}").as_bytes(),
        &Default::default(),
    )?;
    list.index_call_numbers();
    Ok(Arc::new(list))
}

fn at(n: usize, text: &str) -> Code {
    Code {
        spot: Some(Spot { row: (n / BOOKS_PER_ROW) as i64, position: (n % BOOKS_PER_ROW) as i64 }),
        ..Code::spine(text)
    }
}

/// Of a hundred labels, five are unread, two are misplaced, and one is on no list.
fn labels(count: usize) -> Vec<Code> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = |n| match random.usize(..100) {
        0..5 => "?".into(),
        5..7 => call_number(random.usize(..LISTED)),
        7 => format!("Z{n} .X1"),
        _ => call_number(n),
    };
    (0..count).map(|n| at(n, &text(n))).collect()
}

fn pictures_of(photo: &DynamicImage) -> Vec<Pictures> {
    let (grey, colour) = (photo.to_luma8(), photo.to_rgba8());
    let (books, rows) = SpineReader::default().scan_books(&grey, None, &mut Default::default());
    let pictures = books.iter().zip(rows.concat()).map(|(book, label)| {
        let [spine, label] =
            Portrait::of(book, &label.corners, &books, &colour, &grey).jpegs(label.refusal.is_some());
        Pictures { spine, label }
    });
    pictures.collect()
}

fn weigh(name: &str, pictures: &[Pictures]) {
    let bytes: usize = pictures.iter().map(|it| it.spine.len() + it.label.len()).sum();
    println!(
        "{name}: {:.1} kB of pictures a book, of {}",
        bytes as f64 / 1e3 / pictures.len() as f64,
        pictures.len()
    );
}

fn show_all_pictures(database: &Path) -> anyhow::Result<()> {
    let list = OpenList::new(Store::open(Some(database))?, "walks")?;
    let read = list.scans().iter().filter_map(|scan| list.pictures(scan.code.spot?)).count();
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("?");
    println!("peak memory {} after reading {read} pictures", peak.trim());
    Ok(())
}

/// In seconds, the least of several runs, from the scans to the JSON report.
fn time_report(call_number: fn(usize) -> String, walked: bool) -> anyhow::Result<f64> {
    let scans: Vec<_> = (0..COPIES).map(|n| at(n, &call_number(n)).into()).collect();
    let mut times = Vec::new();
    for _ in 0..5 {
        let list = shelf_list(COPIES + 1, call_number)?;
        let start = Instant::now();
        let mut inventory = Inventory::new(list, Scope { walked, ..Scope::default() })?;
        inventory.take(0, &scans, Default::default());
        inventory.judge();
        inventory.write(&mut io::sink(), ReportFormat::Json, &|_| None)?;
        times.push(start.elapsed());
    }
    Ok(times.into_iter().min().context("it has run")?.as_secs_f64())
}
