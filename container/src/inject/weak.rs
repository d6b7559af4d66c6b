//! A handle to a container that does not keep it alive.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use crate::base::{Result, SharedContext};
use crate::messages;
use crate::run::{Container, Frame, LaterLookup, Scope};

/// The container and the context that a handle was made under.
#[derive(Clone)]
pub(crate) struct Origin {
    scope: Weak<Scope>,
    context: Option<SharedContext>,
    is_for_singleton: bool,
}

impl Origin {
    pub(super) fn of(frame: &Frame<'_>) -> Self {
        Self {
            scope: Arc::downgrade(frame.scope),
            context: frame.context.cloned(),
            is_for_singleton: frame.is_for_singleton(),
        }
    }

    pub(super) fn is(&self, scope: &Arc<Scope>) -> bool {
        std::ptr::eq(self.scope.as_ptr(), Arc::as_ptr(scope))
    }

    /// The container, if it is still there and open.
    #[inline]
    pub(crate) fn upgrade(&self) -> Result<Arc<Scope>> {
        let scope = self.scope.upgrade().ok_or_else(messages::gone)?;
        scope.ensure_open().map(|()| scope)
    }

    /// A frame for lookups in `scope`, under the handle's context.
    #[inline]
    pub(super) fn frame<'a>(&'a self, scope: &'a Arc<Scope>) -> Frame<'a> {
        Frame::new(scope, self.context.as_ref()).for_handle(self.is_for_singleton)
    }
}

/// As a field, the container that built the object, under the context that it was built for.
///
/// It holds the container weakly and the context strongly, so a cached object can keep one. Once an
/// object has upgraded its handle, it and its users close before the objects that have no such handle.
///
/// ```
/// use container::{Container, Injectable, WeakContainer};
///
/// #[derive(Injectable)]
/// #[injectable(singleton)]
/// struct Dispatcher {
///     container: WeakContainer,
/// }
///
/// let app = Container::builder().register::<Dispatcher>().instance(7_u8).build()?;
/// let dispatcher = app.get::<Dispatcher>()?;
/// assert_eq!(*dispatcher.container.upgrade()?.get::<u8>()?, 7);
/// # Ok::<(), container::Error>(())
/// ```
#[derive(Clone)]
pub struct WeakContainer {
    origin: Origin,
    /// `None` unless the order of closing can depend on the handle.
    holder: Option<Arc<Holder>>,
}

/// The cached object that has a handle and its clones.
struct Holder {
    position: u32,
    has_upgraded: AtomicBool,
}

impl WeakContainer {
    pub(crate) fn new(frame: &Frame<'_>) -> Self {
        let holder = |position| Arc::new(Holder { position, has_upgraded: AtomicBool::new(false) });
        Self { origin: Origin::of(frame), holder: frame.note_container_handle(false).map(holder) }
    }

    /// The container.
    ///
    /// # Errors
    /// [`Closed`](crate::ErrorKind::Closed) if it has been closed or dropped.
    pub fn upgrade(&self) -> Result<Container> {
        let scope = self.origin.upgrade()?;
        if let Some(holder) =
            self.holder.as_ref().filter(|holder| !holder.has_upgraded.load(Ordering::Acquire))
        {
            scope.cache.note_later_lookup(holder.position, LaterLookup::Anything { is_used: true });
            holder.has_upgraded.store(true, Ordering::Release);
        }
        Ok(Container::in_context(scope, self.origin.context.as_ref()))
    }
}

impl fmt::Debug for WeakContainer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WeakContainer").finish_non_exhaustive()
    }
}
