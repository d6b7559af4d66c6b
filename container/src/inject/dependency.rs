//! The types that say by themselves how a field is filled.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::{Group, Lazy, Provider, Supplier, WeakContainer};
use crate::base::{Result, TypeKey, key_of};
use crate::model::{Field, Needs, Shape, Timing};
use crate::run::{Frame, Resolver, lookup};

/// A type that a field or a parameter can have without an `#[inject(..)]` attribute.
///
/// ```
/// use container::{Container, Dependency, Needs, Resolver, Result};
/// use std::sync::Arc;
///
/// /// How many plug-ins there are.
/// struct PluginCount(usize);
/// trait Plugin: Send + Sync {}
///
/// impl Dependency for PluginCount {
///     fn declare(needs: &mut Needs) {
///         needs.get_all::<dyn Plugin>();
///     }
///
///     fn resolve(resolver: &Resolver) -> Result<Self> {
///         Ok(Self(resolver.get_all::<dyn Plugin>()?.len()))
///     }
/// }
///
/// assert_eq!(Container::empty().call(|count: PluginCount| count.0)?, 0);
/// # Ok::<(), container::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "the container cannot fill a `{Self}` by its type alone",
    label = "needs an `#[inject(..)]` attribute, or another type",
    note = "to get a service, write `Arc<{Self}>`; `Option<Arc<_>>`, `Vec<Arc<_>>`, `Group`, `Lazy`, `Provider`, `PerChild` and `Vec<Supplier<_>>` work too",
    note = "for a plain value, add `#[inject(default = value)]`, `#[inject(prop)]`, `#[inject(param = \"key\")]` or `#[inject(get(Source, attr = field))]`",
    note = "for a handle that is cheap to clone, add `#[inject(get)]`",
    note = "for state of the object's own, add `#[inject(skip)]`",
    note = "to reach the container, write `WeakContainer`; to reach its host, write `host::Handle`"
)]
pub trait Dependency: Sized + 'static {
    /// Says what [`resolve`](Self::resolve) will look up.
    fn declare(needs: &mut Needs);

    /// Makes the value.
    ///
    /// # Errors
    /// If a lookup fails, or with a user's error in [`Error::other`](crate::Error::other).
    fn resolve(resolver: &Resolver) -> Result<Self>;

    /// The library's own types say all that they look up, which users' types need not.
    #[doc(hidden)]
    fn __declare(needs: &mut Needs) {
        needs.by_hand(Self::declare);
    }

    /// The library's own types need no resolver, which costs reference counts to make.
    #[doc(hidden)]
    fn __resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self> {
        Self::resolve(&frame.lend(field))
    }
}

/// A field type whose lookup `name = ..` can narrow.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`name` cannot narrow a `{Self}`",
    note = "it applies to `Arc<_>`, `Option<Arc<_>>`, `Vec<Arc<_>>`, `Lazy`, `Provider`, and together with `get`"
)]
pub trait Nameable: Dependency {}

impl<K: ?Sized + Send + Sync + 'static> Nameable for Arc<K> {}
impl<K: ?Sized + Send + Sync + 'static> Nameable for Option<Arc<K>> {}
impl<K: ?Sized + Send + Sync + 'static> Nameable for Vec<Arc<K>> {}
impl<K: ?Sized + Send + Sync + 'static> Nameable for Lazy<K> {}
impl<K: ?Sized + Send + Sync + 'static> Nameable for Provider<K> {}

/// Implements `Dependency` from what a type declares and how a frame fills it.
macro_rules! built_in {
    ($(<$kind:ident>)? for $type:ty, |$needs:pat_param| $declare:expr, |$frame:ident, $field:pat_param| $fill:expr) => {
        impl$(<$kind: ?Sized + Send + Sync + 'static>)? Dependency for $type {
            fn declare(needs: &mut Needs) {
                Self::__declare(needs);
            }

            fn __declare($needs: &mut Needs) {
                $declare
            }

            fn resolve(resolver: &Resolver) -> Result<Self> {
                Self::__resolve(&resolver.frame(), resolver.asking_field())
            }

            #[inline]
            fn __resolve($frame: &Frame<'_>, $field: &'static Field) -> Result<Self> {
                $fill
            }
        }
    };
}

// Without `key_of`, which would be one more function to compile for each type of field.
built_in!(<K> for Arc<K>, |needs| needs.qualified(const { &TypeKey::of::<K>() }, Shape::One, false, Timing::Now), |frame, field| frame.required(field));

impl<K: ?Sized + Send + Sync + 'static> Dependency for Option<Arc<K>> {
    fn declare(needs: &mut Needs) {
        Self::__declare(needs);
    }

    fn __declare(needs: &mut Needs) {
        needs.qualified(key_of::<K>(), Shape::One, true, Timing::Now);
    }

    // The caller is only a part of its field, so it gets `None` even if the field has a default.
    fn resolve(resolver: &Resolver) -> Result<Self> {
        resolver.get_optional()
    }

    #[inline]
    fn __resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self> {
        // Absence is for the default to fill, where there is one.
        if field.has_default {
            frame.required(field).map(Some)
        } else {
            lookup::get_optional(frame, field.qualifier, field)
        }
    }
}

built_in!(<K> for Vec<Arc<K>>, |needs| needs.qualified(key_of::<K>(), Shape::All, true, Timing::Now), |frame, field| lookup::get_all(frame, field.qualifier, field));

built_in!(<K> for Group<K>, |needs| _ = needs.get_group::<K>(), |frame, _| lookup::get_group(frame).map(Group::new));

built_in!(<K> for Vec<Supplier<K>>, |needs| _ = needs.suppliers::<K>(), |frame, _| Supplier::list(frame));

built_in!(<K> for Lazy<K>, |needs| needs.qualified(key_of::<K>(), Shape::One, false, Timing::Later), |frame, field| Ok(Lazy::new(frame, field)));

built_in!(<K> for Provider<K>, |needs| needs.qualified(key_of::<K>(), Shape::One, false, Timing::LaterWithProps), |frame, field| Ok(Provider::new(frame, field, true)));

built_in!(<K> for Inner<K>, |needs| needs.inner(key_of::<K>()), |frame, _| frame.inner().map(Inner));

built_in!(for WeakContainer, |needs| needs.container_handle(), |frame, _| Ok(WeakContainer::new(frame)));

/// The object that a decorator wraps, as the parameter of a closure. It is what
/// `#[inject(inner)]` is to a field.
pub struct Inner<K: ?Sized>(pub Arc<K>);

impl<K: ?Sized> Deref for Inner<K> {
    type Target = K;

    fn deref(&self) -> &K {
        &self.0
    }
}

impl<K: ?Sized> Clone for Inner<K> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<K: ?Sized> fmt::Debug for Inner<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Inner").finish_non_exhaustive()
    }
}
