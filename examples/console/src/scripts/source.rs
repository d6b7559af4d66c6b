//! One script's file, read and decoded.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::UTF_8;

/// Rhai counts lines in 16 bits, so a larger file could be reported with the wrong line.
const MAX_BYTES: u64 = 64_000;
const MAX_ABOUT_CHARACTERS: usize = 80;

#[derive(Clone, PartialEq)]
pub struct Source {
    /// The path, as messages show it.
    pub file: String,
    /// A file that cannot be read is still a command, which reports the fault. Otherwise the compiled
    /// command that the script replaces would run in its place, unnoticed.
    pub text: Result<String, Fault>,
}

/// Why a script cannot be read or run.
#[derive(Clone, PartialEq)]
pub struct Fault {
    pub line: Option<usize>,
    pub message: String,
}

impl Fault {
    /// A fault of the whole file.
    pub fn new(message: String) -> Self {
        Self { line: None, message }
    }

    pub fn in_file(&self, file: &str) -> String {
        match self.line {
            Some(line) => format!("{file}:{line}: {}", self.message),
            None => format!("{file}: {}", self.message),
        }
    }
}

impl Source {
    pub fn read(path: &Path, file: String) -> Self {
        let bytes = read_bytes(path).map_err(|error| Fault::new(error.to_string()));
        Self { file, text: bytes.and_then(|bytes| decode(&bytes)) }
    }

    /// The line for the help: the first line of the comment that the script starts with.
    pub fn about(&self) -> String {
        let Ok(text) = &self.text else { return "(cannot be loaded; run it to see why)".into() };
        let comments = text.trim_start().lines().map_while(|line| line.trim_start().strip_prefix("//"));
        let mut lines = comments.map(|comment| comment.trim_start_matches(['/', '!']).trim());
        let about = lines.find(|line| !line.is_empty()).unwrap_or_default();
        match about.char_indices().nth(MAX_ABOUT_CHARACTERS) {
            Some((end, _)) => format!("{}...", &about[..end]),
            None => about.to_owned(),
        }
    }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a named pipe would wait for its writer.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("a script must be a plain file"));
    }
    let mut bytes = Vec::new();
    if File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(io::Error::other(format!("a script may have at most {MAX_BYTES} bytes")));
    }
    Ok(bytes)
}

/// Reads UTF-8, or the UTF-16 that a byte-order mark announces, with any line ends.
fn decode(bytes: &[u8]) -> Result<String, Fault> {
    let (decoded, encoding, is_malformed) = UTF_8.decode(bytes);
    let mut text = decoded.replace("\r\n", "\n").replace('\r', "\n");

    // A NUL is the sign of UTF-16 without a mark.
    let is_wrong = |character| character == '\0' || is_malformed && character == char::REPLACEMENT_CHARACTER;
    if let Some(index) = text.split('\n').position(|line| line.contains(is_wrong)) {
        let message = format!("this is not {} text; save the file as UTF-8", encoding.name());
        return Err(Fault { line: Some(index + 1), message });
    }
    // The shebang's line end stays, so that the other lines keep their numbers.
    if text.starts_with("#!") {
        text.drain(..text.find('\n').unwrap_or(text.len()));
    }
    Ok(text)
}
