//! Types and assertions that the tests share.

use std::sync::Arc;

use container::{Builder, Container, Context, Error, Injectable, Lint, Registration, Result};

pub fn root() -> Builder {
    Container::builder()
}

/// A child of what `builder` builds.
#[track_caller]
pub fn request(builder: Builder) -> Container {
    builder.build().unwrap().child().build().unwrap()
}

/// Builds, and looks `K` up in a child.
pub fn get<K: ?Sized + Send + Sync + 'static>(builder: Builder) -> Result<Arc<K>> {
    builder.build()?.child().build()?.get()
}

pub fn settings(values: &[(&str, &str)]) -> config::Config {
    let set =
        |builder: config::ConfigBuilder<_>, &(key, value): &(&str, &str)| builder.set_override(key, value);
    values.iter().try_fold(config::Config::builder(), set).unwrap().build().unwrap()
}

#[track_caller]
pub fn error_of<T>(result: Result<T>) -> Error {
    result.err().expect("it worked")
}

/// Asserts that `result` is an error with a help line that has `advice`, and gives the message.
#[track_caller]
pub fn advises<T>(result: Result<T>, advice: &str) -> String {
    let message = error_of(result).to_string();
    let mut help = message.lines().filter(|line| line.starts_with("  help: "));
    assert!(help.any(|line| line.contains(advice)), "no help has {advice:?}:\n{message}");
    message
}

#[track_caller]
pub fn mentions(message: &impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "no {part:?} in:\n{message}");
    }
}

#[track_caller]
pub fn omits(message: &impl ToString, part: &str) {
    let message = message.to_string();
    assert!(!message.contains(part), "{part:?} in:\n{message}");
}

/// Asserts that `builder` builds with one warning, which is of `lint` and has each of `parts`.
#[track_caller]
pub fn warns(builder: Builder, lint: Lint, parts: &[&str]) -> Container {
    let container = builder.build().unwrap();
    let [warning] = container.warnings() else { panic!("not one warning: {:#?}", container.warnings()) };
    assert_eq!(warning.lint(), Some(lint), "{warning}");
    mentions(warning, parts);
    container
}

/// Runs `test` in another process, and gives its standard error. In that process it is `None`.
pub fn log_of_copy(test: &str) -> Option<String> {
    const IS_COPY: &str = "IS_COPY_OF_TEST";
    if std::env::var_os(IS_COPY).is_some() {
        return None;
    }
    let mut copy = std::process::Command::new(std::env::current_exe().unwrap());
    let output = copy.args(["--exact", test, "--nocapture"]).env(IS_COPY, "1").output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{log}");
    Some(log)
}

/// Builds with every lint denied.
#[track_caller]
pub fn quiet(builder: Builder) -> Container {
    builder.deny(Lint::All).build().unwrap()
}

/// A registration that builds a copy of `value`.
#[track_caller]
pub fn made<T: Clone + Send + Sync + 'static>(value: T) -> Registration<T> {
    Registration::from_fn(move || Arc::new(value.clone()))
}

#[track_caller]
pub fn ready<T: Send + Sync + 'static>(value: T) -> Registration<T> {
    Registration::instance(Arc::new(value))
}

/// Adds `count` registrations, which are named by their numbers.
pub fn several<K: Send + Sync + 'static>(
    builder: Builder,
    count: usize,
    make: impl Fn() -> Registration<K>,
) -> Builder {
    (0..count).map(|index| make().name(index.to_string())).fold(builder, Builder::add)
}

/// A decorator of `u8` that adds one.
#[track_caller]
pub fn increment() -> Registration<u8> {
    Registration::from_fn(|inner: container::Inner<u8>| Arc::new(*inner + 1)).decorates::<u8>(|it| it)
}

/// Gives `registration` a close hook that does nothing.
pub fn hooked<K: ?Sized + Send + Sync + 'static>(registration: Registration<K>) -> Registration<K> {
    registration.close(|_, _| Ok::<_, Error>(()))
}

#[derive(Injectable)]
#[injectable(scoped)]
pub struct Session;

#[derive(Context)]
pub struct Order(pub u32);
