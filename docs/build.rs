//! Assembles the tutorial's code as a reader has it after each step.
//!
//! Each block but the last is added to the reader's library. The last block is the binary.

use std::fmt::Write;
use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=tutorial.md");
    let page = fs::read_to_string("tutorial.md")?.replace("\r\n", "\n");
    let blocks: Vec<&str> =
        page.split("```rust\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    let (binary, steps) = blocks.split_last().expect("the tutorial has code");

    let mut code = String::new();
    for step in 1..=steps.len() {
        writeln!(code, "pub mod after_step_{step} {{\n{}}}", steps[..step].concat()).unwrap();
    }
    writeln!(code, "mod binary {{\nuse crate::after_step_{} as teashop;\n{binary}}}", steps.len()).unwrap();
    fs::write(Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("tutorial.rs"), code)
}
