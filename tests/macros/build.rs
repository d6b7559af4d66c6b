//! Applies the advice for each mistake, so that the tests compile the programs that result.

#[path = "tests/compiler/mistake.rs"]
mod mistake;

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use mistake::Mistake;

fn main() {
    println!("cargo::rerun-if-changed={}", mistake::FOLDER);
    let mut modules = String::new();
    for Mistake { name, advice } in Mistake::all() {
        for (number, advice) in advice.iter().enumerate() {
            let (excerpt, program) = (&advice.excerpt, &advice.program);
            writeln!(modules, "// {excerpt}\nmod {name}_{number} {{ {program} }}").unwrap();
        }
    }
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join("advised.rs"), modules).unwrap();
}
