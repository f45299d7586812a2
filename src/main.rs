// No console opens beside the window. `barlens::run` prints to the terminal that started it, if any.
#![windows_subsystem = "windows"]

use std::process::ExitCode;

fn main() -> ExitCode {
    barlens::run()
}
