//! Where errors go that have no caller to return to.

use std::fmt::Display;
use std::io::Write;

/// Logs `problem` as a `tracing` error if one would be recorded, and to standard error if not.
#[cold]
pub(crate) fn report(problem: &dyn Display) {
    #[cfg(feature = "tracing")]
    if tracing::event_enabled!(target: "container", tracing::Level::ERROR) {
        return tracing::error!(target: "container", "{problem}");
    }
    // `eprintln!` would panic if standard error is closed.
    let _ = writeln!(std::io::stderr(), "container: {problem}");
}
