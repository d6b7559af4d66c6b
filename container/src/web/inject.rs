//! The extractors, and what `#[injectable(handler)]` has `build` check for each.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use crate::__private::HandlerParameter;
use crate::base::TypeKey;
use crate::{Dependency, Needs};

/// Extracts the best match for `K` from the request's container, awaiting its async parts. It
/// never reads the body.
///
/// A failed lookup is logged in full and answered with a bare 500. `Option<Inject<K>>` is `None`
/// if nothing matches `K`, and still a 500 if something matches but cannot be built.
pub struct Inject<K: ?Sized>(pub Arc<K>);

/// Extracts every unnamed match for `K`, as [`Container::get_all`](crate::Container::get_all).
pub struct InjectAll<K: ?Sized>(pub Vec<Arc<K>>);

impl<K: ?Sized + Send + Sync + 'static> HandlerParameter for Inject<K> {
    fn declare(needs: &mut Needs) {
        Arc::<K>::declare(needs);
    }
}

impl<K: ?Sized + Send + Sync + 'static> HandlerParameter for Option<Inject<K>> {
    fn declare(needs: &mut Needs) {
        Option::<Arc<K>>::declare(needs);
    }
}

/// A handler that takes the error is ready for there to be no match.
impl<K: ?Sized + Send + Sync + 'static, E> HandlerParameter for Result<Inject<K>, E> {
    fn declare(needs: &mut Needs) {
        Option::<Arc<K>>::declare(needs);
    }
}

impl<K: ?Sized + Send + Sync + 'static> HandlerParameter for InjectAll<K> {
    fn declare(needs: &mut Needs) {
        Vec::<Arc<K>>::declare(needs);
    }
}

impl<K: ?Sized> Deref for Inject<K> {
    type Target = K;

    #[inline]
    fn deref(&self) -> &K {
        &self.0
    }
}

impl<K: ?Sized> Deref for InjectAll<K> {
    type Target = [Arc<K>];

    #[inline]
    fn deref(&self) -> &[Arc<K>] {
        &self.0
    }
}

impl<K: ?Sized> Clone for Inject<K> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<K: ?Sized> Clone for InjectAll<K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K: ?Sized + 'static> fmt::Debug for Inject<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Inject<{}>", TypeKey::of::<K>())
    }
}

impl<K: ?Sized + 'static> fmt::Debug for InjectAll<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "InjectAll<{}>({})", TypeKey::of::<K>(), self.0.len())
    }
}
