//! Many pictures on several threads, with the results in the order of the pictures.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::barcode::{Report, Trace};
use crate::imaging::colour::Colour;
use crate::live::{ScanSettings, SpineSettings};
use crate::method::MethodScanner;
use crate::panics::contain;
use crate::printed::IsbnReader;
use crate::source::folder::PictureInput;
use crate::spine::{SpineLabel, SpineReader, SpineTrace};

/// What one picture gave.
pub struct Scanned {
    pub width: u32,
    pub height: u32,
    /// From the grey picture in memory to the finished report.
    pub time: Duration,
    pub report: Report,
    /// Row by row.
    pub labels: Vec<Vec<SpineLabel>>,
}

/// Hands each result, or the reason why there is none, to `deliver`. Stops early if that fails.
pub fn scan_all<E>(
    inputs: &[PictureInput],
    settings: &ScanSettings,
    threads: usize,
    mut deliver: impl FnMut(&PictureInput, Result<Scanned, String>) -> Result<(), E>,
) -> Result<(), E> {
    let threads = threads.min(inputs.len());
    let next_input = AtomicUsize::new(0);
    let take = || Some(next_input.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < inputs.len());
    thread::scope(|scope| {
        let (sender, results) = crossbeam_channel::bounded(threads);
        for sender in std::iter::repeat_n(sender, threads) {
            scope.spawn(move || {
                let new_readers = || Readers {
                    scanner: MethodScanner::new(settings.options.clone(), settings.config.clone()),
                    spines: settings.spines.as_ref().map(|spines| (SpineReader::default(), spines)),
                    print: settings.printed.then(IsbnReader::default),
                };
                let mut readers = new_readers();
                while let Some(index) = take() {
                    let outcome = contain(|| readers.scan(&inputs[index]));
                    let outcome = outcome.unwrap_or_else(|panic| {
                        readers = new_readers();
                        Err(format!(
                            "the scanner failed on this picture, which is a bug in barlens ({panic})"
                        ))
                    });
                    if sender.send((index, outcome)).is_err() {
                        break;
                    }
                }
            });
        }
        let (mut early, mut due) = (HashMap::new(), 0);
        for (index, outcome) in results {
            early.insert(index, outcome);
            while let Some(outcome) = early.remove(&due) {
                deliver(&inputs[due], outcome)?;
                due += 1;
            }
        }
        Ok(())
    })
}

/// One thread's readers.
struct Readers<'a> {
    scanner: MethodScanner,
    spines: Option<(SpineReader, &'a SpineSettings)>,
    print: Option<IsbnReader>,
}

impl Readers<'_> {
    fn scan(&mut self, input: &PictureInput) -> Result<Scanned, String> {
        let picture = input.load().map_err(|error| error.to_string())?;
        let start = Instant::now();
        let colour = picture.colour.as_ref().map(|colour| colour as &dyn Colour);
        let mut report = self.scanner.scan_picture(&picture.grey, colour, &mut Trace::off());
        if let Some(reader) = &mut self.print {
            reader.read(&picture.grey, &report.barcodes, None).add_to(&mut report);
        }
        let labels = (self.spines.as_mut())
            .map(|(reader, settings)| reader.scan(&picture.grey, settings.list(), &mut SpineTrace::default()))
            .unwrap_or_default();
        let (width, height) = picture.grey.dimensions();
        Ok(Scanned { width, height, time: start.elapsed(), report, labels })
    }
}
