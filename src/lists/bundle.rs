//! A list with its pictures in one zip file, for a colleague to merge.
//!
//! It holds `scans.json`, which is the JSON export, and `pictures/ROW_POSITION_spine.jpg` and `…_label.jpg`.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::store::StoredScan;
use super::{PictureSource, Pictures, Spot};

const SCANS: &str = "scans.json";
/// In bytes: many times the largest picture that barlens stores. A larger one is left out.
const LARGEST_PICTURE: usize = 256 << 10;

fn names(Spot { row, position }: Spot) -> [String; 2] {
    ["spine", "label"].map(|part| format!("pictures/{row}_{position}_{part}.jpg"))
}

pub fn write(
    out: &mut dyn Write,
    json: &[u8],
    scans: &[StoredScan],
    source: PictureSource,
) -> io::Result<()> {
    let mut zip = ZipWriter::new_stream(out);
    zip.start_file(SCANS, SimpleFileOptions::default())?;
    zip.write_all(json)?;
    let spots: BTreeSet<_> = scans.iter().filter_map(|scan| scan.code.spot).collect();
    for (spot, Pictures { spine, label }) in spots.into_iter().filter_map(|spot| Some((spot, source(spot)?)))
    {
        for (name, jpeg) in names(spot).into_iter().zip([spine, label]) {
            zip.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))?;
            zip.write_all(&jpeg)?;
        }
    }
    zip.finish()?;
    Ok(())
}

pub struct Bundle(RefCell<ZipArchive<BufReader<File>>>);

impl Bundle {
    /// None if the file is of another kind.
    pub fn open(path: &Path) -> Option<Self> {
        // A pipe cannot be read twice.
        let file = File::open(Some(path).filter(|path| path.is_file())?).ok()?;
        let archive = ZipArchive::new(BufReader::new(file)).ok()?;
        archive.index_for_name(SCANS).map(|_| Self(RefCell::new(archive)))
    }

    /// The JSON, of which at most one byte more than `limit` is read.
    pub fn scans(&self, limit: usize) -> io::Result<Vec<u8>> {
        self.read(SCANS, limit)
    }

    pub fn pictures(&self, spot: Spot) -> Option<Pictures> {
        let read =
            |name: String| self.read(&name, LARGEST_PICTURE).ok().filter(|it| it.len() <= LARGEST_PICTURE);
        let [spine, label] = names(spot).map(read);
        Some(Pictures { spine: spine?, label: label? })
    }

    fn read(&self, name: &str, limit: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.0.borrow_mut().by_name(name)?.take(limit as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
