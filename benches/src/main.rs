//! Prints the comparison. `--help` lists the options.

use std::process::ExitCode;

fn main() -> ExitCode {
    match container_benches::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
