//! Runs close hooks: each once, in order, and all of them. Nothing here knows of containers.

mod closing;
mod direct;
mod family;
#[cfg(feature = "host")]
mod hosting;
mod pending_hook;
mod queue;

pub(super) use closing::{Closing, Waiter};
pub(super) use direct::DirectClose;
pub(super) use family::Generation;
#[cfg(feature = "host")]
pub(super) use hosting::TrackedClosing;
#[cfg(feature = "host")]
pub(crate) use hosting::{Executor, Hosting};
pub(super) use pending_hook::{PendingHook, PendingHooks};
pub(super) use queue::{Queue, Runner};
