//! Short ways to register words and to read them back.

use std::sync::Arc;

use container::{Builder, Container, Error, ErrorKind, Lint, Registration};

/// What most of these tests register.
pub type Word = &'static str;

/// The path of a module below the caller's.
macro_rules! below {
    ($module:literal) => {
        concat!(module_path!(), "::", $module)
    };
}
pub(crate) use below;

#[track_caller]
pub fn ready(word: Word) -> Registration<Word> {
    Registration::instance(Arc::new(word))
}

#[track_caller]
pub fn made(word: Word) -> Registration<Word> {
    Registration::from_fn(move || Arc::new(word))
}

#[track_caller]
pub fn built(builder: Builder) -> Container {
    builder.build().unwrap()
}

#[track_caller]
pub fn winner(container: &Container) -> Word {
    *container.get::<Word>().unwrap()
}

#[track_caller]
pub fn words(container: &Container) -> Vec<Word> {
    container.get_all::<Word>().unwrap().iter().map(|word| **word).collect()
}

pub fn settings<const N: usize>(pairs: [(&str, &str); N]) -> config::Config {
    let set = |builder: config::ConfigBuilder<_>, (key, value)| builder.set_override(key, value).unwrap();
    pairs.into_iter().fold(config::Config::builder(), set).build().unwrap()
}

#[track_caller]
pub fn assert_says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

/// The one problem that fails the build.
#[track_caller]
pub fn refusal(builder: Builder, kind: ErrorKind) -> Error {
    let error = builder.build().unwrap_err();
    assert_eq!((error.kind(), error.problems().len()), (kind, 1), "{error}");
    error
}

#[track_caller]
pub fn warnings(builder: Builder, lint: Lint) -> Vec<String> {
    let container = built(builder);
    container.warnings().iter().filter(|it| it.lint() == Some(lint)).map(ToString::to_string).collect()
}

/// Asserts that `builder` gives one warning of `lint`, which has all of `parts`.
#[track_caller]
pub fn assert_warns(builder: Builder, lint: Lint, parts: &[&str]) {
    let found = warnings(builder, lint);
    assert_eq!(found.len(), 1, "{found:#?}");
    assert_says(&found[0], parts);
}

#[track_caller]
pub fn assert_quiet(builder: Builder, lint: Lint) {
    assert_eq!(warnings(builder, lint), [""; 0]);
}
