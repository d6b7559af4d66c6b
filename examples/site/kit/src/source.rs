//! One Markdown file, read and decoded.

use std::fs;
use std::path::Path;

use container::remember::Hashed;
use encoding_rs::{Encoding, UTF_8};

use crate::front_matter::{self, FrontMatter};

/// What a page is made from.
pub struct Source {
    /// Where the page is written, such as `guides/install.html`.
    pub path: String,
    /// From the front matter, or else a first line `# Heading`, or else the file's name.
    pub title: String,
    /// The Markdown below the front matter.
    pub text: Hashed<String>,
    /// The fields at the top of the file.
    pub front_matter: FrontMatter,
}

impl Source {
    pub(crate) fn read(file: &Path, path: String) -> Result<Self, String> {
        let whole = decode(&fs::read(file).map_err(|error| error.to_string())?)?;
        let (front_matter, text) = front_matter::split(&whole)?;
        let (title, text) = match front_matter.text("title")? {
            Some(title) => (title, text),
            None => heading(text).unwrap_or_else(|| (stem(&path), text)),
        };
        Ok(Self { title: title.to_owned(), text: Hashed::new(text.to_owned()), path, front_matter })
    }
}

/// UTF-8, or whatever a byte-order mark says, with `\n` at the end of each line.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() };
    let line = |at: usize| text[..at].matches('\n').count() + 1;
    if is_malformed && let Some(at) = text.find(char::REPLACEMENT_CHARACTER) {
        return Err(format!("line {} is not {} text: save the file as UTF-8", line(at), encoding.name()));
    }
    if let Some(at) = text.find('\0') {
        return Err(format!(
            "line {} has a NUL character: remove it, or save a UTF-16 file as UTF-8",
            line(at)
        ));
    }
    Ok(text)
}

/// The heading that `text` starts with, and the rest.
fn heading(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start_matches('\n').strip_prefix("# ")?;
    let (heading, rest) = rest.split_once('\n').unwrap_or((rest, ""));
    Some((heading.trim(), rest)).filter(|(heading, _)| !heading.is_empty())
}

fn stem(path: &str) -> &str {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.strip_suffix(".html").unwrap_or(name)
}
