//! Built objects with their type erased, and the typed way back.

use std::any::Any;
use std::sync::Arc;

use super::type_key::TypeKey;

/// A built object. It is the user's own `Arc` where the type is known to be sized, and an `Arc`
/// around the user's `Arc` otherwise.
pub type Object = Arc<dyn Any + Send + Sync>;

/// Turns a registration's object into one of its kinds. `None` means a foreign object.
pub struct Cast<K: ?Sized>(pub fn(Object, &Supply) -> Option<Arc<K>>);

/// One kind that a registration supplies.
#[derive(Clone)]
pub struct Supply {
    pub(crate) kind: TypeKey,
    /// A `Cast` of `kind`.
    cast: &'static (dyn Any + Send + Sync),
    /// The `Conversion` that `Supply::converted` was given.
    conversion: Option<Arc<dyn Convert>>,
}

struct Conversion<P: ?Sized, K: ?Sized> {
    product: Supply,
    convert: fn(Arc<P>) -> Arc<K>,
}

trait Convert: Any + Send + Sync {
    /// An `Arc` around the converted `Arc`.
    fn wrapped(&self, object: Object) -> Option<Object>;
}

impl<P: ?Sized + 'static, K: ?Sized + Send + Sync + 'static> Convert for Conversion<P, K> {
    fn wrapped(&self, object: Object) -> Option<Object> {
        Some(Arc::new((self.convert)(self.product.cast(object)?)))
    }
}

impl Supply {
    /// Supplies `K` through `cast`.
    pub const fn new<K: ?Sized + 'static>(cast: &'static Cast<K>) -> Self {
        Self { kind: TypeKey::of::<K>(), cast, conversion: None }
    }

    /// Supplies `T` from an object that is a `T`.
    pub const fn sized<T: Send + Sync + 'static>() -> Self {
        Self::new(const { &Cast::<T>(from_sized::<T>) })
    }

    /// Supplies `K` from an object that is an `Arc<K>`.
    pub const fn wrapped<K: ?Sized + Send + Sync + 'static>() -> Self {
        Self::new(const { &Cast::<K>(from_wrapped::<K>) })
    }

    /// Supplies `K` by converting what `product` supplies.
    pub(crate) fn converted<P: ?Sized + 'static, K: ?Sized + Send + Sync + 'static>(
        product: Supply,
        convert: fn(Arc<P>) -> Arc<K>,
    ) -> Self {
        Self {
            conversion: Some(Arc::new(Conversion { product, convert })),
            ..Self::new(const { &Cast::<K>(from_conversion::<P, K>) })
        }
    }

    /// As `cast`, for a kind that is sized, and with no code for each type: the result is of that
    /// kind, or is an `Arc` of it.
    #[inline]
    pub(crate) fn convert(&self, object: Object) -> Option<Object> {
        match &self.conversion {
            Some(conversion) => conversion.wrapped(object),
            None => Some(object),
        }
    }

    /// `object` as the supplied kind, which must be `K`.
    #[inline]
    pub fn cast<K: ?Sized + 'static>(&self, object: Object) -> Option<Arc<K>> {
        match self.cast.downcast_ref::<Cast<K>>() {
            Some(cast) => (cast.0)(object, self),
            None => None,
        }
    }
}

/// The `T` that `object` is.
#[expect(clippy::manual_ok_err, reason = "`ok` would be more to compile for each type")]
pub fn from_sized<T: Send + Sync + 'static>(object: Object, _: &Supply) -> Option<Arc<T>> {
    match object.downcast() {
        Ok(typed) => Some(typed),
        Err(_foreign) => None,
    }
}

/// The `Arc<K>` that `object` is.
pub fn from_wrapped<K: ?Sized + Send + Sync + 'static>(object: Object, _: &Supply) -> Option<Arc<K>> {
    object.downcast_ref::<Arc<K>>().cloned()
}

fn from_conversion<P: ?Sized + 'static, K: ?Sized + 'static>(
    object: Object,
    supply: &Supply,
) -> Option<Arc<K>> {
    let conversion = <dyn Any>::downcast_ref::<Conversion<P, K>>(supply.conversion.as_deref()?)?;
    conversion.product.cast(object).map(conversion.convert)
}

/// The identity of whatever `shared` points to, for as long as that lives.
#[inline]
pub(crate) fn address<T: ?Sized>(shared: &Arc<T>) -> usize {
    Arc::as_ptr(shared).cast::<()>().addr()
}
