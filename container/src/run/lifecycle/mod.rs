//! What happens to a container's objects when it is rebuilt, closed or dropped.

mod close;
#[cfg(feature = "async")]
mod close_async;
mod order;
mod rebuild;
#[cfg(any(feature = "tower", feature = "actix-web"))]
mod request;
#[cfg(feature = "host")]
mod stop_order;
#[cfg(feature = "host")]
mod supervise;
mod uses;

#[cfg(feature = "host")]
pub(crate) use super::hooks::{Executor, Hosting};
pub(crate) use close::*;
#[cfg(feature = "async")]
pub(crate) use close_async::*;
pub(crate) use rebuild::{repoint_per_child_fields, share_unchanged_singletons};
#[cfg(any(feature = "tower", feature = "actix-web"))]
pub(crate) use request::*;
#[cfg(feature = "host")]
pub(crate) use stop_order::StopOrder;
#[cfg(feature = "host")]
pub(crate) use supervise::{
    Extent, close_with_singleton_scopes, finish_background, take_panicked, unfinished,
};
