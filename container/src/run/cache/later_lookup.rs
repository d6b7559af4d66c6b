//! What a cached object can come to use without having it as a dependency.

use std::any::Any;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use crate::base::TypeKey;

/// An object closes before the things that it can look up later, and as a service it stops before them.
#[derive(Clone)]
pub(crate) enum LaterLookup {
    /// The candidates for a kind under a name, through a `Lazy`.
    Kind(&'static TypeKey, Option<&'static str>),
    /// The same through a `Provider`, which can pass props.
    WithProps(&'static TypeKey, Option<&'static str>),
    /// The same through a `PerChild`, with the container whose children it opens.
    InChild(&'static TypeKey, Option<&'static str>, Arc<CurrentScope>),
    /// Every candidate for a kind, named or not, through a list of `Supplier`s.
    Suppliers(&'static TypeKey),
    /// Anything, through a handle to the container.
    Anything {
        /// The handle has been upgraded.
        is_used: bool,
    },
}

/// A weak reference to a scope, which a reload can move to the next generation. The scope's type is
/// erased, because scopes are made of caches and not the reverse.
pub(crate) struct CurrentScope(Mutex<Weak<dyn Any + Send + Sync>>);

impl CurrentScope {
    pub(crate) fn new<S: Any + Send + Sync>(scope: &Arc<S>) -> Self {
        Self(Mutex::new(Arc::<S>::downgrade(scope)))
    }

    pub(crate) fn set<S: Any + Send + Sync>(&self, scope: &Arc<S>) {
        *self.0.lock() = Arc::<S>::downgrade(scope);
    }

    pub(crate) fn get<S: Any + Send + Sync>(&self) -> Option<Arc<S>> {
        let scope = self.0.lock().upgrade();
        scope?.downcast().ok()
    }
}
