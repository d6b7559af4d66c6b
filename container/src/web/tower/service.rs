//! Opens the child, and puts it where services find it.

use std::fmt;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::request::Parts;
use http::{Extensions, Request, Response, StatusCode};
use http_body::Body;
use tower_layer::Layer;
use tower_service::Service;

use super::body::ResponseBody;
use super::framing::Asked;
use super::future::{Answer, ResponseFuture};
use super::layer::{ContainerLayer, Options};
use super::pick::Pick;
use super::rejection::Rejection;
use super::respond::Exchange;
use crate::base::TypeKey;
use crate::web::child::OpenChild;
use crate::web::parent::Parent;
use crate::web::source::RequestContainer;
use crate::{BoxError, Builder, Result, messages};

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

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    #[inline]
    fn call(&mut self, request: Request<In>) -> Self::Future {
        if self.options.awaits() {
            // It is this service that is ready, not its clone.
            let clone = self.clone();
            return ResponseFuture::boxed(std::mem::replace(self, clone).call_once_prepared(request));
        }
        let (mut parts, body) = request.into_parts();
        let asked = Asked::of(&parts);
        match self.options.open(&mut parts, asked) {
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
        match self.options.open_async(&mut parts, asked).await {
            Ok(exchange) => {
                ResponseFuture::handling(self.inner.call(Request::from_parts(parts, body)), exchange).await
            }
            Err(rejection) => Ok(rejection.answer(asked.is_grpc)),
        }
    }
}

impl Options {
    #[inline]
    fn awaits(&self) -> bool {
        !self.awaited.is_empty() || matches!(self.pick, Some(Pick::Awaited(_)))
    }

    #[inline]
    fn open(&self, parts: &mut Parts, asked: Asked) -> Result<Exchange, Rejection> {
        let usual = self.usual_parent(parts)?;
        let (outer_layers, child) = match &self.pick {
            Some(Pick::AtOnce(pick)) => {
                let picked = pick(parts, usual.lasting())?;
                let (parent, child) = usual.give_way_to(picked);
                (parent.outer_layers, child)
            }
            _ => (usual.outer_layers, Builder::under(usual.container)),
        };
        let child = self.prepare(parts, child);
        self.attach(parts, child, outer_layers, asked)
    }

    async fn open_async(&self, parts: &mut Parts, asked: Asked) -> Result<Exchange, Rejection> {
        let usual = self.usual_parent(parts)?;
        let picked = match &self.pick {
            None => usual.lasting().clone(),
            Some(Pick::AtOnce(pick)) => pick(parts, usual.lasting())?,
            Some(Pick::Awaited(pick)) => pick(parts, usual.lasting()).await?,
        };
        let (parent, child) = usual.give_way_to(picked);
        let mut child = self.prepare(parts, child);
        for step in &self.awaited {
            child = step(parts, &parent.container, child).await?;
        }
        self.attach(parts, child, parent.outer_layers, asked)
    }

    #[inline]
    fn usual_parent(&self, parts: &Parts) -> Result<Parent, Rejection> {
        self.source.parent(parts.extensions.get()).ok_or_else(|| StatusCode::SERVICE_UNAVAILABLE.into())
    }

    #[inline]
    fn prepare(&self, parts: &Parts, child: Builder) -> Builder {
        self.at_once.iter().fold(child, |child, step| step(parts, child))
    }

    #[inline]
    fn attach(
        &self,
        parts: &mut Parts,
        child: Builder,
        outer_layers: usize,
        asked: Asked,
    ) -> Result<Exchange, Rejection> {
        let child = child.build()?;
        parts.extensions.insert(self.source.handle(&child, outer_layers));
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
