//! What the compiler and the linker make of annotated code.

mod linking;
mod workspace;

use std::fs;
use std::path::Path;

/// After a change to a message, run this with `TRYBUILD=overwrite` and read the difference.
#[test]
fn each_mistake_gets_its_error() {
    trybuild::TestCases::new().compile_fail("tests/compiler/mistakes/*.rs");
}

#[test]
fn each_mistake_gets_one_error() {
    let mistakes = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compiler/mistakes");
    let paths = fs::read_dir(mistakes).unwrap().map(|entry| entry.unwrap().path());
    let errors_for = |source: &Path| {
        let output = fs::read_to_string(source.with_extension("stderr")).unwrap();
        output.lines().filter(|line| line.starts_with("error")).count()
    };
    let (single, others): (Vec<_>, Vec<_>) = paths
        .filter(|path| path.extension().is_some_and(|it| it == "rs"))
        .partition(|path| errors_for(path) == 1);
    assert!(!single.is_empty());
    assert!(others.is_empty(), "{others:#?}");
}
