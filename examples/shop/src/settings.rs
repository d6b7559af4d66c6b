//! Reads the settings file, however an editor has saved it. No error quotes the file.
//!
//! The shop gives no setting a default, so a file that is cut short anywhere fails here or in `build`.

use std::path::Path;

use config::{Config, ConfigError, File, FileFormat};
use container::BoxError;
use encoding_rs::{Encoding, UTF_8};

/// The settings in the TOML file at `path`.
pub fn read(path: &Path) -> Result<Config, BoxError> {
    let bytes = std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    Ok(parse(&bytes).map_err(|problem| format!("{}: {problem}", path.display()))?)
}

/// The settings in TOML that is UTF-8, or UTF-16 with a byte-order mark.
pub fn parse(bytes: &[u8]) -> Result<Config, String> {
    let text = decode(bytes)?.replace("\r\n", "\n");
    if text.trim().is_empty() {
        return Err("the file is empty".into());
    }
    let source = File::from_str(&text, FileFormat::Toml);
    Config::builder().add_source(source).build().map_err(|error| describe(&error, &text))
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains('\0') {
        return Err(
            "the file has zero bytes, as in UTF-32 or UTF-16 with no byte-order mark; save it as UTF-8"
                .into(),
        );
    }
    if is_malformed {
        let line = line_at(&text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
        return Err(format!("line {line} is not valid {}; save the file as UTF-8", encoding.name()));
    }
    Ok(text.into_owned())
}

/// The parser's own text would show the faulty line, which may hold a password.
fn describe(error: &ConfigError, text: &str) -> String {
    let syntax = match error {
        ConfigError::FileParse { cause, .. } => cause.downcast_ref::<toml::de::Error>(),
        _ => None,
    };
    let Some((span, message)) = syntax.and_then(|syntax| Some((syntax.span()?, syntax.message()))) else {
        return "the file is not valid TOML, or has a number that is out of range".into();
    };
    let line = line_at(text, span.start);
    let has_odd_space = |text: &str| text.chars().any(|it| it.is_whitespace() && !it.is_ascii());
    let is_odd = text.lines().nth(line - 1).is_some_and(has_odd_space);
    let hint = if is_odd { "; it has a no-break or other unusual space" } else { "" };
    format!("line {line} is not valid TOML: {message}{hint}")
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
