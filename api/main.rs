//! Prints the public API that a rustdoc JSON file describes, one item to a line.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let json = std::env::args_os().nth(1).ok_or("usage: api-listing <rustdoc JSON file>")?;
    let api = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?;
    // These follow the compiler's version, and no stable program can name them.
    let is_unstable = |line: &String| line.contains("marker::Freeze for") || line.contains("UnsafeUnpin for");
    // The manual's modules exist only in rustdoc.
    let is_guide = |line: &String| line.starts_with("pub mod container::guide");
    api.items()
        .map(ToString::to_string)
        .filter(|line| !is_unstable(line) && !is_guide(line))
        .for_each(|line| println!("{line}"));
    Ok(())
}
