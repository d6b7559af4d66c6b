//! The log gets the whole of an error, since the client gets none of it.

use std::error::Error as _;
use std::fmt::Write as _;

use crate::Error;
use crate::base::report;

/// Logs `error`, with the deeper causes that its own text leaves out.
#[cold]
pub(super) fn log(error: &Error) {
    /// A chain of sources can be a loop.
    const MOST_CAUSES: usize = 16;

    let mut text = error.to_string();
    for problem in error.problems() {
        let causes = std::iter::successors(problem.source(), |&cause| cause.source());
        for cause in causes.take(MOST_CAUSES).skip(1) {
            // Indented, so that a user's text cannot pass for a line of its own.
            let cause = cause.to_string().replace('\r', "").replace('\n', "\n    ");
            if !text.contains(&cause) {
                let _ = write!(text, "\n  caused by: {cause}");
            }
        }
    }
    report(&text);
}
