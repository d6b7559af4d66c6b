//! Finds commands by name, in a container that is reloaded whenever the scripts have changed.

use std::path::PathBuf;

use console_kit::{About, Command};
use container::{BoxError, Container, Live};

use crate::scripts::{self, Listing};
use crate::terminal::{complain, printable};

const HELP: &str = "help";
const WHICH: &str = "which";
pub const QUIT: &str = "quit";

pub struct Console {
    live: Live,
    folder: PathBuf,
    /// What the folder held at the last reload.
    loaded: Listing,
}

impl Console {
    pub fn new(app: Container, folder: PathBuf) -> Self {
        Self { live: Live::new(app), folder, loaded: Listing::default() }
    }

    /// Returns what to print.
    pub fn run(&mut self, name: &str, arguments: &[String]) -> Result<String, BoxError> {
        self.reload()?;
        let app = self.live.current();
        match (name, arguments) {
            (HELP, _) => Ok(help(&app)?),
            (WHICH, [name]) => Ok(self.which(&app, name)),
            (WHICH, _) => Err("`which` takes the name of one command".into()),
            (QUIT, _) => Ok(String::new()),
            // Only this command is built, with what it needs.
            _ => app.get_named::<dyn Command>(name)?.run(arguments),
        }
    }

    /// Compares the scripts' text, since an edit can keep a file's size and modification time.
    fn reload(&mut self) -> container::Result<()> {
        let found = Listing::read(&self.folder, &[HELP, WHICH, QUIT]);
        found.warnings.difference(&self.loaded.warnings).for_each(|warning| complain(warning));
        if found.scripts != self.loaded.scripts {
            self.live.reload(|next| scripts::swap(next, &self.loaded, &found))?;
        }
        self.loaded = found;
        Ok(())
    }

    fn which(&self, app: &Container, name: &str) -> String {
        let explanation = app.explain_named::<dyn Command>(name);
        match self.loaded.scripts.get(name) {
            Some(source) => format!("the script {}\n{explanation}", source.file),
            None => explanation.to_string(),
        }
    }
}

/// Reads only names and metadata, so no command is built and no script is compiled.
fn help(app: &Container) -> container::Result<String> {
    let commands = app.suppliers::<dyn Command>()?;
    let mut rows: Vec<_> = commands
        .iter()
        .filter_map(|command| Some((command.name()?, command.meta::<About>().map_or("", |about| &about.0))))
        .collect();
    rows.sort();
    rows.extend([
        (HELP, "lists the commands"),
        (WHICH, "says why a command runs"),
        (QUIT, "ends the console"),
    ]);

    let width = rows.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let lines = rows.iter().map(|(name, about)| format!("{name:width$}  {}", printable(about)));
    Ok(lines.map(|line| line.trim_end().to_owned()).collect::<Vec<_>>().join("\n"))
}
