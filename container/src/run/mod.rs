//! A built container at work.
//!
//! # The life of a lookup
//!
//! 1. A public method makes a [`Frame`], which says where the lookup stands, and calls `lookup`.
//! 2. `lookup` finds the slate of the kind: from the plan of the registration that asks, or else by
//!    searching the scopes. It picks the winner and the decorators that apply.
//! 3. `construct` gets the object of each. For a scoped object or a singleton it asks the `cache`,
//!    which gives either the object or the claim to build it.
//! 4. The constructor gets a new frame, and fills each of its fields from step 2.
//!
//! An async lookup takes the same steps. Where `predict` says that step 4 may have to wait, it first
//! awaits the constructor's declared needs, and hands the results to the constructor.
//!
//! # Layout
//!
//! Each module imports only from those before it in this list: `nesting`, `maybe_ready`, `wakers`, `props`,
//! `hooks`, `cache`, `scope`, `walk`, `predict`, `lifecycle`, `construct`, `lookup`.
//!
//! # Locks
//!
//! No lock that anyone could wait for is held while user code runs, which includes drops and wakers.
//! Three such locks are taken under another. A `CurrentScope` is locked under its cache's lock. A shared
//! pending hook's count is locked under its cache's lock, or under the lock for releasing pending hooks.
//! A shared close's lock is taken under the lock in `hooks/hosting.rs`.

mod cache;
mod construct;
mod hooks;
mod lifecycle;
pub(crate) mod lookup;
#[cfg(feature = "async")]
mod maybe_ready;
mod nesting;
mod predict;
mod props;
mod scope;
mod wakers;
mod walk;

#[cfg(feature = "async")]
pub(crate) use cache::IfReserved;
pub(crate) use cache::{Cache, CurrentScope, LaterLookup, SlotAccess, SlotRequest};
#[cfg(feature = "async")]
pub(crate) use construct::BuildPoller;
pub use construct::{Frame, Resolver};
pub(crate) use lifecycle::*;
pub use props::{PropKey, Props};
pub use scope::Container;
pub(crate) use scope::{ChildInstance, Scope};
