//! Advice is true: each test provokes a help line, does what it says, and then works.

mod children;
mod closing;
mod lifetimes;
mod lookalikes;
mod not_found;
mod props;
mod scans;
mod wiring;
