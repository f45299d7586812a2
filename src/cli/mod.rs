//! The command line: its flags, its output and its commands.

mod advice;
mod args;
mod batch;
mod commands;
mod holdings;
mod interrupt;
mod output;
mod phone;
mod shelf_args;

#[cfg(not(windows))]
use std::env::args_os;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, CommandFactory, FromArgMatches, Parser, Subcommand};
// The shells of Windows leave it to each program to expand `*.jpg`.
#[cfg(windows)]
use wild::args_os;

use crate::source::Address;
use commands::{add, cameras, export, find, inspect, inventory, lists, manual, remove, scan, watch, window};
use output::Status;

/// Scan books and library labels with a webcam. With no command, opens the window.
#[derive(Parser)]
#[command(name = "barlens", version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    /// The database of scan lists [default: in your data folder]
    #[arg(long, global = true, env = "BARLENS_DB", value_name = "PATH")]
    db: Option<PathBuf>,

    #[command(flatten)]
    window: args::LiveArgs,

    #[command(flatten)]
    shelf: shelf_args::ShelfArgs,

    #[command(flatten)]
    lookup: args::LookupArgs,
}

const EXIT_CODES: &str =
    "Exit codes: 0 fine, 1 an error, 2 wrong usage, 4 nothing read in a picture or clip, or nothing found.";

#[derive(Subcommand)]
enum Command {
    /// Scan with a camera or from a clip, in the terminal
    Watch(Box<watch::Args>),
    /// Read the barcodes and spine labels in pictures
    Scan(scan::Args),
    /// Write every stage of a picture's scan as PNGs, with a report
    Inspect(inspect::Args),
    /// List the cameras and their modes
    Cameras(cameras::Args),
    /// Show the scan lists
    Lists(lists::Args),
    /// Add typed codes, or the books of a file, to a list
    Add(add::Args),
    /// Remove books from a list
    Remove(remove::Args),
    /// Find books in all lists
    Find(find::Args),
    /// Write a list for a library system, a book catalogue or a spreadsheet
    Export(export::Args),
    /// Check scans against a shelf list
    Inventory(Box<inventory::Args>),
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Man { folder: PathBuf },
}

/// Parses the process's arguments and runs the command they name.
pub fn run() -> ExitCode {
    output::exit_code(dispatch(parse()))
}

/// The window's flags before a command would have no effect, so they are refused there.
fn parse() -> Cli {
    let mut command = Cli::command();
    let matches = command.try_get_matches_from_mut(args_os()).unwrap_or_else(|error| exit_with(&error));
    let is_given = |flag: &Arg| {
        let id = flag.get_id().as_str();
        // `--help` and `--version` are flags, but have no value to ask about.
        matches.try_contains_id(id).is_ok() && matches.value_source(id) == Some(ValueSource::CommandLine)
    };
    let misplaced = command.get_arguments().find(|flag| !flag.is_global_set() && is_given(flag)).cloned();
    if let Some((flag, name)) = misplaced.zip(matches.subcommand_name()) {
        command.error(ErrorKind::ArgumentConflict, format!("'{flag}' must come after '{name}'")).exit();
    }
    Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

/// clap repeats a misplaced argument, which may be an address with a password in it.
fn exit_with(error: &clap::Error) -> ! {
    let text = error.to_string();
    let arguments = args_os().map(|argument| argument.to_string_lossy().into_owned());
    let addresses = arguments.filter(|argument| Address::is_meant(argument));
    let hidden = addresses
        .fold(text.clone(), |text, address| text.replace(&address, &Address::new(&address).to_string()));
    if hidden == text {
        error.exit();
    }
    eprint!("{hidden}");
    std::process::exit(error.exit_code())
}

fn dispatch(cli: Cli) -> anyhow::Result<Status> {
    match cli.command {
        Some(Command::Watch(args)) => watch::run(&args, cli.db.as_deref()),
        Some(Command::Scan(args)) => scan::run(&args, cli.db.as_deref()),
        Some(Command::Inspect(args)) => inspect::run(&args),
        Some(Command::Cameras(args)) => cameras::run(&args),
        Some(Command::Lists(args)) => lists::run(&args, cli.db.as_deref()),
        Some(Command::Add(args)) => add::run(&args, cli.db.as_deref()),
        Some(Command::Remove(args)) => remove::run(&args, cli.db.as_deref()),
        Some(Command::Find(args)) => find::run(&args, cli.db.as_deref()),
        Some(Command::Export(args)) => export::run(&args, cli.db.as_deref()),
        Some(Command::Inventory(args)) => inventory::run(&args, cli.db.as_deref()),
        Some(Command::Completions { shell }) => manual::completions(Cli::command(), shell),
        Some(Command::Man { folder }) => manual::man_pages(Cli::command(), &folder),
        None => window::run(&cli.window, &cli.shelf, cli.lookup, cli.db.as_deref()),
    }
}
