//! The wording of every error: what is wrong, where, and the fix. None shows a user's value.

mod closing;
mod inventory;
mod lifetimes;
mod lookalikes;
mod not_found;
mod props;
mod scans;
mod suppliers;
mod unregistered;
mod warnings;
#[cfg(any(feature = "tower", feature = "actix-web"))]
mod web;
mod wiring;

pub(crate) use closing::*;
pub(crate) use lifetimes::*;
pub(crate) use not_found::{not_found, nothing_provides};
pub(crate) use props::*;
pub(crate) use scans::*;
pub(crate) use suppliers::*;
pub(crate) use warnings::*;
#[cfg(any(feature = "tower", feature = "actix-web"))]
pub(crate) use web::*;
pub(crate) use wiring::*;
