//! The wording of every error: what is wrong, where, and the fix. None shows a user's value.

mod closing;
mod lifetimes;
mod not_found;
mod props;
mod scans;
#[cfg(feature = "config")]
mod settings;
mod similar;
mod wiring;

pub(crate) use closing::*;
pub(crate) use lifetimes::*;
pub(crate) use not_found::not_found;
pub(crate) use props::*;
pub(crate) use scans::*;
#[cfg(feature = "config")]
pub(crate) use settings::*;
pub(crate) use wiring::*;
