//! What the compiler and the linker make of annotated code.
//!
//! The slow tests here run with `cargo test -p container-macro-tests --test compiler -- --ignored`.

mod linking;
mod mistake;
mod workspace;

/// Each mistake with each piece of its advice applied. That this compiles shows the advice to be true.
#[allow(unused, clippy::all)]
mod advised {
    include!(concat!(env!("OUT_DIR"), "/advised.rs"));
}

use std::collections::BTreeSet;
use std::fs;

use mistake::{FOLDER, Mistake};

/// Mistakes that the compiler reports at each place by itself, which no macro can prevent.
const REPORTED_REPEATEDLY: &[&str] =
    &["annotated_twice", "returned_trait_with_an_async_fn", "trait_with_an_async_fn"];

/// Words that only the compiler's own notes have.
const COMPILERS_NOTES: &[&str] = &["originates in", "required for", "expected fn pointer"];

fn output(mistake: &Mistake) -> String {
    fs::read_to_string(format!("{FOLDER}/{}.stderr", mistake.name)).unwrap()
}

/// After a change to a message, run this with `TRYBUILD=overwrite` and read the difference.
#[test]
#[ignore = "it runs the compiler for minutes; `.ci/run` runs it"]
fn each_mistake_gets_its_error() {
    trybuild::TestCases::new().compile_fail(format!("{FOLDER}/*.rs"));
}

#[test]
fn each_mistake_gets_one_error() {
    let errors = |mistake: &Mistake| output(mistake).lines().filter(|line| line.starts_with("error")).count();
    let others: Vec<_> = Mistake::all().into_iter().filter(|it| errors(it) != 1).map(|it| it.name).collect();
    assert_eq!(others, REPORTED_REPEATEDLY);
}

#[test]
fn each_mistake_is_mended_by_advice_that_its_error_gives() {
    for mistake in Mistake::all() {
        let (name, output) = (&mistake.name, output(&mistake));
        assert!(!mistake.advice.is_empty(), "{name} follows no advice");
        for advice in &mistake.advice {
            assert!(output.contains(&advice.excerpt), "{name} is not told: {}", advice.excerpt);
            assert!(advice.program.contains("fn main"), "{name} is no longer a program");
        }
    }
}

#[test]
fn each_note_is_followed_for_some_mistake() {
    let (mut notes, mut followed) = (BTreeSet::new(), BTreeSet::new());
    for mistake in Mistake::all() {
        for (_, note) in output(&mistake).lines().filter_map(|line| line.split_once("= note: ")) {
            if mistake.advice.iter().any(|advice| note.contains(&advice.excerpt)) {
                followed.insert(note.to_owned());
            }
            notes.insert(note.to_owned());
        }
    }
    notes.retain(|note| !followed.contains(note) && !COMPILERS_NOTES.iter().any(|it| note.contains(it)));
    assert!(notes.is_empty(), "{notes:#?}");
}
