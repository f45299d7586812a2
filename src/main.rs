use std::process::ExitCode;

fn main() -> ExitCode {
    barlens::run()
}
