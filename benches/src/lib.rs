//! The container measured beside hand-wired code and other containers.
//!
//! `docs/performance.md` has the method and the commands.

mod checks;
mod cli;
mod contenders;
mod generated;
mod instructions;
mod model;
mod names;
mod processes;
mod report;
mod run;
mod workloads;

pub use contenders::cases_in_process;
pub use names::CONTAINER;
pub use run::run;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The root of the repository.
fn repository() -> &'static std::path::Path {
    std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}
