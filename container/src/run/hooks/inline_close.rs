//! The first stretch of a close, which its caller runs from its own stack.
//!
//! A close needs a [`SharedClose`] only once someone else can have a part in it: when a hook has to wait,
//! when a task comes to wait for the hooks, or when another generation shares a singleton.

use std::sync::Arc;

use super::shared_close::SharedClose;

/// How far a container's inline close has got. It changes under the lock of the container's cache.
pub(crate) enum InlineClose {
    /// No close has begun, or its hooks have moved to a shared close.
    Inactive,
    /// Hooks are running on the caller's stack. It holds a placeholder once another task has begun to wait.
    Running(Option<Arc<SharedClose>>),
    /// Every hook was told of `Success`, and succeeded.
    Succeeded,
    RolledBack,
}

impl InlineClose {
    /// The placeholder that other tasks wait for, made on first use. `None` unless hooks are running.
    #[inline]
    pub(crate) fn placeholder(&mut self) -> Option<Arc<SharedClose>> {
        let Self::Running(shared_close) = self else { return None };
        Some(Arc::clone(shared_close.get_or_insert_with(SharedClose::placeholder)))
    }
}
