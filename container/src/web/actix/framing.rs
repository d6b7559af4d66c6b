//! How actix-http delimits a response.

use actix_web::HttpRequest;
use actix_web::body::BodySize;
use actix_web::dev::ResponseHead;
use actix_web::http::header::{CONTENT_LENGTH, HeaderValue};
use actix_web::http::{Method, StatusCode, Version};

use crate::web::framing::{BodyFate, Framing, Length, declared_length};

pub(super) fn is_http1(request: &HttpRequest) -> bool {
    request.version() < Version::HTTP_2
}

/// Whether the body carries another protocol, and is no part of the answer.
pub(super) fn is_tunnel(request: &HttpRequest, status: StatusCode) -> bool {
    status == StatusCode::SWITCHING_PROTOCOLS || request.method() == Method::CONNECT && status.is_success()
}

pub(super) fn framing(request: &HttpRequest, head: &ResponseHead, size: BodySize) -> Framing {
    let is_http1 = is_http1(request);
    if size.is_eof() || !is_http1 && head.status == StatusCode::NO_CONTENT {
        return Framing::HeadOnly(BodyFate::Dropped);
    }
    if request.method() == Method::HEAD {
        return Framing::HeadOnly(if is_http1 { BodyFate::Discarded } else { BodyFate::Dropped });
    }
    if matches!(head.status.as_u16(), 100..200 | 204 | 304) {
        return Framing::HeadOnly(BodyFate::Sent);
    }
    // The handler's `content-length` is sent only for a stream, and only if that is not chunked.
    let declared = match size {
        BodySize::Sized(size) => Ok(Some(size)),
        _ if is_http1 && head.chunked() => Ok(None),
        _ => declared_length(head.headers.get_all(CONTENT_LENGTH).map(HeaderValue::as_bytes)),
    };
    match declared {
        Ok(None) => Framing::Open,
        Ok(Some(0)) if is_http1 => Framing::HeadOnly(BodyFate::Dropped),
        Ok(Some(remaining)) => {
            Framing::Length(Length { remaining, satisfies_client: is_http1, has_trailers: false })
        }
        Err(_) => Framing::Contradictory,
    }
}
