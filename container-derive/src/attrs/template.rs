//! The text of `expr = ".."`, and the settings keys in it and in `param = ".."`.

use std::mem;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Key(String),
}

/// Splits `template` into text and `${key}`s. `$$` is a dollar sign.
pub fn parse(template: &str) -> Result<Vec<Piece>, String> {
    let mut pieces = Vec::new();
    let mut text = String::new();
    let mut rest = template;
    while let Some((before, after)) = rest.split_once('$') {
        text.push_str(before);
        if let Some(after) = after.strip_prefix('$') {
            text.push('$');
            rest = after;
            continue;
        }
        let opened = after
            .strip_prefix('{')
            .ok_or("a `$` stands alone: write `${key}` for a setting, or `$$` for a dollar sign")?;
        let (key, after) = opened.split_once('}').ok_or("a `${` is never closed: write `${key}`")?;
        check_key(key)?;
        if !text.is_empty() {
            pieces.push(Piece::Text(mem::take(&mut text)));
        }
        pieces.push(Piece::Key(key.to_owned()));
        rest = after;
    }
    text.push_str(rest);
    if !text.is_empty() {
        pieces.push(Piece::Text(text));
    }
    Ok(pieces)
}

/// Accepts the paths that the `config` crate does: `db.url`, `hosts[0].name`, `hosts[-1]`.
pub fn check_key(key: &str) -> Result<(), String> {
    if key.split('.').all(is_segment) {
        return Ok(());
    }
    Err(format!(
        "{key:?} is not a settings key: write names of letters, digits, `_` and `-`, joined as in \
         `db.url` or `hosts[0].name`"
    ))
}

fn is_segment(segment: &str) -> bool {
    let mut parts = segment.split('[');
    let is_name = |name: &str| {
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
    };
    let is_index = |index: &str| index.parse::<isize>().is_ok_and(|number| number.to_string() == index);
    parts.next().is_some_and(is_name) && parts.all(|part| part.strip_suffix(']').is_some_and(is_index))
}
