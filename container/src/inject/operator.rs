//! Users' own instructions for filling a field.

use crate::base::Result;
use crate::{Needs, Resolver};

/// Says where a field's value comes from, as `#[inject(with = expression)]`.
///
/// The expression is evaluated anew for each of the two methods.
///
/// ```
/// use container::{Container, Injectable, Needs, Operator, Resolver};
///
/// struct Price(u32);
/// struct Times(u32);
///
/// impl Operator for Times {
///     type Output = u32;
///
///     fn declare(&self, needs: &mut Needs) {
///         needs.get::<Price>();
///     }
///
///     fn resolve(&self, resolver: &Resolver) -> container::Result<u32> {
///         Ok(resolver.get::<Price>()?.0 * self.0)
///     }
/// }
///
/// #[derive(Injectable)]
/// struct Dozen(#[inject(with = Times(12))] u32);
///
/// let app = Container::builder().instance(Price(3)).register::<Dozen>().build()?;
/// assert_eq!(app.get::<Dozen>()?.0, 36);
/// # Ok::<(), container::Error>(())
/// ```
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
