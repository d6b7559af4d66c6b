//! A site in a temporary folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub struct Scratch(TempDir);

/// What one run of the command printed.
pub struct Run {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        fs::create_dir(scratch.path("pages")).unwrap();
        files.iter().for_each(|(file, text)| scratch.write(&format!("pages/{file}"), text));
        scratch
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), contents).unwrap();
    }

    /// The command that renders `pages` into `out`.
    pub fn command(&self, options: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_site"));
        command.current_dir(self.0.path()).args(["out", "--from", "pages"]).args(options);
        command
    }

    pub fn run(&self, options: &[&str]) -> Run {
        let output = self.command(options).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { succeeded: output.status.success(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// What the element `tag` holds, in the written page `path`.
    pub fn element(&self, path: &str, tag: &str) -> String {
        let html = fs::read_to_string(self.path("out").join(path)).unwrap();
        let (_, rest) = html.split_once(&format!("<{tag}>")).unwrap();
        rest.split_once(&format!("</{tag}>")).unwrap().0.to_owned()
    }
}

impl Run {
    #[track_caller]
    pub fn assert_says(&self, words: &str) {
        assert!(self.stdout.contains(words), "{}{}", self.stdout, self.stderr);
    }
}

/// Every file under `folder`, with its contents, except the manifest, which has the times of writing.
pub fn files_under(folder: &Path) -> BTreeMap<PathBuf, String> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).into_iter().flatten().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(files_under(&entry.path()).into_iter().map(|(file, text)| (name.join(file), text)));
        } else if entry.file_name() != ".site-manifest" {
            files.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
    files
}
