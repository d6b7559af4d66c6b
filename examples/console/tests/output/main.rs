//! Runs the console as its user would.

mod compiled;
mod faults;
mod files;
mod reloading;
mod running;
