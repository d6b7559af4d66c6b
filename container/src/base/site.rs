//! A position in the user's source.

use std::fmt;
use std::panic::Location;

/// Where something was annotated or registered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    /// As `file!()` gives it.
    pub file: &'static str,
    /// Counted from 1.
    pub line: u32,
}

impl Site {
    #[track_caller]
    pub(crate) fn caller() -> Self {
        Location::caller().into()
    }
}

impl From<&'static Location<'static>> for Site {
    fn from(location: &'static Location<'static>) -> Self {
        Self { file: location.file(), line: location.line() }
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
