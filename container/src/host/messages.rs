//! The host's errors.

use std::any::Any;
use std::io;
use std::time::Duration;

use crate::base::{BoxError, Error, ErrorKind, Label};
use crate::model::Details;

const MORE_TIME: &str = "or allow more time with `Host::stop_within`";

pub(super) fn not_a_root() -> Error {
    Error::new(ErrorKind::Config, "a host runs a root container, and this one is a child")
        .help("give `Host::new` the root; it closes the children that hold singletons too")
}

pub(super) fn already_hosted() -> Error {
    Error::new(ErrorKind::Service, "this container, or another generation of it, has had a host already")
        .help("build a container for each host; to change one that is running, use `Handle::reload`")
}

pub(super) fn no_signals(cause: io::Error) -> Error {
    Error::new(ErrorKind::Service, "the host cannot catch signals")
        .caused_by(cause.into())
        .help("use `Host::start`, which catches none")
}

pub(super) fn no_host() -> Error {
    Error::new(ErrorKind::Service, "no host has started this container, so there is none to reload it")
        .help("call `Host::run` or `Host::start` first, or reload through a `Live`")
}

pub(super) fn no_generation() -> Error {
    Error::new(ErrorKind::Closed, "the host has not started or has ended, so no generation is current")
        .help("call `Handle::current` from a service, or from other work that ends before the host does")
}

pub(super) fn reload_overtaken() -> Error {
    Error::new(ErrorKind::Service, "the `Live` was changed during this reload, which would have undone that")
        .help("reload again, or make every change through the host")
}

pub(super) fn foreign_generation() -> Error {
    Error::new(ErrorKind::Service, "the container to reload was started apart from this host").help(
        "give `Live::replace` a `rebuild` of the current generation, or a container that has built nothing",
    )
}

pub(super) fn stopping() -> Error {
    Error::new(ErrorKind::Closed, "the host is stopping or has stopped, so nothing was reloaded")
}

pub(super) fn asker_is_stopping() -> Error {
    Error::new(ErrorKind::Closed, "the service that asked is being stopped, so nothing was reloaded")
        .help("return from `run` once its token is cancelled")
}

pub(super) fn reload_from_host() -> Error {
    Error::new(ErrorKind::Cycle, "a constructor or hook cannot await a reload while the host waits for it")
        .help("reload from a `run` function, or from a task of its own")
}

pub(super) fn change_panicked(payload: &(dyn Any + Send)) -> Error {
    panicked(ErrorKind::Factory, "the change that was passed to `reload`", payload)
}

pub(super) fn constructor_panicked(singleton: Option<Label>, payload: &(dyn Any + Send)) -> Error {
    let what = singleton.map_or("a predicate".to_owned(), |label| format!("building {}", label.placed()));
    panicked(ErrorKind::Factory, &what, payload)
}

pub(super) fn start_interrupted(unfinished: &[Label]) -> Error {
    let headline = format!("the host was told to stop before it was ready{}", still_building(unfinished));
    Error::new(ErrorKind::Service, headline)
}

pub(super) fn reload_interrupted(unfinished: &[Label]) -> Error {
    let headline = format!("a reload held up the stop, and was cancelled{}", still_building(unfinished));
    Error::new(ErrorKind::Service, headline).help(format!("give slow constructors a timeout, {MORE_TIME}"))
}

fn still_building(unfinished: &[Label]) -> String {
    let names: Vec<String> = unfinished.iter().map(Label::placed).collect();
    if names.is_empty() { String::new() } else { format!(", while it was building {}", names.join(", ")) }
}

/// Services that one loop has registered differ in their names only.
fn named(service: &Details) -> String {
    match &service.terms.name {
        Some(name) => format!("the service {name:?}, {},", service.label.placed()),
        None => format!("the service {}", service.label.placed()),
    }
}

pub(super) fn service_failed(service: &Details, cause: BoxError) -> Error {
    Error::new(ErrorKind::Service, format!("{} failed", named(service))).caused_by(cause)
}

pub(super) fn service_panicked(service: &Details, payload: &(dyn Any + Send)) -> Error {
    panicked(ErrorKind::Service, &named(service), payload)
}

pub(super) fn service_late(service: &Details, period: Duration) -> Error {
    let headline = format!("{} did not stop within {period:?}, and was aborted", named(service));
    Error::new(ErrorKind::Service, headline)
        .help(format!("return from `run` once its token is cancelled, {MORE_TIME}"))
}

pub(super) fn service_hurried(service: &Details) -> Error {
    Error::new(ErrorKind::Service, format!("{} was aborted by a second signal", named(service)))
}

pub(super) fn service_abandoned(service: &Details) -> Error {
    let headline = format!("{} blocks its thread, and was abandoned", named(service));
    Error::new(ErrorKind::Service, headline)
        .help("move blocking work to `spawn_blocking`, and have it check the token")
}

pub(super) fn host_panicked(payload: &(dyn Any + Send)) -> Error {
    panicked(ErrorKind::Service, "a destructor or other code in the host's task", payload)
}

pub(super) fn runtime_gone() -> Error {
    Error::new(ErrorKind::Service, "the host's runtime was shut down before the host had stopped")
        .help("await `Running::stop` before the runtime is dropped")
}

fn panicked(kind: ErrorKind, what: &str, payload: &(dyn Any + Send)) -> Error {
    let error = Error::new(kind, format!("{what} panicked"));
    let text = payload.downcast_ref::<String>().map(String::as_str);
    match text.or_else(|| payload.downcast_ref::<&str>().copied()) {
        Some(text) => error.caused_by(text.into()),
        None => error,
    }
}
