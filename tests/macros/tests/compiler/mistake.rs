//! Reads the programs in `mistakes/`. Each ends in comments that apply the advice of its error:
//!
//! ```text
//! // Advice: words from the error
//! //   old code => new code
//! //   => code to add
//! ```
//!
//! Old code is replaced wherever it stands, and a line break in it is written as a space.

use std::fs;
use std::path::Path;

/// Relative to the package, which is where Cargo runs build scripts and tests.
pub const FOLDER: &str = "tests/compiler/mistakes";

pub struct Mistake {
    pub name: String,
    pub advice: Vec<Advice>,
}

pub struct Advice {
    /// Words from the error.
    pub excerpt: String,
    /// The program after following them.
    pub program: String,
}

impl Mistake {
    pub fn all() -> Vec<Self> {
        let mut paths: Vec<_> = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.retain(|path| path.extension().is_some_and(|it| it == "rs"));
        paths.sort();
        paths.iter().map(|path| Self::read(path)).collect()
    }

    fn read(path: &Path) -> Self {
        let text = fs::read_to_string(path).unwrap();
        let mut parts = text.split("// Advice: ");
        let code = parts.next().unwrap().lines().filter(|line| !line.starts_with("//"));
        let program = code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
        let advice = parts.map(|part| {
            let mut lines = part.lines();
            let excerpt = lines.next().unwrap().to_owned();
            Advice { excerpt, program: lines.fold(program.clone(), edited) }
        });
        Self { name: path.file_stem().unwrap().to_str().unwrap().to_owned(), advice: advice.collect() }
    }
}

fn edited(program: String, edit: &str) -> String {
    let (old, new) = edit.trim_start_matches('/').split_once("=>").expect("an edit is `old => new`");
    let (old, new) = (old.trim(), new.trim());
    assert!(program.contains(old), "no `{old}` in: {program}");
    if old.is_empty() { format!("{program} {new}") } else { program.replace(old, new) }
}
