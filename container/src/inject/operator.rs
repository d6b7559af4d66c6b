//! Users' own instructions for filling a field.

use crate::base::Result;
use crate::{Needs, Resolver};

/// Says where a field's value comes from, as `#[inject(with = expression)]`.
///
/// The expression is evaluated anew for each of the two methods.
pub trait Operator {
    /// The type of the field.
    type Output;

    /// Says what [`resolve`](Self::resolve) will look up, so that `build` checks it and an async
    /// lookup awaits it first. By default it says nothing.
    fn declare(&self, needs: &mut Needs) {
        let _ = needs;
    }

    /// Makes the value.
    ///
    /// # Errors
    /// If a lookup fails, or with a user's error in [`Error::other`](crate::Error::other).
    fn resolve(&self, resolver: &Resolver) -> Result<Self::Output>;
}
