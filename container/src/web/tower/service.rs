//! Opens the child, and puts it where services find it.

use std::fmt;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::request::Parts;
use http::{Extensions, Request, Response};
use http_body::Body;
use tower_layer::Layer;
use tower_service::Service;

use super::body::ResponseBody;
use super::future::{Answer, ResponseFuture};
use super::layer::{ContainerLayer, Options};
use super::rejection::Rejection;
use super::respond::{Asked, Exchange};
use crate::base::TypeKey;
use crate::web::child::OpenChild;
use crate::web::source::RequestContainer;
use crate::{BoxError, Builder, Container, Result, messages};

impl<S> Layer<S> for ContainerLayer {
    type Service = ContainerService<S>;

    fn layer(&self, inner: S) -> ContainerService<S> {
        ContainerService { inner, options: Arc::clone(&self.options) }
    }
}

/// The service that [`ContainerLayer`] makes. The inner one's response body must be `Unpin`, as
/// those of axum and tonic and all boxed ones are.
#[derive(Clone)]
pub struct ContainerService<S> {
    inner: S,
    options: Arc<Options>,
}

impl<S, In, Out> Service<Request<In>> for ContainerService<S>
where
    S: Service<Request<In>, Response = Response<Out>, Future: Send, Error: Send> + Clone + Send + 'static,
    In: Send + 'static,
    Out: Body<Data = Bytes, Error: Into<BoxError>> + Unpin + Send + 'static,
{
    type Response = Response<ResponseBody>;
    type Error = S::Error;
    type Future = ResponseFuture<S::Future, S::Error>;

    fn poll_ready(&mut self, task: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(task)
    }

    #[inline]
    fn call(&mut self, request: Request<In>) -> Self::Future {
        if !self.options.awaited.is_empty() {
            // It is this service that is ready, not its clone.
            let clone = self.clone();
            return ResponseFuture::boxed(std::mem::replace(self, clone).call_once_prepared(request));
        }
        let (mut parts, body) = request.into_parts();
        let asked = Asked::of(&parts);
        let child = self.options.prepare(&parts, self.options.source.parent(parts.extensions.get()));
        match self.options.open(&mut parts, child, asked) {
            Ok(exchange) => {
                ResponseFuture::handling(self.inner.call(Request::from_parts(parts, body)), exchange)
            }
            Err(rejection) => ResponseFuture::boxed(async move { Ok(rejection.answer(asked.is_grpc)) }),
        }
    }
}

impl<S> ContainerService<S> {
    async fn call_once_prepared<In, Out>(mut self, request: Request<In>) -> Answer<S::Error>
    where
        S: Service<Request<In>, Response = Response<Out>, Error: Send + 'static>,
        Out: Body<Data = Bytes, Error: Into<BoxError>> + Unpin + Send + 'static,
    {
        let (mut parts, body) = request.into_parts();
        let asked = Asked::of(&parts);
        let child = self.options.prepare_async(&mut parts).await;
        match child.and_then(|child| self.options.open(&mut parts, child, asked)) {
            Ok(exchange) => {
                ResponseFuture::handling(self.inner.call(Request::from_parts(parts, body)), exchange).await
            }
            Err(rejection) => Ok(rejection.answer(asked.is_grpc)),
        }
    }
}

impl Options {
    #[inline]
    fn prepare(&self, parts: &Parts, parent: Container) -> Builder {
        self.at_once.iter().fold(Builder::under(parent), |child, step| step(parts, child))
    }

    async fn prepare_async(&self, parts: &mut Parts) -> Result<Builder, Rejection> {
        let parent = self.source.parent(parts.extensions.get());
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
