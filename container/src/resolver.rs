//! The view of a container that factories, operators and predicates get.

use std::fmt;
use std::sync::Arc;

use crate::base::{Context, IntoContext, Result};
use crate::inject::Arguments;
use crate::lookups::lookups;
use crate::model::{Field, Injectable};
use crate::run::{Resolver, lookup};
use crate::{Container, Group, InjectFnOnce, Props, WeakContainer};

impl Resolver {
    lookups!();

    /// The same container under another context.
    ///
    /// What is read through the result is not noted, so the object being built counts as holding a
    /// [`WeakContainer`]. It must not keep the result, which would keep its own container alive.
    #[must_use]
    pub fn with_context(&self, context: impl IntoContext) -> Container {
        let frame = self.frame();
        frame.note_container_handle(true);
        Container { scope: Arc::clone(frame.scope), context: Some(Arc::new(context.erase())) }
    }

    /// The parent of the container that is building. The object being built counts as holding a
    /// [`WeakContainer`].
    pub fn parent(&self) -> Option<Container> {
        let frame = self.frame();
        frame.note_container_handle(false);
        frame.scope.parent.clone()
    }

    /// A handle to the container that is building, for the object to keep.
    pub fn downgrade(&self) -> WeakContainer {
        WeakContainer::new(&self.frame())
    }

    /// The object that a decorator wraps.
    ///
    /// # Errors
    /// If no decorator of `K` is being built.
    pub fn inner<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<K>> {
        self.frame().inner()
    }
}

impl fmt::Debug for Resolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frame = self.frame();
        f.debug_tuple("Resolver")
            .field(&Container::in_context(Arc::clone(frame.scope), frame.context))
            .finish()
    }
}
