//! Errors of settings. They name keys, never values.

use super::similar::{listing, near_misses};
use crate::base::{Error, ErrorKind};

fn about(key: &str, complaint: &str) -> Error {
    Error::new(ErrorKind::Config, format!("the setting `{key}` {complaint}"))
}

/// `known` has every key that is set, unless no hint is wanted.
#[cold]
pub(crate) fn missing_setting(key: &str, known: Option<&[String]>) -> Error {
    let error = about(key, "is missing");
    let Some(known) = known else { return error };
    // Keys under one long prefix are all alike, so only the part in which they differ is compared.
    let is_near = |other: &&String| {
        let pairs = || key.split('.').zip(other.split('.'));
        let is_slip = |(wanted, other): (&str, &str)| {
            wanted == other || !wanted.contains('[') && !near_misses(wanted, [other]).is_empty()
        };
        key.split('.').count() == other.split('.').count() && pairs().all(is_slip)
            || other.replace('_', ".").eq_ignore_ascii_case(&key.replace('_', "."))
    };
    match near_misses(key, known.iter().filter(is_near)).as_slice() {
        [] => error.help("set it, or make it optional with an `Option` or a default"),
        near => error.help(format!("did you mean {}?", listing(near.iter().map(|key| format!("`{key}`"))))),
    }
}

#[cold]
pub(crate) fn no_settings(key: &str) -> Error {
    about(key, "is missing").help("the container has no settings: pass them to `Builder::config`")
}

#[cold]
pub(crate) fn mistyped_setting(key: &str, sort: &str, expected: &str) -> Error {
    about(key, &format!("is {sort}, which does not fit: expected {expected}"))
}

#[cold]
pub(crate) fn refused_setting(key: &str, sort: &str) -> Error {
    about(key, &format!("is {sort}, which its type refuses"))
        .help("the type's own message is left out, because it may quote the value")
}

#[cold]
pub(crate) fn unknown_setting(key: &str, known: &[&str]) -> Error {
    let names = listing(known.iter().map(|name| format!("`{name}`")));
    about(key, "is not one that its type has").help(format!("remove it, or make it one of {names}"))
}

/// Adds the file, or other source, that the setting came from.
pub(crate) fn set_in(error: Error, origin: Option<&str>) -> Error {
    match origin {
        Some(origin) => error.help(format!("it is set in {}", origin.replace(char::is_control, "?"))),
        None => error,
    }
}

#[cold]
pub(crate) fn malformed_key(key: &str) -> Error {
    Error::new(ErrorKind::Config, format!("{key:?} is not a settings key"))
        .help("join names with dots and put positions in brackets, as in `db.url` or `hosts[0].name`")
}
