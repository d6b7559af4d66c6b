//! Runs close hooks: each once, in order, and all of them. Nothing here knows of containers.

mod closer;
mod closing;
mod direct;
mod family;
#[cfg(feature = "host")]
mod hosting;
mod queue;

pub(super) use closer::{Closer, Closers};
pub(super) use closing::{Closing, Waiter};
pub(super) use direct::DirectClose;
pub(super) use family::Generation;
#[cfg(feature = "host")]
pub(super) use hosting::Watched;
#[cfg(feature = "host")]
pub(crate) use hosting::{Executor, Hosting};
#[cfg(feature = "host")]
pub(crate) use queue::Patience;
pub(super) use queue::{Queue, Runner};
