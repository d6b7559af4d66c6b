//! Settings from the `config` crate: layered, read as types, and never shown.

mod deserialize;
mod diagnose;
mod located;
mod mismatch;
mod path;
mod store;
mod tree;

#[allow(unused_imports)]
pub(crate) use located::Located;
pub(crate) use store::{Check, Settings};
