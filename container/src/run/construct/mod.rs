//! Gets the object of one registration, from a cache or by calling its constructor.
//!
//! Three paths lead to a constructor:
//!
//! - `sync.rs` calls it through the recipe, and gets an object whose type is erased.
//! - `typed.rs` calls the constructor of a known type directly, for `inject` and for a field that
//!   names an annotated transient.
//! - `awaited.rs` polls it in an async lookup.
//!
//! All three pass the checks in `guards.rs`. The first and the last share the steps in `job.rs`, which
//! the second does not need, since it caches nothing.

mod args;
#[cfg(feature = "async")]
mod awaited;
mod frame;
mod guards;
mod job;
mod resolver;
mod sync;
mod typed;

pub(super) use args::{Args, PassedProps, Prepared};
#[cfg(feature = "async")]
pub(super) use args::{Member, Members};
#[cfg(feature = "async")]
pub(crate) use awaited::Driver;
#[cfg(feature = "async")]
pub(super) use awaited::{Preparing, obtain_async};
pub use frame::Frame;
pub(super) use frame::{Dependent, spans_are_wanted};
pub(super) use guards::admit_predicate;
#[cfg(feature = "async")]
pub(super) use guards::{admit_injection, is_shallow};
pub(super) use job::Job;
pub use resolver::Resolver;
pub(super) use sync::{build_node, obtain, obtain_node};
pub(super) use typed::{construct_field, inject};
