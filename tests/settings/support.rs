//! Containers from the text of a settings file.

use config::{Config, File, FileFormat};
use container::settings::Sources;
use container::{Container, ErrorKind, Result};

/// Loads `content` as the file `name`, with the variables of the prefix `APP` over it.
pub fn load(name: &str, content: impl AsRef<[u8]>, variables: &[(&str, &str)]) -> Result<Config> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    Sources::new().file(path).env("APP").variables(variables.iter().copied()).load()
}

pub fn container(settings: Config) -> Container {
    Container::builder().config(settings).build().unwrap()
}

pub fn from_file(name: &str, content: impl AsRef<[u8]>) -> Container {
    container(load(name, content, &[]).unwrap())
}

pub fn with_variables(toml: &str, variables: &[(&str, &str)]) -> Container {
    container(load("app.toml", toml, variables).unwrap())
}

/// The settings as the `config` crate loads them by itself.
pub fn parsed_by_config(text: &str, format: FileFormat) -> Config {
    Config::builder().add_source(File::from_str(text, format)).build().unwrap()
}

/// Asserts a settings error that has all of `parts`, and gives its text.
#[track_caller]
pub fn assert_refused<T>(outcome: Result<T>, parts: &[&str]) -> String {
    let Err(error) = outcome else { panic!("no error, but expected one with {parts:?}") };
    let text = error.to_string();
    assert_eq!(error.kind(), ErrorKind::Config, "{text}");
    for part in parts {
        assert!(text.contains(part), "no {part:?} in: {text}");
    }
    text
}
