//! Measures remembering: the site generator with and without a memory, and the cost of one hit.

// The macros of salsa name an operating system that this compiler does not know.
#![cfg_attr(feature = "peers", allow(unexpected_cfgs))]

mod content;
mod generator;
mod hit;
mod site;

use std::path::PathBuf;

use container::BoxError;
use lexopt::prelude::*;

const USAGE: &str = "\
Usage: cargo run --release -p container-remember-benches --features peers -- [OPTIONS]

  --pages N        The size of the generated site. 10000 by default; a tenth of it is measured too.
  --plain          Generate pages with no code blocks.
  --from FOLDER    Measure a copy of this folder of Markdown in place of a generated site.
  --rounds N       How often each cold build runs. 2 by default.
  --only hit|site  Measure one part.";

fn main() -> Result<(), BoxError> {
    if let Some(task) = generator::Task::from_environment() {
        return task.run();
    }
    let (mut pages, mut rounds, mut has_code) = (10_000, 2, true);
    let (mut folder, mut only) = (None::<PathBuf>, None);
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("pages") => pages = parser.value()?.parse()?,
            Long("plain") => has_code = false,
            Long("from") => folder = Some(parser.value()?.into()),
            Long("rounds") => rounds = parser.value()?.parse()?,
            Long("only") => only = Some(parser.value()?.string()?),
            Long("help") => {
                println!("{USAGE}");
                return Ok(());
            }
            other => return Err(other.unexpected().into()),
        }
    }
    if pages < 10 || rounds == 0 || !matches!(only.as_deref(), None | Some("hit" | "site")) {
        return Err("`--pages` is at least 10, `--rounds` at least 1, and `--only` is `hit` or `site`".into());
    }
    if only.as_deref() != Some("site") {
        hit::measure();
    }
    if only.as_deref() == Some("hit") {
        return Ok(());
    }
    if let Some(folder) = folder {
        return site::measure(rounds, |copy| content::copy(&folder, copy)).map(drop);
    }
    let small = site::measure(rounds, |folder| content::generate(folder, pages / 10, has_code))?;
    let large = site::measure(rounds, |folder| content::generate(folder, pages, has_code))?;
    let [cold, restart, edit] = std::array::from_fn(|step| large[step] / small[step]);
    println!("Ten times the pages, with a memory: cold {cold:.1}x, restart {restart:.1}x, edit {edit:.1}x");
    Ok(())
}
