//! Remembered functions, through the public API.

mod budgets;
mod calls;
mod fingerprints;
mod forms;
mod processes;
mod refusals;
mod reports;
mod store;
mod support;
mod threads;
