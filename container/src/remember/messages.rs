//! The wording of the memory's errors and problems. None of them quotes a parameter or a result.

#[cfg(feature = "persist")]
pub(super) use self::disk::*;
use crate::model::Item;
use crate::{Error, ErrorKind};

pub(super) fn impure(function: &Item) -> Error {
    let headline = format!("{} gave two different results for the same parameters", function.label.placed());
    Error::new(ErrorKind::Factory, headline)
        .help("pass whatever else the body reads, such as a file, a static or the time, as a parameter")
        .help("a hand-written `Fingerprint`, or a `with` function, must cover all that the body can see")
}

pub(super) fn foreign_result() -> Error {
    Error::new(ErrorKind::WrongType, "a remembered result is not of its function's type")
}

pub(super) fn too_large(function: &Item, place: &str) -> String {
    format!("a result of {} is too large to keep: raise the {place} budget", function.label.placed())
}

/// Paths are quoted with `Debug`, so that one cannot pass for a line of its own in a log.
#[cfg(feature = "persist")]
mod disk {
    use std::fmt::Display;
    use std::path::Path;

    use crate::model::Item;
    use crate::{Error, ErrorKind};

    pub(crate) fn not_a_folder(path: &Path) -> Error {
        Error::new(ErrorKind::Config, format!("the memory cannot be kept in {path:?}, which is not a folder"))
            .help("name a folder, which is made if it does not exist")
    }

    pub(crate) fn second_folder(path: &Path) -> Error {
        Error::new(ErrorKind::Config, format!("this memory has a folder already, so it cannot use {path:?}"))
            .help("call `folder` once, or make another `Memory`")
    }

    pub(crate) fn save_failed(problem: String) -> Error {
        Error::new(ErrorKind::Factory, problem)
            .help("lookups still work; the next run builds these results again")
    }

    pub(crate) fn locked(folder: &Path) -> String {
        format!(
            "the store in {folder:?} is locked by another process or `Memory`, so this one runs without it"
        )
    }

    pub(crate) fn unusable(folder: &Path, cause: &dyn Display) -> String {
        format!("the store in {folder:?} cannot be used, so results are kept in memory alone: {cause}")
    }

    pub(crate) fn small_budget(folder: &Path, least: u64) -> String {
        unusable(folder, &format!("its budget must be at least {least} bytes"))
    }

    /// The database's own message is left out, because it may quote stored bytes.
    pub(crate) fn damaged(folder: &Path) -> String {
        format!("the store in {folder:?} was damaged, and has been replaced by an empty one")
    }

    pub(crate) fn write_failed(folder: &Path, cause: &dyn Display) -> String {
        format!("results could not be written to the store in {folder:?}: {cause}")
    }

    pub(crate) fn altered_on_disk(function: &Item) -> String {
        format!(
            "a stored result of {} did not read back as it was built, so it is built again: if this \
             recurs, look for a serde attribute such as `skip` or `untagged`",
            function.label.placed()
        )
    }

    pub(crate) fn not_encodable(function: &Item, cause: &dyn Display) -> String {
        format!(
            "a result of {} cannot be encoded, so it is kept in memory alone ({cause}): look for a serde \
             attribute such as `flatten`",
            function.label.placed()
        )
    }
}
