//! The wording of every error: what is wrong, where, and the fix. None shows a user's value.

mod closing;
mod inventory;
mod lifetimes;
mod lookalikes;
mod not_found;
mod props;
mod scans;
#[cfg(feature = "config")]
mod settings;
mod suppliers;
mod unregistered;
mod warnings;
#[cfg(any(feature = "tower", feature = "actix-web"))]
mod web;
mod wiring;

#[allow(unused_imports)]
pub(crate) use crate::base::{listing, near_misses};
pub(crate) use closing::*;
pub(crate) use lifetimes::*;
pub(crate) use not_found::{not_found, nothing_provides};
pub(crate) use props::*;
pub(crate) use scans::*;
#[cfg(feature = "config")]
pub(crate) use settings::*;
pub(crate) use suppliers::*;
pub(crate) use warnings::*;
#[cfg(any(feature = "tower", feature = "actix-web"))]
pub(crate) use web::*;
pub(crate) use wiring::*;
