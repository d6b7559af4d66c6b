//! Errors of closing, and of sync calls that meet something async.

use std::any::Any;

use crate::base::{BoxError, Error, ErrorKind, Label};
use crate::model::Recipe;

#[cold]
pub(crate) fn closed() -> Error {
    Error::new(ErrorKind::Closed, "the container is closed")
        .help("look up what is needed before it or its parent closes, or open a new child")
}

pub(crate) fn gone() -> Error {
    Error::new(ErrorKind::Closed, "the container that built this handle has been dropped").help(
        "keep the `Container` for as long as its `Lazy`, `Provider` and `WeakContainer` handles are used",
    )
}

pub(crate) fn needs_async(part: &str) -> Error {
    Error::new(ErrorKind::NeedsAsync, format!("{part} is built by an async function"))
        .help("use the `_async` form of the lookup, or build singletons first with `start_async`")
        .help("a lookup by hand inside a sync factory cannot await: make it a parameter, or make the factory async")
}

/// For a sync call of a recipe that has no sync constructor.
#[cold]
pub(crate) fn cannot_make(recipe: &Recipe) -> Error {
    needs_async(&recipe.label().placed())
}

pub(crate) fn being_built_async(label: &Label) -> Error {
    Error::new(
        ErrorKind::NeedsAsync,
        format!("{} is being built by a task that is suspended", label.placed()),
    )
    .help("use the `_async` form of the lookup, which can wait for it")
}

pub(crate) fn close_needs_async(label: &Label) -> Error {
    Error::new(
        ErrorKind::NeedsAsync,
        format!("{} has an async close hook, so nothing was closed", label.placed()),
    )
    .help("call `close_async`")
}

pub(crate) fn reload_within_reload() -> Error {
    Error::new(ErrorKind::Cycle, "a reload cannot start inside another, which it would have to wait for")
        .help("make both changes on the one builder, or reload again afterwards")
}

pub(crate) fn hook_failed(label: &Label, source: BoxError) -> Error {
    Error::new(ErrorKind::Close, format!("the close hook of {} failed", label.placed())).caused_by(source)
}

pub(crate) fn hook_panicked(label: &Label, payload: &(dyn Any + Send)) -> Error {
    let error = Error::new(ErrorKind::Close, format!("the close hook of {} panicked", label.placed()));
    match payload
        .downcast_ref::<&str>()
        .copied()
        .or_else(|| payload.downcast_ref::<String>().map(String::as_str))
    {
        Some(message) => error.caused_by(message.into()),
        None => error,
    }
}

pub(crate) fn hook_too_slow(label: &Label) -> Error {
    Error::new(
        ErrorKind::Close,
        format!("the close hook of {} did not finish in time, and was cancelled", label.placed()),
    )
    .help("make the hook quicker, or allow more time with `Host::stop_within`")
}

pub(crate) fn hook_not_run(label: &Label) -> Error {
    no_executor(format!("the async close hook of {} was not run", label.placed()))
}

pub(crate) fn hook_interrupted(label: &Label) -> Error {
    no_executor(format!("the async close hook of {} was dropped before it finished", label.placed()))
}

fn no_executor(headline: String) -> Error {
    Error::new(ErrorKind::Close, headline).help("await `close_async` before the container is dropped, or give `Builder::spawner` an executor that outlives it")
}
