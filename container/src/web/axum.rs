//! Instances in axum handlers: [`ContainerLayer`] opens a child for each request, and [`Inject`]
//! takes from it.
//!
//! ```
//! use container::axum::{ContainerLayer, Inject};
//! use container::{Container, injectable};
//!
//! #[injectable(singleton)]
//! struct Greeting(#[inject(default = "Hello")] String);
//!
//! async fn greet(Inject(greeting): Inject<Greeting>) -> String {
//!     greeting.0.clone()
//! }
//!
//! // Then: `Router::new().route("/", get(greet)).layer(layer)`.
//! let layer = ContainerLayer::new(Container::builder().register::<Greeting>().build()?);
//! # Ok::<(), container::Error>(())
//! ```
//!
//! A handler may return a [`container::Result`](crate::Result). Its error is logged in full and
//! answered with a bare 500.

use axum_core::body::Body;
use axum_core::extract::{FromRequestParts, OptionalFromRequestParts};
use axum_core::response::{IntoResponse, Response};
use http::request::Parts;

pub use super::inject::{Inject, InjectAll};
#[doc(inline)]
pub use super::tower::{ContainerLayer, ContainerSource, Rejection, RequestContainer};
use crate::{Error, Result};

impl<K: ?Sized + Send + Sync + 'static, S: Sync> FromRequestParts<S> for Inject<K> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        RequestContainer::wanted_by::<Self>(&parts.extensions)?.get_async().await.map(Self)
    }
}

impl<K: ?Sized + Send + Sync + 'static, S: Sync> OptionalFromRequestParts<S> for Inject<K> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Option<Self>> {
        Ok(RequestContainer::wanted_by::<Self>(&parts.extensions)?.get_optional_async().await?.map(Self))
    }
}

impl<K: ?Sized + Send + Sync + 'static, S: Sync> FromRequestParts<S> for InjectAll<K> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        RequestContainer::wanted_by::<Self>(&parts.extensions)?.get_all_async().await.map(Self)
    }
}

impl<S: Sync> FromRequestParts<S> for RequestContainer {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        Self::of(&parts.extensions).cloned()
    }
}

/// Logs the error in full, and answers with a bare 500.
impl IntoResponse for Error {
    fn into_response(self) -> Response {
        Rejection::from(self).into_response()
    }
}

impl IntoResponse for Rejection {
    fn into_response(self) -> Response {
        self.answer(false).map(Body::new)
    }
}
