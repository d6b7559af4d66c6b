//! The errors and warnings of settings. They name keys, never values.

use crate::base::{Error, ErrorKind, Lint, Site, listing, near_misses, shorten};

fn about(key: &str, complaint: &str) -> Error {
    let subject =
        if key.is_empty() { "the whole of the settings".into() } else { format!("the setting `{key}`") };
    Error::new(ErrorKind::Config, format!("{subject} {complaint}"))
}

fn quoted<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    listing(names.into_iter().map(|name| format!("`{}`", printable(name.as_ref()))))
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, "?")
}

fn places(sources: &[&str]) -> String {
    listing(sources.iter().map(|source| printable(source)))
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
        near => error.help(format!("did you mean {}?", quoted(near))),
    }
}

#[cold]
pub(super) fn no_settings(key: &str) -> Error {
    about(key, "is missing").help("the container has no settings: pass them to `Builder::config`")
}

/// Adds the type of a missing setting, and the files that lack it.
pub(super) fn looked_in(error: Error, wanted: Option<&str>, sources: &[&str]) -> Error {
    match (wanted.map(shorten), sources) {
        (None, []) => error,
        (None, _) => error.help(format!("the settings come from {}", places(sources))),
        (Some(wanted), []) => error.help(format!("it is read as `{wanted}`")),
        (Some(wanted), _) => error.help(format!("it is read as `{wanted}` from {}", places(sources))),
    }
}

#[cold]
pub(super) fn blank_setting(key: &str, wanted: Option<&str>) -> Error {
    let wanted = wanted.map(|name| format!(", which does not fit `{}`", shorten(name))).unwrap_or_default();
    about(key, &format!("is blank or null{wanted}"))
        .help("give it a value (empty text is `\"\"`), or read it as an `Option`")
}

#[cold]
pub(super) fn mistyped_setting(key: &str, sort: &str, expected: &str, wanted: Option<&str>) -> Error {
    let wanted = wanted.map(|name| format!("`{}`", shorten(name))).filter(|name| !expected.contains(name));
    let wanted = wanted.map(|name| format!(" ({name})")).unwrap_or_default();
    about(key, &format!("is {sort}, which does not fit: expected {expected}{wanted}"))
}

#[cold]
pub(super) fn mistyped_inside<'a>(
    key: &str,
    suspects: impl Iterator<Item = &'a String>,
    expected: &str,
) -> Error {
    let error = about(key, &format!("holds a value that does not fit: expected {expected}"));
    match quoted(suspects) {
        none if none.is_empty() => error,
        suspects => error.help(format!("it is one of {suspects}")),
    }
}

#[cold]
pub(super) fn misshapen_setting(asked: &str, key: &str, sort: &str, needed: &str) -> Error {
    about(key, &format!("is {sort}, but `{asked}` needs it to be {needed}"))
}

#[cold]
pub(super) fn refused_setting(key: &str, sort: &str, wanted: Option<&str>) -> Error {
    let wanted = wanted.map(|name| format!(" (`{}`)", shorten(name))).unwrap_or_default();
    about(key, &format!("is {sort}, which its type refuses{wanted}"))
        .help("the type's own message is left out, because it may quote the value")
}

#[cold]
pub(super) fn unknown_setting(key: &str, known: &[&str]) -> Error {
    about(key, "is not one that its type has").help(format!("remove it, or make it one of {}", quoted(known)))
}

/// Adds the files, or other sources, that the setting came from.
pub(super) fn set_in(error: Error, sources: &[&str]) -> Error {
    if sources.is_empty() { error } else { error.help(format!("it is set in {}", places(sources))) }
}

pub(super) fn dotted_name(error: Error) -> Error {
    error.help("a single name with a dot in it is set, which no key reaches: write it as nested tables")
}

pub(super) fn unconverted_text(error: Error) -> Error {
    error.help("under serde's `flatten` and `tag`, text is not converted: write the value without quotes")
}

pub(super) fn quote_long_number(error: Error) -> Error {
    error.help("write all its digits, in quotes")
}

pub(super) fn number_items(error: Error) -> Error {
    error.help("give each item a variable of its own, whose name ends in `__0`, `__1` and so on")
}

pub(super) fn list_became_table(error: Error) -> Error {
    error.help("`config::Environment` turns a list into a table; `Sources::env` can set one item of a list")
}

/// `reason` comes from one of the three functions below.
#[cold]
pub(super) fn conflicting_variable(key: &str, sources: &[&str], reason: &str) -> Error {
    about(key, &format!("cannot be set by {}: {reason}", places(sources)))
}

pub(super) fn fits_several_keys(names: &[&str]) -> String {
    format!("its name fits each of {}; rename or remove all but one of those", quoted(names))
}

pub(super) fn set_by_two_variables(other: &[&str]) -> String {
    format!("{} sets it too; unset one of the two", places(other))
}

pub(super) fn leaves_a_gap(position: usize, length: usize) -> String {
    format!("position {position} would leave a gap; the next free position in the list is {length}")
}

/// `place` is a file, with the line if one is known, or a variable.
#[cold]
pub(super) fn unreadable_source(place: &str, problem: &str, fix: Option<&str>) -> Error {
    let headline = printable(&format!("cannot read settings from {place}: {problem}"));
    fix.into_iter().fold(Error::new(ErrorKind::Config, headline), Error::help)
}

/// A key, and the sources that set it.
pub(super) type Spelling<'a> = (&'a str, &'a [&'a str]);

fn with_sources((key, sources): Spelling<'_>) -> String {
    if sources.is_empty() { format!("`{key}`") } else { format!("`{key}` (in {})", places(sources)) }
}

/// `other` is set, and is another spelling of `key`. `own` has the sources of `key`, if it is set too.
#[cold]
pub(super) fn other_spelling(site: Site, key: &str, own: Option<&[&str]>, other: Spelling<'_>) -> Error {
    let headline = match own {
        Some(own) => {
            format!("the setting {} is read, but {} is not", with_sources((key, own)), with_sources(other))
        }
        None => format!("the setting `{key}` is not set, but {} is", with_sources(other)),
    };
    let warning = Error::warning(Lint::SettingSpelling, site, headline);
    match other {
        (name, _) if name == key => dotted_name(warning),
        // This is the origin that `config::Environment` gives.
        (_, ["the environment"]) => warning.help(
            "`config::Environment` makes names lower case; load the variables with \
             `container::settings::Sources::new().env(prefix).load()?`, which matches any spelling",
        ),
        (name, _) if own.is_some() => {
            warning.help(format!("keep one of the two values under `{key}`, and remove `{name}`"))
        }
        (name, _) => warning.help(format!("rename `{name}` to `{key}`")),
    }
}

#[cold]
pub(super) fn float_as_text(site: Site, setting: Spelling<'_>) -> Error {
    let headline = format!("the setting {} is a decimal number, but is read as text", with_sources(setting));
    Error::warning(Lint::AlteredSetting, site, headline)
        .help("put it in quotes, because a number does not keep its spelling: 1.10 becomes 1.1")
}

#[cold]
pub(super) fn damaged_text(site: Site, setting: Spelling<'_>) -> Error {
    let headline =
        format!("the setting {} holds U+FFFD, the mark of a lost character", with_sources(setting));
    Error::warning(Lint::AlteredSetting, site, headline)
        .help("its file was read or saved in the wrong encoding: correct the text, and save it as UTF-8")
}

#[cold]
pub(super) fn malformed_key(key: &str) -> Error {
    Error::new(ErrorKind::Config, format!("{key:?} is not a settings key"))
        .help("join names with dots and put positions in brackets, as in `db.url` or `hosts[0].name`")
}
