//! The traits that the macros implement.

use super::item::Item;
use crate::Frame;
use crate::base::Result;

/// A type that stands for a registration: an [`Injectable`] type, or the marker that
/// `#[injectable(id = Name)]` makes for a function.
///
/// Only the macros implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not annotated",
    label = "the container does not know how to build this",
    note = "put `#[derive(Injectable)]` on the struct, or `#[injectable]` on the `impl` block of its constructor",
    note = "for a type from another crate, annotate a function that returns it, or use `Builder::instance`"
)]
pub trait Annotated: 'static {
    /// The type of the object that the registration makes.
    type Product: ?Sized + Send + Sync + 'static;

    #[doc(hidden)]
    const __ITEM: &'static Item;
}

/// A type that the container can build, by filling its fields or calling its constructor.
///
/// Only the macros implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not injectable",
    label = "the container does not know how to build this",
    note = "put `#[derive(Injectable)]` on the struct, or `#[injectable]` on the `impl` block of its constructor"
)]
pub trait Injectable: Annotated + Sized {
    #[doc(hidden)]
    fn __construct(frame: &Frame<'_>) -> Result<Self>;

    /// Replaced for an `async` constructor, whose `__construct` is `Frame::needs_async`.
    #[cfg(feature = "async")]
    #[doc(hidden)]
    fn __construct_async<'a>(frame: &'a Frame<'a>) -> impl Future<Output = Result<Self>> + Send + 'a {
        async move { Self::__construct(frame) }
    }
}
