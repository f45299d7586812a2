//! The spine reader on the photos that `training/trial.py` draws: counts its errors, or fits its decisions.
//!
//! `FOLDER` counts, and fails on a wrong entry. `FOLDER --calibrate` writes `src/spine/accept/calibration.rs`.

mod calibrate;
mod photo;
#[path = "../calibrate/regression.rs"]
mod regression;
mod tally;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
struct Args {
    /// The photos
    folder: PathBuf,
    /// Fit the weights on them
    #[arg(long)]
    calibrate: bool,
    /// Print every false alarm, and not only the wrong entries
    #[arg(long)]
    alarms: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    let args = Args::parse();
    let photos = photo::all_in(&args.folder);
    if args.calibrate {
        calibrate::run(&photos);
        return ExitCode::SUCCESS;
    }
    if tally::run(&photos, args.alarms) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
