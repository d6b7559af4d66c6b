//! What happens to a container's objects when it is rebuilt, closed or dropped.

mod close;
#[cfg(feature = "async")]
mod close_async;
mod order;
mod rebuild;

pub(crate) use close::*;
#[cfg(feature = "async")]
pub(crate) use close_async::*;
pub(crate) use rebuild::{become_current, succeed};
