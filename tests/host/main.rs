//! The host, through its public API. Most tests run on tokio's paused clock. Signals need a real
//! process, and are tested on the shop example.

mod closing;
mod costs;
mod faults;
mod reloading;
mod starting;
mod stopping;
mod support;
