//! Settings from the `config` crate: layered, read as types, and never shown.

mod deserialize;
mod diagnose;
mod mismatch;
mod path;
mod store;
mod tree;

pub(crate) use store::{Check, Settings};
