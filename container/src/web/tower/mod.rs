//! A child for each request, in any server built on tower and the `http` types, such as tonic.
//!
//! [`ContainerLayer`] opens the child and closes it with the request's outcome. A service finds it
//! with [`RequestContainer::of`].

mod body;
mod framing;
mod future;
mod grpc;
mod headers;
mod layer;
mod pick;
mod rejection;
mod respond;
mod service;

pub use self::body::ResponseBody;
pub use self::future::ResponseFuture;
pub use self::layer::{ContainerLayer, SendCall};
pub use self::pick::SendPick;
pub use self::rejection::Rejection;
pub use self::service::ContainerService;
pub use super::source::{ContainerSource, RequestContainer};
