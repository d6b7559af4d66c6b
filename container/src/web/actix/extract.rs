//! The extractors, and the answer to a failed lookup.

use std::future::{Ready, ready};

use actix_web::dev::Payload;
use actix_web::error::ErrorInternalServerError;
use actix_web::{FromRequest, HttpMessage, HttpRequest, HttpResponse, ResponseError};

use super::LocalFuture;
use crate::base::TypeKey;
use crate::base::report;
use crate::web::inject::{Inject, InjectAll};
use crate::web::source::RequestContainer;
use crate::{Error, Result, messages};

/// Tells the layer to answer 500, since actix-web's `Option` extractor turns any error into `None`.
pub(super) struct LookupFailed;

impl<K: ?Sized + Send + Sync + 'static> FromRequest for Inject<K> {
    type Error = actix_web::Error;
    type Future = LocalFuture<'static, Self>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        extract(request, async |container| container.get_async().await.map(Self))
    }
}

impl<K: ?Sized + Send + Sync + 'static> FromRequest for InjectAll<K> {
    type Error = actix_web::Error;
    type Future = LocalFuture<'static, Self>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        extract(request, async |container| container.get_all_async().await.map(Self))
    }
}

impl FromRequest for RequestContainer {
    type Error = actix_web::Error;
    type Future = Ready<actix_web::Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(container_for::<Self>(request).map_err(Into::into))
    }
}

/// Logs the error in full, and answers with a bare 500.
impl ResponseError for Error {
    fn error_response(&self) -> HttpResponse {
        report(self);
        HttpResponse::new(self.status_code())
    }
}

fn container_for<Extractor: 'static>(request: &HttpRequest) -> Result<RequestContainer> {
    request.extensions().get().cloned().ok_or_else(|| messages::layer_missing(TypeKey::of::<Extractor>()))
}

fn extract<T: 'static>(
    request: &HttpRequest,
    lookup: impl AsyncFnOnce(RequestContainer) -> Result<T> + 'static,
) -> LocalFuture<'static, T> {
    let request = request.clone();
    Box::pin(async move {
        let found = async { lookup(container_for::<T>(&request)?).await };
        found.await.map_err(|error| reject(&request, error))
    })
}

#[cold]
fn reject(request: &HttpRequest, error: Error) -> actix_web::Error {
    // No match is a failure only if it becomes the response, and is logged then.
    if error.is_absent() {
        return error.into();
    }
    report(&error);
    request.extensions_mut().insert(LookupFailed);
    ErrorInternalServerError("")
}
