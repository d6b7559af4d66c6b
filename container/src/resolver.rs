//! The view of a container that factories, operators and predicates get.

use std::fmt;
use std::sync::Arc;

use crate::base::{Context, IntoContext, Result};
use crate::inject::Arguments;
use crate::lookups::lookups;
use crate::model::{Field, Injectable};
use crate::run::{Extras, Frame, Trace};
use crate::{Container, Group, InjectFnOnce, Props, WeakContainer};

/// Looks things up on behalf of an object that is being built.
///
/// It has the lookups of a [`Container`], and notes what they read: that is how a scoped object is
/// known to depend on the context, and a singleton to be affected by a [`rebuild`](Container::rebuild).
pub struct Resolver {
    container: Container,
    trace: Trace,
    extras: Option<Arc<Extras>>,
    /// It serves a field with a default, which wants only to know that something is absent.
    has_default: bool,
}

impl Resolver {
    lookups!();

    /// The same container under another context.
    ///
    /// What is read through the result is not noted, so the object being built counts as holding a
    /// [`WeakContainer`]. It must not keep the result, which would keep its own container alive.
    #[must_use]
    pub fn with_context(&self, context: impl IntoContext) -> Container {
        self.frame().note_handle();
        self.container.with_context(context)
    }

    /// The parent of the container that is building. The object being built counts as holding a
    /// [`WeakContainer`].
    pub fn parent(&self) -> Option<Container> {
        self.frame().note_handle();
        self.container.parent()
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

    pub(crate) fn new(frame: &Frame<'_>, field: &Field) -> Self {
        Self {
            container: Container::in_context(Arc::clone(frame.scope), frame.context),
            trace: Trace::new(frame.in_singleton()),
            extras: frame.extras.cloned(),
            has_default: field.has_default,
        }
    }

    pub(crate) fn trace(&self) -> &Trace {
        &self.trace
    }

    #[inline]
    pub(crate) fn frame(&self) -> Frame<'_> {
        self.container.frame().traced(&self.trace, self.extras.as_ref())
    }

    /// Stands for the field that the lookups are for.
    #[inline]
    pub(crate) fn asking_field(&self) -> &'static Field {
        if self.has_default { &Field { has_default: true, ..Field::PLAIN } } else { &Field::PLAIN }
    }
}

impl fmt::Debug for Resolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Resolver").field(&self.container).finish()
    }
}
