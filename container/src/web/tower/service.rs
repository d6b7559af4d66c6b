//! Opens the child, and puts it where services find it.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::request::Parts;
use http::{Extensions, Request, Response};
use http_body::Body;
use tower_layer::Layer;
use tower_service::Service;

use super::body::ResponseBody;
use super::layer::{ContainerLayer, Options};
use super::rejection::Rejection;
use super::respond::{Asked, Exchange};
use crate::base::TypeKey;
use crate::web::child::OpenChild;
use crate::web::source::RequestContainer;
use crate::{BoxError, BoxFuture, Builder, Container, Result, messages};

impl<S> Layer<S> for ContainerLayer {
    type Service = ContainerService<S>;

    fn layer(&self, inner: S) -> ContainerService<S> {
        ContainerService { inner, options: Arc::clone(&self.options) }
    }
}

/// The service that [`ContainerLayer`] makes.
#[derive(Clone)]
pub struct ContainerService<S> {
    inner: S,
    options: Arc<Options>,
}

impl<S, In, Out> Service<Request<In>> for ContainerService<S>
where
    S: Service<Request<In>, Response = Response<Out>, Future: Send, Error: Send> + Clone + Send + 'static,
    In: Send + 'static,
    Out: Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Response = Response<ResponseBody>;
    type Error = S::Error;
    type Future = ResponseFuture<S::Error>;

    fn poll_ready(&mut self, task: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(task)
    }

    fn call(&mut self, request: Request<In>) -> Self::Future {
        let (mut parts, body) = request.into_parts();
        let asked = Asked::of(&parts);
        let parent = self.options.source.parent(parts.extensions.get());

        if self.options.awaited.is_empty() {
            let child = self.options.prepare(&parts, parent);
            return ResponseFuture(match self.options.open(&mut parts, child, asked) {
                Ok(exchange) => {
                    Box::pin(Exchange::finish(self.inner.call(Request::from_parts(parts, body)), exchange))
                }
                Err(rejection) => Box::pin(async move { Ok(rejection.answer(asked.is_grpc)) }),
            });
        }

        // It is this service that is ready, not its clone.
        let clone = self.clone();
        let Self { mut inner, options } = std::mem::replace(self, clone);
        ResponseFuture(Box::pin(async move {
            let child = options.prepare_async(&mut parts, parent).await;
            match child.and_then(|child| options.open(&mut parts, child, asked)) {
                Ok(exchange) => {
                    Exchange::finish(inner.call(Request::from_parts(parts, body)), exchange).await
                }
                Err(rejection) => Ok(rejection.answer(asked.is_grpc)),
            }
        }))
    }
}

impl Options {
    #[inline]
    fn prepare(&self, parts: &Parts, parent: Container) -> Builder {
        self.at_once.iter().fold(Builder::new(Some(parent)), |child, step| step(parts, child))
    }

    async fn prepare_async(&self, parts: &mut Parts, parent: Container) -> Result<Builder, Rejection> {
        let mut child = self.prepare(parts, parent.clone());
        for step in &self.awaited {
            child = step(parts, &parent, child).await?;
        }
        Ok(child)
    }

    #[inline]
    fn open(&self, parts: &mut Parts, child: Builder, asked: Asked) -> Result<Exchange, Rejection> {
        let child = child.build()?;
        parts.extensions.insert(self.source.handle(&child));
        Ok(Exchange { child: OpenChild::new(child), asked, overrule: self.overrule.clone() })
    }
}

impl RequestContainer {
    /// The container in a request's extensions, as in `RequestContainer::of(request.extensions())`.
    ///
    /// # Errors
    /// [`OutsideScope`](crate::ErrorKind::OutsideScope) if the request has not passed the layer.
    pub fn of(extensions: &Extensions) -> Result<&Self> {
        Self::wanted_by::<Self>(extensions)
    }

    #[inline]
    pub(in crate::web) fn wanted_by<Extractor: 'static>(extensions: &Extensions) -> Result<&Self> {
        extensions.get().ok_or_else(|| messages::layer_missing(TypeKey::of::<Extractor>()))
    }
}

impl<S: fmt::Debug> fmt::Debug for ContainerService<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ContainerService").field("inner", &self.inner).finish_non_exhaustive()
    }
}

/// The future of a [`ContainerService`]. Dropping it closes the child with
/// [`Dropped`](crate::Outcome::Dropped).
#[must_use = "a future does nothing until it is awaited"]
pub struct ResponseFuture<E>(BoxFuture<'static, Result<Response<ResponseBody>, E>>);

impl<E> Future for ResponseFuture<E> {
    type Output = Result<Response<ResponseBody>, E>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_mut().poll(task)
    }
}

impl<E> fmt::Debug for ResponseFuture<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseFuture").finish_non_exhaustive()
    }
}
