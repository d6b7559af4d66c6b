//! A handle to a container that does not keep it alive.

use std::fmt;
use std::sync::{Arc, Weak};

use crate::base::{Result, SharedContext};
use crate::run::Scope;
use crate::{Container, Frame, messages};

/// As a field, the container that built the object, under the context that it was built for.
///
/// It holds the container weakly and the context strongly, so a cached object can keep one.
#[derive(Clone)]
pub struct WeakContainer {
    scope: Weak<Scope>,
    context: Option<SharedContext>,
}

impl WeakContainer {
    pub(crate) fn new(frame: &Frame<'_>) -> Self {
        frame.note_handle();
        Self { scope: Arc::downgrade(frame.scope), context: frame.context.cloned() }
    }

    /// The container.
    ///
    /// # Errors
    /// [`Closed`](crate::ErrorKind::Closed) if it has been closed or dropped.
    pub fn upgrade(&self) -> Result<Container> {
        let scope = self.scope.upgrade().ok_or_else(messages::gone)?;
        scope.ensure_open()?;
        Ok(Container::in_context(scope, self.context.as_ref()))
    }
}

impl fmt::Debug for WeakContainer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WeakContainer").finish_non_exhaustive()
    }
}
