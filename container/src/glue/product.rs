//! How a built value becomes a registration's object, and the way back to its kinds.

use std::sync::Arc;

use super::field::Kind;
#[cfg(feature = "async")]
use crate::base::BoxFuture;
use crate::base::{Cast, Object, Result, Supply, TypeKey, from_sized, from_wrapped};
use crate::{Annotated, Frame, Injectable};

/// A value that is the product itself, or if `POINTER`, an `Arc` or a `Box` of it.
#[diagnostic::on_unimplemented(
    message = "the container cannot hold `{Self}`, because threads cannot share it",
    label = "not `Send + Sync`",
    note = "every field must be `Send + Sync`: use `Arc` for `Rc`, and `Mutex` for `Cell` or `RefCell`",
    note = "give a trait both as supertraits: `trait Name: Send + Sync`"
)]
pub trait Stored<const POINTER: bool>: Sized {
    type Product: ?Sized + Send + Sync + 'static;
    const SUPPLY: Supply;

    fn erase(self) -> Object;
    fn open(object: Object, supply: &Supply) -> Option<Arc<Self::Product>>;

    fn make(frame: &Frame<'_>) -> Result<Object>
    where
        Self: Injectable,
    {
        // Not `map`, which would be one more function to compile for each type.
        match Self::__construct(frame) {
            Ok(value) => Ok(value.erase()),
            Err(error) => Err(error),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Send + Sync + 'static> Stored<false> for T {
    type Product = T;
    const SUPPLY: Supply = Supply::sized::<T>();

    #[inline]
    fn erase(self) -> Object {
        Arc::new(self)
    }

    #[inline]
    fn open(object: Object, supply: &Supply) -> Option<Arc<T>> {
        from_sized(object, supply)
    }
}

#[diagnostic::do_not_recommend]
impl<K: ?Sized + Send + Sync + 'static> Stored<true> for Arc<K> {
    type Product = K;
    const SUPPLY: Supply = Supply::wrapped::<K>();

    #[inline]
    fn erase(self) -> Object {
        Arc::new(self)
    }

    #[inline]
    fn open(object: Object, supply: &Supply) -> Option<Arc<K>> {
        from_wrapped(object, supply)
    }
}

#[diagnostic::do_not_recommend]
impl<K: ?Sized + Send + Sync + 'static> Stored<true> for Box<K> {
    type Product = K;
    const SUPPLY: Supply = Supply::wrapped::<K>();

    #[inline]
    fn erase(self) -> Object {
        Arc::new(Arc::<K>::from(self))
    }

    #[inline]
    fn open(object: Object, supply: &Supply) -> Option<Arc<K>> {
        from_wrapped(object, supply)
    }
}

/// A value that `kind = K` turns into the struct `K`, with the members of [`Stored`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be converted into the kind `{K}`",
    note = "for a struct that is `Send + Sync`, write `impl From<{Self}> for {K}`",
    note = "for a trait, write `kind = dyn Trait` in full, not through an alias"
)]
pub trait Converted<K: ?Sized>: Sized {
    type Product: Send + Sync + 'static;
    const SUPPLY: Supply = Supply::sized::<Self::Product>();

    fn erase(self) -> Object;

    fn make(frame: &Frame<'_>) -> Result<Object>
    where
        Self: Injectable,
    {
        Self::__construct(frame).map(Self::erase)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Into<K>, K: Send + Sync + 'static> Converted<K> for T {
    type Product = K;

    #[inline]
    fn erase(self) -> Object {
        Arc::<K>::new(self.into())
    }
}

/// The `Make::Async` of a type with an `async` constructor.
#[cfg(feature = "async")]
pub fn make_async<'a, T: Injectable>(
    frame: &'a Frame<'a>,
    erase: fn(T) -> Object,
) -> BoxFuture<'a, Result<Object>> {
    let construct = T::__construct_async(frame);
    Box::pin(async move { construct.await.map(erase) })
}

/// Supplies the `K` of `kind = K` or `decorates = K`.
pub const fn supply<K: ?Sized + Kind>(cast: &'static Cast<K>) -> Supply {
    Supply::new(cast)
}

/// The `D` of `over = D` or `under = D`. Its item is not read, since that may name this one in turn.
pub const fn item_key<D: Annotated>() -> TypeKey {
    TypeKey::of::<D>()
}
