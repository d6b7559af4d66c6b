//! What annotated code does when it runs.

mod agreement;
mod arguments;
mod conditions;
mod contexts;
mod fields;
mod functions;
mod generics;
mod hints;
mod hygiene;
mod options;
mod services;
mod settings;
mod settings_errors;

use container::{Error, Result};

/// The error of `result`, whose value need not be `Debug`.
#[track_caller]
fn failure<T>(result: Result<T>) -> Error {
    result.err().expect("this should have failed")
}

#[track_caller]
fn assert_mentions(error: &Error, parts: &[&str]) {
    let message = error.to_string();
    for part in parts {
        assert!(message.contains(part), "no {part:?} in:\n{message}");
    }
}
