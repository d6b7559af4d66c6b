//! Opens the child, and decides when it closes: before the response leaves, or when its body ends.

use std::fmt;
use std::future::{Ready, ready};
use std::rc::Rc;

use actix_web::body::{BodySize, BoxBody, MessageBody};
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform, forward_ready};
use actix_web::http::header::CONTENT_LENGTH;
use actix_web::http::{Method, StatusCode, Version};
use actix_web::{Error, HttpMessage, HttpRequest, HttpResponse};

use super::LocalFuture;
use super::body::{StreamedBody, Unsent};
use super::extract::LookupFailed;
use super::layer::{ContainerLayer, Step};
use crate::web::child::OpenChild;
use crate::web::source::RequestContainer;
use crate::web::verdict::{Verdict, ends_with_head};
use crate::{Container, Outcome};

impl<S, B> Transform<S, ServiceRequest> for ContainerLayer
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error> + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = Error;
    type Transform = ContainerService<S>;
    type InitError = ();
    type Future = Ready<Result<ContainerService<S>, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        let inner = Rc::new(inner);
        ready(Ok(ContainerService { inner, layer: Rc::new(self.clone()) }))
    }
}

/// The service that [`ContainerLayer`] makes.
pub struct ContainerService<S> {
    inner: Rc<S>,
    layer: Rc<ContainerLayer>,
}

impl<S, B> Service<ServiceRequest> for ContainerService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error> + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = Error;
    type Future = LocalFuture<'static, ServiceResponse>;

    forward_ready!(inner);

    fn call(&self, mut request: ServiceRequest) -> Self::Future {
        let (inner, layer) = (Rc::clone(&self.inner), Rc::clone(&self.layer));
        Box::pin(async move {
            let child = match layer.open(&mut request).await {
                Ok(child) => child,
                Err(error) => return Ok(request.error_response(error)),
            };
            let outer = request.extensions_mut().insert(layer.source.handle(&child));
            let child = OpenChild::new(child);
            match inner.call(request).await {
                Ok(response) => {
                    let (request, response) = response.map_into_boxed_body().into_parts();
                    // Middleware between two layers shares these extensions, and has yet to finish.
                    if let Some(outer) = outer {
                        request.extensions_mut().insert(outer);
                    }
                    let response = layer.finish(&request, response, child).await;
                    Ok(ServiceResponse::new(request, response))
                }
                Err(error) => {
                    child.close(Outcome::Failure).await;
                    Err(error)
                }
            }
        })
    }
}

impl ContainerLayer {
    async fn open(&self, request: &mut ServiceRequest) -> Result<Container, Error> {
        let parent = self.source.parent(request.extensions().get::<RequestContainer>());
        let mut child = parent.child();
        for step in &self.steps {
            child = match step {
                Step::AtOnce(step) => step(request, child),
                Step::Awaited(step) => step(request, &parent, child).await?,
            };
        }
        Ok(child.build()?)
    }

    async fn finish(
        &self,
        request: &HttpRequest,
        mut response: HttpResponse,
        child: OpenChild,
    ) -> HttpResponse {
        let lookup_failed = request.extensions_mut().remove::<LookupFailed>().is_some();
        if lookup_failed && response.status() != StatusCode::INTERNAL_SERVER_ERROR {
            response = HttpResponse::new(StatusCode::INTERNAL_SERVER_ERROR);
        }
        let status = response.status().as_u16();
        let verdict = Verdict::new(status, false, |usual| {
            self.overrule.as_ref().map_or(usual, |overrule| overrule(response.head(), usual))
        });

        let (head, body) = response.into_parts();
        let length = declared_length(request, &head, &body);
        let body = if head.status() == StatusCode::SWITCHING_PROTOCOLS {
            // The body carries the new protocol.
            body
        } else if request.method() == Method::HEAD || length == Some(0) {
            // The head is the whole answer, though actix-web would go on to read the body.
            Unsent::in_place_of(body)
        } else if ends_with_head(status) {
            drop(body);
            BoxBody::new(actix_web::body::None::new())
        } else {
            match body.try_into_bytes() {
                Ok(bytes) => BoxBody::new(bytes),
                Err(body) => return head.set_body(StreamedBody::boxed(body, length, child, verdict)),
            }
        };
        if !child.close(verdict.outcome).await && verdict.vouches {
            return HttpResponse::new(StatusCode::INTERNAL_SERVER_ERROR);
        }
        head.set_body(body)
    }
}

/// The length that the client will be told. The header of a chunked stream is not sent.
fn declared_length(request: &HttpRequest, head: &HttpResponse<()>, body: &BoxBody) -> Option<u64> {
    match body.size() {
        BodySize::Sized(size) => Some(size),
        BodySize::None => Some(0),
        BodySize::Stream if head.head().chunked() && request.version() < Version::HTTP_2 => None,
        BodySize::Stream => head.headers().get(CONTENT_LENGTH)?.to_str().ok()?.parse().ok(),
    }
}

impl<S> fmt::Debug for ContainerService<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ContainerService").field("layer", &self.layer).finish_non_exhaustive()
    }
}
