//! Reading settings during a lookup.

use serde_core::de::DeserializeOwned;

use crate::base::{Result, key_of};
use crate::model::Field;
use crate::plan::Route;
use crate::run::cache::Read;
use crate::run::construct::Frame;
use crate::settings::{Located, Settings};

pub(crate) fn param<T: DeserializeOwned>(frame: &Frame<'_>, key: &str, has_default: bool) -> Result<T> {
    frame.scope.ensure_open()?;
    locate(frame, key).read(has_default)
}

/// Gives `read` what each of the `keys` of `field` leads to. The field's route stores that for the next time.
#[inline]
pub(crate) fn with_located<'k, T>(
    frame: &Frame<'_>,
    field: &Field,
    keys: impl Iterator<Item = &'k str>,
    read: impl FnOnce(&[Located]) -> Result<T>,
) -> Result<T> {
    let route = frame.planned_route(key_of::<Settings>(), field);
    let fresh: Box<[Located]>;
    read(match route.and_then(Route::constant::<Box<[Located]>>) {
        Some(constant) => constant,
        None => {
            frame.scope.ensure_open()?;
            fresh = keys.map(|key| locate(frame, key)).collect();
            Route::set_constant(route, &fresh);
            &fresh
        }
    })
}

/// A key counts as an input of a singleton even if it is missing.
fn locate(frame: &Frame<'_>, key: &str) -> Located {
    frame.note(|| Read::Setting(key.into()));
    frame.scope.settings().locate(key)
}
