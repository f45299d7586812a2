//! Time and peak memory of a whole inventory, from the files to the JSON report, at several sizes.
//!
//! Each size runs in a process of its own, so that its peak is its own. The peak is known on Linux only.
//!
//! With `--against PROGRAM`, it runs this barlens and another one by turns on 500,000 items, and compares their
//! processor time, peak memory and reports. That needs Linux.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, fs, io, process};

use anyhow::Context;
use barlens::internals::{Inventory, ReportFormat, ScanFile, Scope, ShelfList, ShelfOptions, Status};

const SIZES: [usize; 5] = [62_500, 125_000, 250_000, 500_000, 1_000_000];
const COMPARED_SIZE: usize = 500_000;
/// Other work on the machine only adds time, so the least of these runs counts.
const ROUNDS: usize = 5;
const ITEMS_PER_SCAN: usize = 10;
/// One scanned book in this many is moved somewhere else.
const SCANS_PER_STRAY: usize = 50;

fn main() -> anyhow::Result<()> {
    if let Some(folder) = env::args().skip_while(|arg| arg != "--measure").nth(1) {
        return measure(Path::new(&folder));
    }
    if let Some(program) = env::args().skip_while(|arg| arg != "--against").nth(1) {
        return compare(Path::new(&program));
    }
    println!(
        "{:>9} {:>7} {:>12} {:>8} {:>11} {:>8}",
        "listed", "scans", "out of order", "seconds", "µs per item", "peak MB"
    );
    for items in SIZES {
        let folder = tempfile::tempdir()?;
        write_library(folder.path(), items)?;
        let status =
            process::Command::new(env::current_exe()?).arg("--measure").arg(folder.path()).status()?;
        anyhow::ensure!(status.success(), "the run of {items} items failed");
    }
    Ok(())
}

/// A shuffled shelf list in which item `n` is the `n`th on the shelves, and a walk past the first tenth.
fn write_library(folder: &Path, items: usize) -> io::Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    let barcode = |n: usize| format!("31111{:09}", n * 7919 % 999_999_937);
    let mut rows: Vec<_> = (0..items).collect();
    random.shuffle(&mut rows);
    let mut list = BufWriter::new(fs::File::create(folder.join("shelf.csv"))?);
    writeln!(list, "Title,Barcode,Call number,Shelving location,Due date")?;
    for n in rows {
        let call_number = format!(
            "QA{}.{} .B{} K{} {}",
            1 + n / 810,
            1 + n / 90 % 9,
            10 + n % 90,
            11 + n % 7,
            1950 + n % 70
        );
        let due = if n % 40 == 0 { "2027-01-15" } else { "" };
        writeln!(list, "\"A history of things, part {n}\",{},{call_number},Stacks,{due}", barcode(n))?;
    }
    list.flush()?;

    let mut walk: Vec<_> = (0..items / ITEMS_PER_SCAN).collect();
    for _ in 0..walk.len() / SCANS_PER_STRAY {
        let stray = walk.remove(random.usize(..walk.len()));
        walk.insert(random.usize(..walk.len()), stray);
    }
    fs::write(folder.join("scans.txt"), walk.into_iter().map(|n| barcode(n) + "\n").collect::<String>())
}

fn measure(folder: &Path) -> anyhow::Result<()> {
    let start = Instant::now();
    let shelf = Arc::new(ShelfList::open(&folder.join("shelf.csv"), &ShelfOptions::default(), &[])?);
    let ScanFile { scans, modified, .. } = ScanFile::open(&folder.join("scans.txt"))?;
    let mut inventory =
        Inventory::new(shelf.clone(), Scope { location: Some("Stacks".into()), ..Scope::default() })?;
    inventory.take(0, &scans, modified);
    inventory.judge();
    let mut report = BufWriter::new(fs::File::create(folder.join("report.json"))?);
    inventory.write(&mut report, ReportFormat::Json, &|_| None)?;
    report.flush()?;

    let (seconds, items) = (start.elapsed().as_secs_f64(), shelf.items.len());
    let (strays, each) = (inventory.tally().count(Status::OutOfOrder), 1e6 * seconds / items as f64);
    let peak = peak_megabytes(process::id()).map_or("?".into(), |peak| peak.to_string());
    println!("{items:>9} {:>7} {strays:>12} {seconds:>8.2} {each:>11.2} {peak:>8}", scans.len());
    Ok(())
}

fn compare(other: &Path) -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    write_library(folder.path(), COMPARED_SIZE)?;
    let programs = [Path::new(env!("CARGO_BIN_EXE_barlens")), &other.canonicalize()?];
    let (mut ticks, mut peaks, mut reports) = ([u64::MAX; 2], [0; 2], [Vec::new(), Vec::new()]);
    for turn in (0..2).cycle().take(2 * ROUNDS) {
        let (before, mut command) = (children_ticks()?, process::Command::new(programs[turn]));
        command
            .args("inventory --shelf-list shelf.csv --scans scans.txt --location Stacks --json".split(' '));
        let report = folder.path().join("report.json");
        command.current_dir(&folder).stdout(fs::File::create(&report)?).stderr(process::Stdio::null());
        let mut child = command.spawn()?;
        while child.try_wait()?.is_none() {
            peaks[turn] = peaks[turn].max(peak_megabytes(child.id()).unwrap_or(0));
            std::thread::sleep(Duration::from_millis(10));
        }
        anyhow::ensure!(child.wait()?.success(), "{} failed", programs[turn].display());
        ticks[turn] = ticks[turn].min(children_ticks()? - before);
        reports[turn] = fs::read(report)?;
    }
    let ratio = |[own, other]: [u64; 2]| own as f64 / other as f64;
    println!("processor time: {:.2} times the other's", ratio(ticks));
    println!("peak memory: {:.2} times the other's ({} and {} MB)", ratio(peaks), peaks[0], peaks[1]);
    anyhow::ensure!(reports[0] == reports[1], "the reports differ");
    println!("the reports are the same");
    Ok(())
}

/// In clock ticks: the user and system time of the processes that this one has waited for.
fn children_ticks() -> anyhow::Result<u64> {
    /// Of `cutime`, among the fields after the program's name. `cstime` follows it.
    const PLACE: usize = 13;
    let stat = fs::read_to_string("/proc/self/stat")?;
    let fields = stat.rsplit_once(')').context("/proc/self/stat has no name in it")?.1.split_whitespace();
    fields.skip(PLACE).take(2).map(|ticks| Ok(ticks.parse::<u64>()?)).sum()
}

fn peak_megabytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().trim_end_matches(" kB").parse::<u64>().ok()? / 1024)
}
