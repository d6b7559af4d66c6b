//! Reads one settings file, in the format that its extension names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::text;
use crate::base::Result;
use crate::settings::tree::{Node, Origin};
use crate::settings::wording;

pub(super) const MOST_BYTES: usize = 4 << 20;

type Parser = fn(&str, &Origin) -> Result<Arc<Node>, Fault>;

/// Why a file cannot be read. It never holds a value from the file.
pub(super) struct Fault {
    pub(super) line: Option<usize>,
    pub(super) problem: String,
    pub(super) fix: Option<String>,
}

impl Fault {
    pub(super) fn new(problem: impl Into<String>) -> Self {
        Self { line: None, problem: problem.into(), fix: None }
    }

    pub(super) fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(super) fn fix(self, fix: impl Into<String>) -> Self {
        Self { fix: Some(fix.into()), ..self }
    }
}

/// The settings in the file, or `None` if it is optional and does not exist.
pub(super) fn read(path: &Path, is_optional: bool) -> Result<Option<Arc<Node>>> {
    let name = path.display().to_string();
    parse(path, is_optional, &Some(name.as_str().into())).map_err(|fault| {
        let place = fault.line.map_or_else(|| name.clone(), |line| format!("{name}, line {line}"));
        wording::unreadable_source(&place, &fault.problem, fault.fix.as_deref())
    })
}

fn parse(path: &Path, is_optional: bool, origin: &Origin) -> Result<Option<Arc<Node>>, Fault> {
    // The format comes first, so that a missing feature shows before an optional file exists.
    let parser = parser_for(path)?;
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)) {
        Ok(length) if length > MOST_BYTES => {
            Err(Fault::new(format!("it is larger than the limit of {} MiB", MOST_BYTES >> 20)))
        }
        Ok(_) => {
            let text = text::decode(&bytes)?;
            parser(&text, origin).map(Some).map_err(|fault| text::point_out_lookalikes(fault, &text))
        }
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Fault::new(error.to_string())),
        Err(_) if is_optional => Ok(None),
        Err(_) => {
            let full = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
            let fix = format!("create {full:?}, or add it with `Sources::optional_file`");
            Err(Fault::new("the file does not exist").fix(fix))
        }
    }
}

fn parser_for(path: &Path) -> Result<Parser, Fault> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let format = if extension == "yml" { "yaml" } else { &extension };
    match format {
        #[cfg(feature = "toml")]
        "toml" => Ok(super::toml::parse),
        #[cfg(feature = "json")]
        "json" => Ok(super::json::parse),
        #[cfg(feature = "yaml")]
        "yaml" => Ok(super::yaml::parse),
        #[cfg(feature = "ini")]
        "ini" => Ok(super::ini::parse),
        _ if ["toml", "json", "yaml", "ini"].contains(&format) => {
            let fix = format!("add \"{format}\" to the features of container-di in Cargo.toml");
            Err(Fault::new(format!("the feature `{format}` is off")).fix(fix))
        }
        _ => Err(Fault::new("its extension names no known format")
            .fix("end its name in .toml, .json, .yaml, .yml or .ini")),
    }
}
