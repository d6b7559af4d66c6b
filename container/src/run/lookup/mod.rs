//! From a kind and a name to objects: finding the slate, picking the winner, and applying decorators.
//!
//! `typed.rs` and `fields.rs` are the ways in, and `find.rs` does the work with the types erased. It has
//! `choose.rs` pick the winner, and `winner.rs` get the winner's object and each wrapper from `construct`.
//! `typed_async.rs` and `find_async.rs` are the async twins of `typed.rs` and `find.rs`.

mod choose;
mod fields;
mod find;
#[cfg(feature = "async")]
mod find_async;
#[cfg(feature = "async")]
mod only_async_dependency;
#[cfg(feature = "config")]
mod settings;
mod start;
mod suppliers;
mod typed;
#[cfg(feature = "async")]
mod typed_async;
mod winner;

pub(crate) use choose::Chooser;
pub(crate) use find::not_found;
#[cfg(feature = "config")]
pub(crate) use settings::{param, with_located};
pub(crate) use start::start;
#[cfg(feature = "async")]
pub(crate) use start::start_async;
pub(crate) use suppliers::*;
pub(crate) use typed::*;
#[cfg(feature = "async")]
pub(crate) use typed_async::*;
