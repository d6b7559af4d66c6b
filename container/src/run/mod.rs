//! A built container at work: looking up, building once, and closing.

mod active;
mod admit;
mod annotated;
mod cache;
mod choose;
mod close;
mod direct;
mod extras;
mod fields;
mod frame;
#[cfg(feature = "async")]
mod future;
mod job;
mod once;
mod rebuild;
mod scope;
mod scoped;
#[cfg(feature = "config")]
mod settings;
mod slots;
mod start;
mod trace;
mod typed;
#[cfg(feature = "async")]
mod typed_async;
mod waiters;
mod waits;
#[cfg(feature = "async")]
mod work;

pub(crate) use cache::Cache;
pub(crate) use extras::Extras;
pub use frame::Frame;
pub(crate) use once::{Once, Turn};
pub(crate) use rebuild::share_singletons;
pub(crate) use scope::{Given, Scope};
pub(crate) use trace::Trace;
