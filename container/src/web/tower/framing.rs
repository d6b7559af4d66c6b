//! How hyper delimits a response.

use http::header::{CONTENT_LENGTH, TRAILER, TRANSFER_ENCODING};
use http::{HeaderValue, Method, Version, request, response};

use super::grpc;
use super::headers::has;
use crate::web::framing::{BodyFate, Framing, Length, declared_length};

/// What has to be remembered of a request to answer it.
#[derive(Clone, Copy)]
pub(super) struct Asked {
    pub(super) is_grpc: bool,
    is_head: bool,
    is_connect: bool,
    version: Version,
}

/// What is known of a body before the head leaves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// It has no frames at all.
    Empty,
    /// It is one chunk, which has been read.
    Exact(u64),
    /// It streams, and may not keep to the size that it gives.
    Claimed(u64),
    Unknown,
}

impl Asked {
    #[inline]
    pub(super) fn of(request: &request::Parts) -> Self {
        Self {
            is_grpc: request.method == Method::POST && grpc::is_grpc(&request.headers),
            is_head: request.method == Method::HEAD,
            is_connect: request.method == Method::CONNECT,
            version: request.version,
        }
    }

    #[inline]
    pub(super) fn is_http1(self) -> bool {
        self.version < Version::HTTP_2
    }

    /// Whether the client waits for a body after this head.
    pub(super) fn expects_body(self, head: &response::Parts) -> bool {
        !self.drops_body(head) && !matches!(head.status.as_u16(), 204 | 304)
    }

    fn drops_body(self, head: &response::Parts) -> bool {
        self.is_head || head.status.is_informational() || self.is_connect && head.status.is_success()
    }

    pub(super) fn framing(self, head: &response::Parts, extent: Extent) -> Framing {
        let is_http1 = self.is_http1();
        if !self.expects_body(head) {
            // Over HTTP/2, hyper sends the body of a 204 or a 304.
            let is_sent = !is_http1 && !self.drops_body(head);
            return Framing::HeadOnly(if is_sent { BodyFate::Sent } else { BodyFate::Dropped });
        }
        let size = match extent {
            // The server leaves out any `content-length` that the handler set.
            Extent::Empty if is_http1 => return Framing::HeadOnly(BodyFate::Dropped),
            Extent::Empty => Some(0),
            Extent::Exact(size) | Extent::Claimed(size) => Some(size),
            Extent::Unknown => None,
        };
        let heeded = if is_http1 && size.is_some() { 1 } else { usize::MAX };
        let values = head.headers.get_all(CONTENT_LENGTH).into_iter().take(heeded);
        let Ok(declared) = declared_length(values.map(HeaderValue::as_bytes)) else {
            return Framing::Contradictory;
        };
        let can_chunk = self.version == Version::HTTP_11 && head.version != Version::HTTP_10;
        if can_chunk && has(&head.headers, &TRANSFER_ENCODING) {
            return if declared.is_some() { Framing::Contradictory } else { Framing::Open };
        }
        // An HTTP/1 client stops reading at the declared length, and so overlooks any excess.
        let rejects_excess = !is_http1 && matches!(extent, Extent::Exact(_));
        match (declared, size) {
            (Some(declared), Some(size)) if declared > size || declared < size && rejects_excess => {
                Framing::Contradictory
            }
            (Some(0), _) | (None, Some(0)) if is_http1 => Framing::HeadOnly(BodyFate::Dropped),
            (Some(remaining), _) | (None, Some(remaining)) => {
                let has_trailers = has(&head.headers, &TRAILER);
                Framing::Length(Length { remaining, satisfies_client: is_http1, has_trailers })
            }
            (None, None) => Framing::Open,
        }
    }
}
