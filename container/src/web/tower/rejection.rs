//! The answers that the layer gives in place of a handler.

use std::fmt;

use bytes::Bytes;
use http::{Response, StatusCode};
use http_body::Body;

use super::body::ResponseBody;
use super::grpc;
use crate::base::report;
use crate::{BoxError, Error};

/// An answer in place of the handler's. `?` makes one from any of these:
///
/// | From | The client gets |
/// |---|---|
/// | `StatusCode` | That status, with no body. |
/// | `Response` | That response: a page, a redirect, or tonic's `Status::into_http()`. |
/// | [`Error`] | A bare 500, or gRPC's `INTERNAL`. The error is logged. [`Error::other`] wraps any other. |
pub struct Rejection(Reason);

enum Reason {
    Failed(Error),
    Refused(Box<Response<ResponseBody>>),
}

impl Rejection {
    pub(in crate::web) fn answer(self, is_grpc: bool) -> Response<ResponseBody> {
        match self.0 {
            Reason::Refused(response) => *response,
            Reason::Failed(error) => {
                report(&error);
                internal_error(is_grpc)
            }
        }
    }
}

/// A response that says that the server failed, and nothing else.
#[cold]
pub(super) fn internal_error(is_grpc: bool) -> Response<ResponseBody> {
    let mut response = Response::default();
    if is_grpc {
        *response.headers_mut() = grpc::internal_error_head();
    } else {
        *response.status_mut() = StatusCode::INTERNAL_SERVER_ERROR;
    }
    response
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        Self(Reason::Failed(error))
    }
}

impl From<StatusCode> for Rejection {
    fn from(status: StatusCode) -> Self {
        let mut response = Response::default();
        *response.status_mut() = status;
        Self(Reason::Refused(Box::new(response)))
    }
}

impl<B> From<Response<B>> for Rejection
where
    B: Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    fn from(response: Response<B>) -> Self {
        Self(Reason::Refused(Box::new(response.map(ResponseBody::untouched))))
    }
}

impl fmt::Debug for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Reason::Failed(error) => f.debug_tuple("Rejection").field(error).finish(),
            Reason::Refused(response) => f.debug_tuple("Rejection").field(&response.status()).finish(),
        }
    }
}
