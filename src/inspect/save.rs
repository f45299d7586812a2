//! Writes a snapshot into a folder: numbered pictures, and `report.json`.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::fs;
use std::io::{self, Cursor, ErrorKind};
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageFormat, RgbImage};

use super::json::{self, SavedPicture};
use super::overlay::Outline;
use super::{Plot, PrintFindings, Probe, Snapshot, SpineFindings, overlay};
use crate::barcode::trace::{RegionTrace, Stage};

const REPORT: &str = "report.json";
/// For each region. The report has every line.
const MAX_PLOTS: usize = 6;

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("{} is in the way, and barlens did not write it. Choose another folder.", .0.display())]
    InTheWay(PathBuf),
}

/// A picture that is made only when it is written, since a crowded frame has hundreds.
struct LazyPicture<'a> {
    name: String,
    region: Option<usize>,
    make: Box<dyn Fn() -> io::Result<Cow<'a, DynamicImage>> + 'a>,
}

/// Makes the folder if need be, and replaces what an earlier save put there. Returns the number of pictures.
///
/// `chosen` is a region and one of its tries, to be plotted whatever its outcome. `arguments` are flags of the run that
/// the snapshot does not hold.
pub fn save(
    snapshot: &Snapshot,
    folder: &Path,
    chosen: Option<(usize, Probe)>,
    arguments: &[String],
) -> Result<usize, SaveError> {
    let pictures = pictures(snapshot, chosen);
    let digits = pictures.len().to_string().len().max(2);
    let entries: Vec<SavedPicture> = (pictures.iter().enumerate())
        .map(|(number, picture)| {
            let region = picture.region.map(|index| index + 1);
            let prefix = region.map(|region| format!("region-{region}-")).unwrap_or_default();
            let slug = picture.name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "-");
            SavedPicture {
                file: format!("{number:0digits$}-{prefix}{slug}.png"),
                name: picture.name.clone(),
                region,
            }
        })
        .collect();

    write(folder, |folder| fs::create_dir_all(folder))?;
    make_room(folder, &entries)?;
    // The report goes first, so that the next save knows the pictures as ours even if this one is cut short.
    write(&folder.join(REPORT), |path| {
        fs::write(path, format!("{:#}\n", json::report(snapshot, arguments, &entries)))
    })?;
    for (picture, entry) in pictures.iter().zip(&entries) {
        write(&folder.join(&entry.file), |path| {
            let mut png = Cursor::new(Vec::new());
            (picture.make)()?.write_to(&mut png, ImageFormat::Png).map_err(io::Error::other)?;
            fs::write(path, png.into_inner())
        })?;
    }
    Ok(pictures.len())
}

/// Where the window saves: `barlens` in the user's folder of pictures, or else in the home folder.
pub fn default_parent() -> PathBuf {
    let user = directories::UserDirs::new();
    let base = user.as_ref().map(|user| user.picture_dir().unwrap_or(user.home_dir()));
    base.unwrap_or(Path::new(".")).join("barlens")
}

/// A folder inside `parent` that does not exist yet, named for the time and the method.
pub fn new_folder(parent: &Path, snapshot: &Snapshot) -> PathBuf {
    let name = format!(
        "{}-{}",
        jiff::ZonedDateTime::now().strftime("%Y-%m-%d-%H%M%S"),
        snapshot.settings.config.method
    );
    let mut folder = parent.join(&name);
    for copy in 2.. {
        if !folder.exists() {
            break;
        }
        folder = parent.join(format!("{name}-{copy}"));
    }
    folder
}

fn write(path: &Path, action: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), SaveError> {
    action(path).map_err(|cause| SaveError::Write { path: path.to_owned(), cause })
}

/// Removes an earlier save's pictures, after making sure that no other file would be overwritten.
fn make_room(folder: &Path, entries: &[SavedPicture]) -> Result<(), SaveError> {
    let report = folder.join(REPORT);
    let earlier = match fs::read(&report) {
        Ok(bytes) => json::pictures_in(&bytes).ok_or(SaveError::InTheWay(report))?,
        Err(cause) if cause.kind() == ErrorKind::NotFound => Vec::new(),
        Err(cause) => return Err(SaveError::Write { path: report, cause }),
    };
    let new = entries.iter().filter(|entry| earlier.iter().all(|old| old.file != entry.file));
    if let Some(path) = new.map(|entry| folder.join(&entry.file)).find(|path| path.exists()) {
        return Err(SaveError::InTheWay(path));
    }
    // A report may have been edited, so a name in it counts only if it is a picture in this very folder.
    let is_plain = |file: &str| file.ends_with(".png") && Path::new(file).file_name() == Some(file.as_ref());
    let stale = earlier.iter().filter(|old| is_plain(&old.file)).map(|old| folder.join(&old.file));
    stale.filter(|path| path.exists()).try_for_each(|path| write(&path, |path| fs::remove_file(path)))
}

/// The frame, its stages and its overlay; each region's stages and plots; and those of spines, print and other runs.
fn pictures(snapshot: &Snapshot, chosen: Option<(usize, Probe)>) -> Vec<LazyPicture<'_>> {
    let mut pictures = vec![LazyPicture::drawn("frame", None, || {
        let rgba = snapshot.frame.rgba().map_err(io::Error::other)?;
        Ok(DynamicImage::from(rgba).into_rgb8())
    })];
    pictures.extend(snapshot.trace.stages.iter().map(|stage| LazyPicture::of_stage(stage, None)));
    pictures.push(LazyPicture::drawn("overlay", None, || {
        let outlines: Vec<_> = snapshot.trace.regions.iter().map(Outline::of_region).collect();
        Ok(overlay::draw(snapshot.frame.grey().map_err(io::Error::other)?, &outlines))
    }));
    for (index, region) in snapshot.trace.regions.iter().enumerate() {
        pictures.extend(region.stages.iter().map(|stage| LazyPicture::of_stage(stage, Some(index))));
        let chosen = chosen.filter(|chosen| chosen.0 == index).map(|chosen| chosen.1);
        let plots = plots(region, chosen).into_iter();
        pictures.extend(
            plots.map(|plot| LazyPicture::drawn(&plot.name(), Some(index), move || Ok(plot.draw(index)))),
        );
    }
    let overlay = |name: &str, outlines: Vec<Outline>| {
        LazyPicture::drawn(name, None, move || {
            Ok(overlay::draw(snapshot.frame.grey().map_err(io::Error::other)?, &outlines))
        })
    };
    let named = |name, stage| LazyPicture { name, ..LazyPicture::of_stage(stage, None) };
    if let Some(SpineFindings { stages, blocks, .. }) = &snapshot.spines {
        pictures.extend(stages.iter().map(|stage| LazyPicture::of_stage(stage, None)));
        pictures.push(overlay("spine overlay", blocks.iter().map(Outline::of_block).collect()));
        pictures.extend(blocks.iter().zip(1..).map(|(it, at)| named(format!("label {at} lines"), &it.stage)));
    }
    if let Some(PrintFindings { stages, lines }) = &snapshot.print {
        pictures.extend(stages.iter().map(|stage| LazyPicture::of_stage(stage, None)));
        pictures.push(overlay("print overlay", lines.iter().map(Outline::of_line).collect()));
        pictures.extend(lines.iter().zip(1..).map(|(it, at)| named(format!("number {at} line"), &it.stage)));
    }
    for run in &snapshot.runs {
        let subject = run.subject;
        pictures.extend(
            run.stages().into_iter().skip(1).map(|stage| named(format!("{subject} {}", stage.name), stage)),
        );
        let outlines = run
            .trace
            .regions
            .iter()
            .map(Outline::of_region)
            .chain(run.located.iter().map(Outline::of_located));
        pictures.push(overlay(&format!("{subject} overlay"), outlines.collect()));
    }
    pictures
}

/// The chosen try, the fit, and one line for each outcome, those that got furthest first.
fn plots(region: &RegionTrace, chosen: Option<Probe>) -> Vec<Plot<'_>> {
    let mut all: Vec<Plot> = Probe::all(region).collect();
    all.sort_by_key(|plot| Reverse((Some(plot.probe) == chosen, plot.fit.is_some(), plot.progress())));
    let mut kept: Vec<Plot> = Vec::new();
    for plot in all {
        let is_new =
            kept.iter().all(|it| it.outcome != plot.outcome || it.fit.is_some() != plot.fit.is_some());
        if is_new && kept.len() < MAX_PLOTS {
            kept.push(plot);
        }
    }
    kept
}

impl<'a> LazyPicture<'a> {
    fn of_stage(stage: &'a Stage, region: Option<usize>) -> Self {
        Self { name: stage.name.to_owned(), region, make: Box::new(|| Ok(Cow::Borrowed(&stage.picture))) }
    }

    fn drawn(name: &str, region: Option<usize>, draw: impl Fn() -> io::Result<RgbImage> + 'a) -> Self {
        Self { name: name.to_lowercase(), region, make: Box::new(move || Ok(Cow::Owned(draw()?.into()))) }
    }
}
