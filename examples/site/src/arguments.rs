//! The command line.

use std::path::{Path, PathBuf};

use example_site::User;
use lexopt::prelude::*;

pub const USAGE: &str = "\
Renders a folder of Markdown as a site, and redoes only what has changed.

Usage: site [OPTIONS] [OUTPUT]      OUTPUT is target/site by default

  --from FOLDER    The pages and their site.toml. By default, the sample pages.
  --cache FOLDER   Where results are kept between runs. By default, OUTPUT with .cache added.
  --no-memory      Render everything afresh.
  --editors        Write the edition for editors.
  --watch          Keep running, and publish after each change.
  --why            Say why each page was written.
  --report         Print what the memory saved.";

pub struct Arguments {
    pub source: PathBuf,
    pub output: PathBuf,
    /// `None` for no memory.
    pub cache: Option<PathBuf>,
    pub user: User,
    pub watch: bool,
    pub why: bool,
    pub report: bool,
}

impl Arguments {
    /// `None` if help was asked for.
    pub fn parse() -> Result<Option<Self>, lexopt::Error> {
        let mut source = Path::new(env!("CARGO_MANIFEST_DIR")).join("content");
        let (mut output, mut cache, mut user) = (None::<PathBuf>, None::<PathBuf>, User::Reader);
        let (mut forgets, mut watch, mut why, mut report) = (false, false, false, false);
        let mut parser = lexopt::Parser::from_env();
        while let Some(argument) = parser.next()? {
            match argument {
                Value(folder) if output.is_none() => output = Some(folder.into()),
                Long("from") => source = parser.value()?.into(),
                Long("cache") => cache = Some(parser.value()?.into()),
                Long("no-memory") => forgets = true,
                Long("editors") => user = User::Editor,
                Long("watch") => watch = true,
                Long("why") => why = true,
                Long("report") => report = true,
                Long("help") | Short('h') => return Ok(None),
                other => return Err(other.unexpected()),
            }
        }
        if forgets && (why || report || cache.is_some()) {
            return Err("`--why`, `--report` and `--cache` need the memory: leave out `--no-memory`".into());
        }
        let output = output.unwrap_or_else(|| "target/site".into());
        let output =
            std::path::absolute(&output).map_err(|error| format!("OUTPUT is not a path: {error}"))?;
        // The cache lies beside the output, so that it is not uploaded with the site.
        let cache = cache.unwrap_or_else(|| output.components().as_path().with_added_extension("cache"));
        Ok(Some(Self { source, output, cache: (!forgets).then_some(cache), user, watch, why, report }))
    }
}
