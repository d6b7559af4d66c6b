//! Loads files and environment variables into a `config::Config`.

mod file;
#[cfg(feature = "ini")]
mod ini;
#[cfg(feature = "json")]
mod json;
#[cfg(any(feature = "toml", feature = "json", feature = "yaml", feature = "ini"))]
mod parsing;
mod text;
#[cfg(feature = "toml")]
mod toml;
mod variables;
#[cfg(feature = "yaml")]
mod yaml;

use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;

use super::tree::{Node, Table, Value};
use crate::base::Result;

/// How deep tables and lists may nest, and how many parts a variable's name may have.
const MOST_LEVELS: usize = 64;

/// The files and environment variables that settings come from. A later source overrides an earlier one.
///
/// ```
/// use container::Container;
/// use container::settings::Sources;
///
/// let sources = Sources::new().env("APP").variables([("APP__DB__MAX_CONNECTIONS", "50")]);
/// let app = Container::builder().config(sources.load()?).build()?;
/// assert_eq!(app.param::<u32>("db.maxConnections")?, 50);
/// # Ok::<(), container::Error>(())
/// ```
///
/// A program usually starts with its files:
///
/// ```no_run
/// # use container::settings::Sources;
/// let settings = Sources::new().file("app.toml").optional_file("local.toml").env("APP").load()?;
/// # Ok::<(), container::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use = "nothing is read until `load` is called"]
pub struct Sources {
    sources: Vec<Source>,
    /// Stands in for the process's environment.
    variables: Option<Vec<(OsString, OsString)>>,
}

#[derive(Clone, Debug)]
enum Source {
    File { path: PathBuf, is_optional: bool },
    Environment { prefix: String },
}

impl Sources {
    /// No sources yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, which must exist.
    ///
    /// Its extension, in any case, gives the format: `toml`, `json`, `yaml` or `yml`, or `ini`. Each
    /// format needs the feature of the same name. The file may be UTF-8 or UTF-16, with any line ends.
    /// It may have up to 4 MiB and 250,000 values, nested up to 64 deep.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.push(Source::File { path: path.into(), is_optional: false });
        self
    }

    /// Adds a [file](Self::file) that is skipped if it does not exist. Any other fault is an error.
    pub fn optional_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.push(Source::File { path: path.into(), is_optional: true });
        self
    }

    /// Adds the environment variables whose names start with `prefix` and two underscores.
    ///
    /// With the prefix `APP`, the variable `APP__DB__MAX_CONNECTIONS` sets the key that a file or a
    /// field spells `db.max_connections`, `db.maxConnections` or `db.max-connections`.
    /// `APP__SHARDS__1__PORT` sets one item of a list. A value stays text until a field gives it a type.
    pub fn env(mut self, prefix: impl Into<String>) -> Self {
        self.sources.push(Source::Environment { prefix: prefix.into() });
        self
    }

    /// Makes [`env`](Self::env) read these variables instead of the process's, as a test needs to.
    /// Further calls add to them.
    pub fn variables(
        mut self,
        variables: impl IntoIterator<Item = (impl Into<OsString>, impl Into<OsString>)>,
    ) -> Self {
        let pairs = variables.into_iter().map(|(name, value)| (name.into(), value.into()));
        self.variables.get_or_insert_default().extend(pairs);
        self
    }

    /// Reads the sources as they are now. Call it again to reload.
    ///
    /// # Errors
    ///
    /// A file cannot be read, is not valid or is past a limit, or a variable fits two keys. The error
    /// has the kind [`Config`](crate::ErrorKind::Config). It names the file and line, or the variable,
    /// and never quotes a value.
    pub fn load(&self) -> Result<config::Config> {
        let mut settings = Node::shared(Value::Table(Table::new()), &None);
        for source in &self.sources {
            settings = match source {
                Source::File { path, is_optional } => match file::read(path, *is_optional)? {
                    Some(file) => file.over(&settings),
                    None => continue,
                },
                Source::Environment { prefix } => {
                    let all = self.variables.clone().unwrap_or_else(|| std::env::vars_os().collect());
                    variables::apply(prefix, all, settings)?
                }
            };
        }
        let mut config = config::Config::default();
        config.cache = settings.to_config();
        Ok(config)
    }
}

/// Leaves out the variables, whose values may be secret.
impl fmt::Debug for Sources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sources").field(&self.sources).finish()
    }
}
