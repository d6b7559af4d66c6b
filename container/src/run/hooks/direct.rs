//! The first stretch of a close, which its caller runs from its own stack.
//!
//! A close needs a [`Closing`] only once someone else can have a part in it: when a hook has to wait,
//! when a task comes to wait for the hooks, or when another generation shares a singleton.

use std::sync::Arc;

use super::closing::Closing;

/// How far a container's direct close has got. It changes under the lock of the container's cache.
pub(crate) enum DirectClose {
    /// It has not begun, or its queue has moved to a closing.
    Inactive,
    /// With what the waiting tasks wait for, if there are any.
    Running(Option<Arc<Closing>>),
    /// Every hook was told of `Success`, and succeeded.
    Succeeded,
    RolledBack,
}

impl DirectClose {
    /// The closing that stands for it, if it is running.
    #[inline]
    pub(crate) fn closing(&mut self) -> Option<Arc<Closing>> {
        let Self::Running(closing) = self else { return None };
        Some(Arc::clone(closing.get_or_insert_with(Closing::placeholder)))
    }
}
