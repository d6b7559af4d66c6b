//! Gets the object of one registration, from a cache or by calling its constructor.
//!
//! Three paths lead to a constructor:
//!
//! - `sync.rs` calls it through the recipe, and gets an object whose type is erased.
//! - `known_type.rs` calls the constructor of a known type directly, for `inject` and for a field that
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
mod known_type;
mod resolver;
mod sync;

pub(super) use args::{Args, AwaitedResults, PassedProps};
#[cfg(feature = "async")]
pub(super) use args::{Member, Members};
#[cfg(feature = "async")]
pub(crate) use awaited::BuildPoller;
#[cfg(feature = "async")]
pub(super) use awaited::{AwaitingNeeds, get_or_build_async};
pub use frame::Frame;
pub(super) use frame::{Dependent, spans_are_wanted};
pub(super) use guards::check_before_predicate;
#[cfg(feature = "async")]
pub(super) use guards::{check_before_inject, is_shallow};
pub(super) use job::Job;
pub(super) use known_type::{construct_field, inject};
pub use resolver::Resolver;
pub(super) use sync::{build_node, get_or_build, get_or_build_node};
