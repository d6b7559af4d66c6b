//! Instances in actix-web handlers: [`ContainerLayer`] opens a child for each request, and
//! [`Inject`] takes from it.
//!
//! A handler may return a [`container::Result`](crate::Result). Its error is logged in full and
//! answered with a bare 500.

mod body;
mod extract;
mod framing;
mod layer;
mod respond;
mod service;

pub use self::layer::ContainerLayer;
pub use self::service::ContainerService;
pub use super::inject::{Inject, InjectAll};
pub use super::source::{ContainerSource, RequestContainer};

type LocalFuture<'a, T> = std::pin::Pin<Box<dyn Future<Output = actix_web::Result<T>> + 'a>>;
