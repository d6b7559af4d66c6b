//! Writes to the user's terminal.

use std::io::{self, Write};

/// Prints a command's output, if it has any.
pub fn show(output: &str) -> io::Result<()> {
    if output.is_empty() { Ok(()) } else { writeln!(io::stdout(), "{output}") }
}

/// Prints an error or a warning, which may quote a file.
pub fn complain(message: &str) {
    message.lines().for_each(|line| eprintln!("{}", printable(line)));
}

/// Escapes the characters that a terminal would obey: control codes, and changes of text direction.
pub fn printable(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}
