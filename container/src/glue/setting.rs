//! Fields with `param` or `expr`.

use serde_core::de::DeserializeOwned;

use crate::base::Result;
use crate::model::Field;
use crate::run::lookup::with_located;
use crate::settings::{Located, missing_setting};
use crate::{Frame, Needs};

/// A field with `param = ..`.
#[diagnostic::on_unimplemented(
    message = "a setting cannot be read as `{Self}`",
    note = "put `#[derive(serde::Deserialize)]` on the type, and let it own its data"
)]
pub trait Setting: Sized {
    fn declare(needs: &mut Needs, key: &str);
    fn resolve(frame: &Frame<'_>, field: &'static Field, key: &str) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> Setting for T {
    fn declare(needs: &mut Needs, key: &str) {
        needs.param::<T>(key);
    }

    fn resolve(frame: &Frame<'_>, field: &'static Field, key: &str) -> Result<T> {
        with_located(frame, field, [key].into_iter(), |located| {
            // Absence is for the default to fill, where there is one, even in an `Option`.
            if field.has_default && located[0].is_absent() {
                return Err(missing_setting(key, None).absent());
            }
            located[0].read(field.has_default)
        })
    }
}

/// A part of the text of an `expr`.
#[derive(PartialEq)]
pub enum Piece {
    Text(&'static str),
    Key(&'static str),
}

/// A field with `expr = ..`.
#[diagnostic::on_unimplemented(
    message = "`expr` makes text, which does not convert into `{Self}`",
    note = "to read one setting as this type, write `param = \"key\"`"
)]
pub trait Interpolated: Sized {
    fn resolve(frame: &Frame<'_>, field: &'static Field, pieces: &[Piece]) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<T> Interpolated for T
where
    String: Into<T>,
{
    fn resolve(frame: &Frame<'_>, field: &'static Field, pieces: &[Piece]) -> Result<T> {
        let keys =
            pieces.iter().filter_map(|piece| if let Piece::Key(key) = piece { Some(*key) } else { None });
        with_located(frame, field, keys, |located| interpolate(located, field, pieces)).map(Into::into)
    }
}

/// Announces each key of an `expr` once.
pub fn declare_keys(needs: &mut Needs, pieces: &[Piece]) {
    for (index, piece) in pieces.iter().enumerate() {
        if let (Piece::Key(key), false) = (piece, pieces[..index].contains(piece)) {
            needs.param::<String>(key);
        }
    }
}

/// `located` has what each key of `pieces` leads to.
fn interpolate(located: &[Located], field: &Field, pieces: &[Piece]) -> Result<String> {
    let (mut text, mut missing, mut keys_read) = (String::new(), None, 0);
    for piece in pieces {
        match piece {
            Piece::Text(literal) => text.push_str(literal),
            Piece::Key(_) => {
                keys_read += 1;
                match located[keys_read - 1].read::<String>(field.has_default) {
                    Ok(value) => text.push_str(&value),
                    // A default stands in for a missing key, but must not hide a later one that is bad.
                    Err(error) if error.is_absent() => missing = missing.or(Some(error)),
                    Err(error) => return Err(error),
                }
            }
        }
    }
    missing.map_or(Ok(text), Err)
}
