//! Decides which files of a folder are scripts, and what their commands are called.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::source::{Fault, Source};
use crate::terminal::printable;

/// What a folder of scripts holds at one moment.
#[derive(Default)]
pub struct Listing {
    /// By the name of the command.
    pub scripts: BTreeMap<String, Source>,
    /// About whatever looks like a script but gives no command.
    pub warnings: BTreeSet<String>,
}

impl Listing {
    /// Reads the scripts, none of which may have a `reserved` name.
    pub fn read(folder: &Path, reserved: &[&str]) -> Self {
        let mut listing = Self::default();
        match sorted_paths(folder) {
            Ok(paths) => paths.iter().for_each(|path| listing.add(path, reserved)),
            Err(error) => {
                let (folder, fix) = (shown(folder), "create the folder, or set SCRIPTS to another");
                listing.warnings.insert(format!("no scripts are read from {folder}: {error}; {fix}"));
            }
        }
        listing
    }

    fn add(&mut self, path: &Path, reserved: &[&str]) {
        let file = shown(path);
        match command_name(path, reserved) {
            Ok(None) => {}
            Ok(Some(name)) => match self.scripts.get_mut(&name) {
                // Neither script runs, since either choice could be the wrong one.
                Some(first) => {
                    first.text =
                        Err(Fault::new(format!("{file} is also called `{name}`; rename one of them")));
                }
                None => drop(self.scripts.insert(name, Source::read(path, file))),
            },
            Err(reason) => drop(self.warnings.insert(format!("{file} is skipped: {reason}"))),
        }
    }
}

fn sorted_paths(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The file's stem in lower case, so that a folder means the same on every file system. Other files
/// have no name: editors keep their locks and backups in hidden files, or under another extension.
fn command_name(path: &Path, reserved: &[&str]) -> Result<Option<String>, String> {
    let file = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    if file.starts_with(['.', '~', '#']) {
        return Ok(None);
    }
    if file.ends_with(".rhai.txt") {
        return Err("take `.txt` off its name".into());
    }
    let Some(name) = file.strip_suffix(".rhai") else { return Ok(None) };
    if !name.chars().all(|character| character.is_alphanumeric() || matches!(character, '-' | '_')) {
        return Err("name it with letters, digits, `-` and `_` only".into());
    }
    if reserved.contains(&name) {
        return Err(format!("`{name}` belongs to the console itself; rename the file"));
    }
    Ok(Some(name.to_owned()))
}
