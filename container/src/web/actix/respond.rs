//! Decides when the child closes: before the response leaves, or when its body ends.

use std::future::poll_fn;
use std::task::Poll;

use actix_web::body::{BodySize, BoxBody, MessageBody};
use actix_web::dev::ResponseHead;
use actix_web::error::{ErrorInternalServerError, InternalError};
use actix_web::http::StatusCode;
use actix_web::{Error, HttpMessage, HttpRequest, HttpResponse};
use bytes::Bytes;

use super::body::{Copied, StreamedBody};
use super::extract::LookupFailed;
use super::framing::{framing, is_http1, is_tunnel};
use super::layer::ContainerLayer;
use crate::base::report;
use crate::web::child::OpenChild;
use crate::web::framing::{BodyFate, Framing};
use crate::web::stream::read_at_once;
use crate::web::verdict::{Verdict, is_failure};
use crate::{Outcome, messages};

impl ContainerLayer {
    pub(super) async fn finish(
        &self,
        request: &HttpRequest,
        mut response: HttpResponse,
        child: OpenChild,
    ) -> HttpResponse {
        let lookup_failed = request.extensions_mut().remove::<LookupFailed>().is_some();
        if lookup_failed && response.status() != StatusCode::INTERNAL_SERVER_ERROR {
            response = internal_error();
        }
        let verdict = self.judge(response.head(), is_http1(request));
        if is_tunnel(request, response.status()) {
            return release(response, child, verdict).await;
        }
        let (head, body) = response.into_parts();
        let size = body.size();
        let body = match body.try_into_bytes() {
            Ok(bytes) if size == bytes.size() || size.is_eof() => {
                return release(head.set_body(Copied::boxed(size, bytes)), child, verdict).await;
            }
            Ok(bytes) => Copied::boxed(size, bytes),
            Err(body) => body,
        };
        let length = match framing(request, head.head(), size) {
            Framing::Length(length) => Some(length),
            // The hooks must run before the head leaves, and the body may hold a lock that they need.
            Framing::HeadOnly(fate) if fate != BodyFate::Dropped || child.has_hooks() => {
                return release(head.set_body(copy(body, fate).await), child, verdict).await;
            }
            Framing::Contradictory if verdict.vouches && child.has_hooks() => {
                drop(body);
                report(&messages::head_contradicts_body());
                return release(internal_error(), child, Verdict::BROKEN).await;
            }
            Framing::Open | Framing::HeadOnly(_) | Framing::Contradictory => None,
        };
        head.set_body(StreamedBody::boxed(body, length, child, verdict))
    }

    /// actix-web answers an error with a response, which may be a redirect or even a success.
    pub(super) async fn finish_error(&self, mut error: Error, child: OpenChild) -> Error {
        if is_failure(error.as_response_error().status_code().as_u16(), true) {
            child.close(Outcome::Failure).await;
            return error;
        }
        let mut outcome = Outcome::Success;
        if self.overrule.is_some() {
            // Some errors give their response only once, so it travels on in a new error.
            let response = error.error_response();
            outcome = self.judge(response.head(), true).outcome;
            error = InternalError::from_response(error, response).into();
        }
        if child.close(outcome).await { error } else { ErrorInternalServerError("") }
    }

    fn judge(&self, head: &ResponseHead, is_http1: bool) -> Verdict {
        Verdict::new(is_failure(head.status.as_u16(), is_http1), |usual| {
            self.overrule.as_ref().map_or(usual, |overrule| overrule(head, usual))
        })
    }
}

/// Closes the child before a response leaves whose body needs nothing more from it.
async fn release(response: HttpResponse, child: OpenChild, verdict: Verdict) -> HttpResponse {
    let succeeded = child.close(verdict.outcome).await;
    if !succeeded && verdict.vouches { internal_error() } else { response }
}

/// What stands for the body of a response that ends with its head.
async fn copy(body: BoxBody, fate: BodyFate) -> BoxBody {
    let size = body.size();
    // Reading a stream of unknown size may consume something, such as a queue.
    let mut readable = Some(body).filter(|_| fate == BodyFate::Sent || matches!(size, BodySize::Sized(1..)));
    match poll_fn(|cx| Poll::Ready(readable.take().and_then(|body| read_at_once(body, None, cx)))).await {
        Some((data, _)) => Copied::boxed(size, data),
        // If it is sent, it must say that it is empty, or the server would promise its size.
        None => Copied::boxed(if fate == BodyFate::Sent { BodySize::None } else { size }, Bytes::new()),
    }
}

fn internal_error() -> HttpResponse {
    HttpResponse::new(StatusCode::INTERNAL_SERVER_ERROR)
}
