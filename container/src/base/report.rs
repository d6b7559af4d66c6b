//! Where errors and warnings go that have no caller to return to.
//!
//! Each goes to `tracing`, and to standard error if nothing there reads its text. Asking
//! `tracing` beforehand would not do: its answer overlooks `log` loggers and per-layer filters.

use std::fmt::Display;
use std::io::Write;

use super::error::Error;

/// Logs `problem` as an error.
#[cold]
pub(crate) fn report(problem: &dyn Display) {
    #[cfg(feature = "tracing")]
    if is_read(problem, |text| tracing::error!(target: "container", "{text}")) {
        return;
    }
    print(format!("container: {problem}\n"));
}

/// Logs `errors` as one, if there are any.
#[inline]
pub(crate) fn report_errors(errors: Vec<Error>) {
    if let Err(error) = Error::gather(errors) {
        report(&error);
    }
}

/// Logs `warning` as a warning.
#[cold]
pub(crate) fn warn(warning: &dyn Display) {
    #[cfg(feature = "tracing")]
    if is_read(warning, |text| tracing::warn!(target: "container", "{text}")) {
        return;
    }
    print(format!("container: warning: {warning}\n"));
}

/// Writes `entry` in one piece, and unlike `eprint!` does not panic if standard error is closed.
fn print(entry: String) {
    let _ = std::io::stderr().write_all(entry.as_bytes());
}

/// Passes `text` to `emit`, and says whether a subscriber or logger formatted it.
#[cfg(feature = "tracing")]
fn is_read(text: &dyn Display, emit: impl FnOnce(&dyn Display)) -> bool {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    let was_formatted = std::cell::Cell::new(false);
    let watched = std::fmt::from_fn(|f| {
        was_formatted.set(true);
        text.fmt(f)
    });
    // Reports come from destructors, where a subscriber's panic could abort the process.
    catch_unwind(AssertUnwindSafe(|| emit(&watched))).is_ok() && was_formatted.get()
}
