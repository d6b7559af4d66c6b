//! The first stretch of a close, which its caller runs from its own stack.
//!
//! A close needs a [`SharedClose`] only once someone else can have a part in it: when a hook has to wait,
//! when a task comes to wait for the hooks, or when another generation shares a singleton.

use std::sync::Arc;

use super::shared_close::SharedClose;

/// How far a container's direct close has got. It changes under the lock of the container's cache.
pub(crate) enum InlineClose {
    /// It has not begun, or its queue has moved to a closing.
    Inactive,
    /// With what the waiting tasks wait for, if there are any.
    Running(Option<Arc<SharedClose>>),
    /// Every hook was told of `Success`, and succeeded.
    Succeeded,
    RolledBack,
}

impl InlineClose {
    /// The closing that stands for it, if it is running.
    #[inline]
    pub(crate) fn placeholder(&mut self) -> Option<Arc<SharedClose>> {
        let Self::Running(shared_close) = self else { return None };
        Some(Arc::clone(shared_close.get_or_insert_with(SharedClose::placeholder)))
    }
}
