//! Runs close hooks: each once, in order, and all of them. Nothing here looks inside a scope.

mod family;
#[cfg(feature = "host")]
mod hosting;
mod inline_close;
mod pending_hook;
mod queue;
mod shared_close;

pub(super) use family::Generation;
#[cfg(feature = "host")]
pub(super) use hosting::TrackedClose;
#[cfg(feature = "host")]
pub(crate) use hosting::{Executor, Hosting};
pub(super) use inline_close::InlineClose;
pub(super) use pending_hook::{PendingHook, PendingHooks};
pub(super) use queue::{HookQueue, Runner};
pub(super) use shared_close::{CloseWaiter, SharedClose};
