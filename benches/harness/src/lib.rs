//! Times operations in interleaved rounds and counts their allocations.
//!
//! This crate depends on nothing, so a change to the container does not rebuild the large
//! generated programs that measure its peers. Linking it installs the counting allocator.

mod allocator;
mod case;
mod operations;
mod processes;
mod rounds;
mod worker;

pub use allocator::Allocations;
pub use case::{Case, Operation};
pub use processes::{PROCESSES, Spread, instructions_in_new_process, rows_from_new_process};
pub use rounds::{Measurement, Quartiles, Schedule, leave_single_threaded_mode, measure};
pub use worker::{Worker, serve};
