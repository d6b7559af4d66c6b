//! Opens the child, and puts it where extractors find it.

use std::fmt;
use std::future::{Ready, ready};
use std::rc::Rc;

use actix_web::body::MessageBody;
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform, forward_ready};
use actix_web::error::ErrorServiceUnavailable;
use actix_web::{Error, HttpMessage};

use super::LocalFuture;
use super::layer::{ContainerLayer, Pick, Step};
use crate::web::child::OpenChild;
use crate::web::source::RequestContainer;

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
            let (child, handle) = match layer.open(&mut request).await {
                Ok(opened) => opened,
                Err(error) => return Ok(request.error_response(error)),
            };
            let outer = request.extensions_mut().insert(handle);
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
                Err(error) => Err(layer.finish_error(error, child).await),
            }
        })
    }
}

impl ContainerLayer {
    async fn open(&self, request: &mut ServiceRequest) -> Result<(OpenChild, RequestContainer), Error> {
        let usual =
            self.source.parent(request.extensions().get()).ok_or_else(|| ErrorServiceUnavailable(""))?;
        let picked = match &self.pick {
            None => usual.lasting().clone(),
            Some(Pick::AtOnce(pick)) => pick(request, usual.lasting())?,
            Some(Pick::Awaited(pick)) => pick(request, usual.lasting()).await?,
        };
        let (parent, mut child) = usual.give_way_to(picked);
        for step in &self.steps {
            child = match step {
                Step::AtOnce(step) => step(request, child),
                Step::Awaited(step) => step(request, &parent.container, child).await?,
            };
        }
        let child = child.build()?;
        let handle = self.source.handle(&child, parent.outer_layers);
        Ok((OpenChild::new(child), handle))
    }
}

impl<S> fmt::Debug for ContainerService<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ContainerService").field("layer", &self.layer).finish_non_exhaustive()
    }
}
