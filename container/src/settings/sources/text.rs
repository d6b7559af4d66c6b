//! Turns a file's bytes into text with `\n` line ends, however an editor saved it.

use super::file::Fault;

const SAVE_AS_UTF_8: &str = "save the file as UTF-8";

pub(super) fn decode(bytes: &[u8]) -> Result<String, Fault> {
    // Without a byte-order mark, UTF-16 shows in the zero byte of its first character, which is ASCII.
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Fault::new("it is UTF-32").at(1).fix(SAVE_AS_UTF_8));
        }
        [0xFF, 0xFE, ..] | [1..0x80, 0, ..] => utf_16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..0x80, ..] => utf_16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            invalid("UTF-8", &String::from_utf8_lossy(&bytes[..error.utf8_error().valid_up_to()]))
        })?,
    };
    // DOS tools end a file with Ctrl-Z.
    let text = unify_line_ends(text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}'));
    match text.find('\0') {
        Some(zero) => {
            let fault = Fault::new("it has a zero byte, so it is damaged or is not UTF-8 or UTF-16 text");
            Err(fault.at(line_at(&text, zero)).fix(SAVE_AS_UTF_8))
        }
        None => Ok(text),
    }
}

/// The number of the line that holds the byte at `offset`.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Whether `c` looks like a space or like nothing, and is neither to a parser.
pub(super) fn is_invisible(c: char) -> bool {
    !c.is_ascii() && c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

/// Adds the likely cause, if the faulty line has characters that come from a web page or word processor.
pub(super) fn point_out_lookalikes(fault: Fault, text: &str) -> Fault {
    let Some(number) = fault.line else { return fault };
    let line = |number: usize| number.checked_sub(1).and_then(|it| text.lines().nth(it)).unwrap_or_default();
    // YAML may notice a line late.
    let odd_line = [number, number.saturating_sub(1)].into_iter().find(|&it| line(it).contains(is_invisible));
    match odd_line {
        _ if line(number).starts_with("```") => {
            fault.fix("remove the Markdown fences (```) around the settings")
        }
        Some(odd) if odd == number || fault.fix.is_none() => {
            fault.fix(format!("line {odd} has a no-break space or an invisible character: type it again"))
        }
        _ if fault.fix.is_none() && line(number).contains(['“', '”', '‘', '’']) => {
            fault.fix("the line has curly quotes: use straight ones")
        }
        _ => fault,
    }
}

fn utf_16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Fault> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::new();
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(decoded.map_err(|_| invalid("UTF-16", &text))?);
    }
    if odd_byte.is_empty() { Ok(text) } else { Err(invalid("UTF-16", &text)) }
}

fn invalid(encoding: &str, text_before: &str) -> Fault {
    let line = line_at(&unify_line_ends(text_before), usize::MAX);
    Fault::new(format!("the text is not valid {encoding}")).at(line).fix(SAVE_AS_UTF_8)
}

fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
