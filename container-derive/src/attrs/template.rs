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

#[cfg(test)]
mod tests {
    use super::*;

    /// What `pieces` are written as.
    fn written(pieces: &[Piece]) -> String {
        let write = |piece: &Piece| match piece {
            Piece::Text(text) => text.replace('$', "$$"),
            Piece::Key(key) => format!("${{{key}}}"),
        };
        pieces.iter().map(write).collect()
    }

    /// Every sequence of up to `length` of `parts`.
    fn sequences<T: Clone>(parts: &[T], length: u32) -> impl Iterator<Item = Vec<T>> {
        let base = parts.len();
        (0..=length).flat_map(move |length| {
            let part = move |number: usize, place| parts[number / base.pow(place) % base].clone();
            (0..base.pow(length)).map(move |number| (0..length).map(|place| part(number, place)).collect())
        })
    }

    #[test]
    fn whatever_is_accepted_is_written_back_exactly() {
        let mut with_keys = 0;
        for template in sequences(&["$", "${", "}", "a", ".", "[0]", "é"], 6).map(|parts| parts.concat()) {
            let Ok(pieces) = parse(&template) else { continue };
            assert_eq!(written(&pieces), template);
            with_keys += usize::from(pieces.iter().any(|piece| matches!(piece, Piece::Key(_))));
        }
        assert!(with_keys > 100);
    }

    #[test]
    fn any_text_and_keys_can_be_written() {
        let texts = ["$", "{", "}", "${a}", "é"].map(|text| Piece::Text(text.into()));
        let keys = ["a", "a-b.c_d[0][-1].e"].map(|key| Piece::Key(key.into()));
        for pieces in sequences(&[&texts[..], &keys].concat(), 5) {
            let mut joined: Vec<Piece> = Vec::new();
            for piece in pieces.clone() {
                match (joined.last_mut(), piece) {
                    (Some(Piece::Text(text)), Piece::Text(more)) => text.push_str(&more),
                    (_, piece) => joined.push(piece),
                }
            }
            assert_eq!(parse(&written(&pieces)), Ok(joined));
        }
    }

    #[test]
    fn malformed_templates_are_refused() {
        let templates = [
            "$",
            "$a",
            "a$",
            "$$$",
            "${",
            "${a",
            "${}",
            "${ a}",
            "${a.}",
            "${.a}",
            "${a..b}",
            "${[0]}",
            "${a[]}",
            "${a[x]}",
            "${a[0}",
            "${a[0]b}",
            "${a[+1]}",
            "${a:1}",
            "${${a}}",
            "${a[99999999999999999999]}",
        ];
        for template in templates {
            assert!(parse(template).is_err(), "{template}");
        }
    }
}
