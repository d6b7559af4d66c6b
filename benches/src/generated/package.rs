//! A generated crate on disk, and cargo run on it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs, io};

use crate::repository;

#[derive(Clone, Copy)]
pub enum Profile {
    Dev,
    Release,
}

/// A workspace of its own, so that it has cargo's stock profiles and only its own features.
pub struct Package {
    name: String,
    /// Holds every generated crate, and the target directory that they share.
    home: PathBuf,
    profile: Profile,
}

impl Package {
    pub fn write(name: &str, dependencies: &str, source: &str, profile: Profile) -> io::Result<Self> {
        let home = env::current_exe()?.with_file_name("generated");
        let folder = home.join(name);
        fs::create_dir_all(folder.join("src"))?;
        write_if_changed(&folder.join("Cargo.toml"), &manifest(name, dependencies))?;
        write_if_changed(&folder.join("src/main.rs"), source)?;
        // Cargo keeps the locked versions that apply, and drops the rest.
        fs::copy(repository().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { name: name.to_owned(), home, profile })
    }

    pub fn executable(&self) -> PathBuf {
        let folder = match self.profile {
            Profile::Dev => "target/debug",
            Profile::Release => "target/release",
        };
        self.home.join(folder).join(&self.name)
    }

    /// Several cases share one program.
    pub fn build_once(&self) {
        static BUILT: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
        if BUILT.lock().unwrap().insert(self.name.clone()) {
            eprintln!("building {}", self.executable().display());
            self.cargo("build");
        }
    }

    pub fn cargo(&self, action: &str) {
        let mut command = Command::new(env!("CARGO"));
        command
            .current_dir(self.home.join(&self.name))
            .env("CARGO_TARGET_DIR", self.home.join("target"))
            // A compiler cache would turn a timed build into a copy.
            .env("RUSTC_WRAPPER", "")
            .args([action, "--quiet", "--package", &self.name]);
        if let Profile::Release = self.profile {
            command.arg("--release");
        }
        match command.status() {
            Ok(status) => assert!(status.success(), "{command:?} failed"),
            Err(error) => panic!("cannot run {command:?}: {error}"),
        }
    }
}

fn manifest(name: &str, dependencies: &str) -> String {
    let manifest = format!(
        r#"[workspace]

[package]
name = "{name}"
edition = "2024"

[dependencies]
container-bench-harness.path = "$ROOT/benches/harness"
{dependencies}
"#
    );
    let root = repository().to_string_lossy();
    manifest.replace("$ROOT", &root.replace('\\', r"\\").replace('"', r#"\""#))
}

/// Cargo rebuilds a crate whose files were touched.
fn write_if_changed(path: &Path, text: &str) -> io::Result<()> {
    if fs::read_to_string(path).is_ok_and(|present| present == text) {
        return Ok(());
    }
    fs::write(path, text)
}
