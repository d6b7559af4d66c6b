//! How a built value becomes a registration's object, and the way back to its kinds.

use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::Arc;

use super::field::Kind;
#[cfg(feature = "async")]
use crate::base::BoxFuture;
use crate::base::{Cast, Object, Result, Supply, TypeKey, from_sized, from_wrapped};
use crate::{Annotated, Frame, Injectable};

/// The value is the product itself, or if `POINTER`, an `Arc` or a `Box` of it.
pub struct Kept<const POINTER: bool>;

/// The value is turned into the product `K`.
pub struct Converted<K: ?Sized>(PhantomData<K>);

/// A way to store a value, [`Kept`] or [`Converted`], and whether the value fits it.
pub struct Storage<Way, const FITS: bool>(PhantomData<Way>);

impl<Way, const FITS: bool> Storage<Way, FITS> {
    pub const FITS: bool = FITS;
}

/// A value that is stored as the [`Storage`] `S` says. If it does not fit, the members only stand
/// in until the annotation's own assertion stops the compiler.
pub trait Stored<S>: Sized {
    type Product: ?Sized + Send + Sync + 'static;
    /// The product, without the bounds that a value which does not fit could not meet.
    type Opened: ?Sized;
    const SUPPLY: Supply;

    fn erase(self) -> Object;
    fn open(object: Object, supply: &Supply) -> Option<Arc<Self::Opened>>;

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

impl<K: Send + Sync + 'static> Stored<Storage<Kept<false>, true>> for K {
    type Product = K;
    type Opened = K;
    const SUPPLY: Supply = Supply::sized::<K>();

    #[inline]
    fn erase(self) -> Object {
        Arc::new(self)
    }

    #[inline]
    fn open(object: Object, supply: &Supply) -> Option<Arc<K>> {
        from_sized(object, supply)
    }

    // Without `erase`, which would be one more function to compile for nearly every type.
    fn make(frame: &Frame<'_>) -> Result<Object>
    where
        Self: Injectable,
    {
        match Self::__construct(frame) {
            Ok(value) => Ok(Arc::new(value)),
            Err(error) => Err(error),
        }
    }
}

impl<P, K> Stored<Storage<Kept<true>, true>> for P
where
    P: Deref<Target = K> + Into<Arc<K>>,
    K: ?Sized + Send + Sync + 'static,
{
    type Product = K;
    type Opened = K;
    const SUPPLY: Supply = Supply::wrapped::<K>();

    #[inline]
    fn erase(self) -> Object {
        Arc::<Arc<K>>::new(self.into())
    }

    #[inline]
    fn open(object: Object, supply: &Supply) -> Option<Arc<K>> {
        from_wrapped(object, supply)
    }
}

impl<T: Into<K>, K: Send + Sync + 'static> Stored<Storage<Converted<K>, true>> for T {
    type Product = K;
    type Opened = K;
    const SUPPLY: Supply = Supply::sized::<K>();

    #[inline]
    fn erase(self) -> Object {
        Arc::<K>::new(self.into())
    }

    #[inline]
    fn open(object: Object, supply: &Supply) -> Option<Arc<K>> {
        from_sized(object, supply)
    }
}

impl<T, Way> Stored<Storage<Way, false>> for T {
    type Product = ();
    type Opened = T;
    const SUPPLY: Supply = Supply::sized::<()>();

    fn erase(self) -> Object {
        Arc::new(())
    }

    fn open(_: Object, _: &Supply) -> Option<Arc<T>> {
        None
    }
}

/// Stops the compiler. It is only ever called while a constant is evaluated.
#[track_caller]
pub const fn refuse(message: &str) {
    panic!("{}", message)
}

/// The `Make::Async` of a type with an `async` constructor.
#[cfg(feature = "async")]
pub fn make_async<'a, T: Injectable>(
    frame: &'a Frame<'a>,
    erase: fn(T) -> Object,
) -> BoxFuture<'a, Result<Object>> {
    Box::pin(async move { T::__construct_async(frame).await.map(erase) })
}

/// Supplies the `K` of `kind = K` or `decorates = K`.
pub const fn supply<K: ?Sized + Kind>(cast: &'static Cast<K>) -> Supply {
    Supply::new(cast)
}

/// The `D` of `over = D` or `under = D`. Its item is not read, since that may name this one in turn.
pub const fn item_key<D: Annotated>() -> TypeKey {
    TypeKey::of::<D>()
}
