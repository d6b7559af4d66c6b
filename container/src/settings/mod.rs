//! Reads settings from files and environment variables. See [`Sources`].
//!
//! [`Builder::config`](crate::Builder::config) takes the result, or any other `config::Config`.

mod access;
mod deserialize;
mod diagnose;
mod lints;
mod located;
mod merge;
mod mismatch;
mod path;
mod retry;
mod scalar;
mod sources;
mod spelling;
mod store;
mod tree;
mod wording;

pub(crate) use located::Located;
pub use sources::Sources;
pub(crate) use store::{Reader, Settings};
pub(crate) use wording::missing_setting;
