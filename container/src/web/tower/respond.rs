//! Decides when the child closes: before the response leaves, or when its body ends.

use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::header::CONTENT_LENGTH;
use http::{Method, Response, Version, request, response};
use http_body::Body;
use http_body_util::combinators::UnsyncBoxBody;

use super::body::{Content, Frames, ResponseBody, erase};
use super::grpc;
use super::layer::Overrule;
use super::rejection::internal_error;
use crate::web::child::OpenChild;
use crate::web::stream::{Chunks, Length, Piece, Streamed};
use crate::web::verdict::{Verdict, ends_with_head};
use crate::{BoxError, Outcome};

/// What has to be remembered of a request to answer it.
#[derive(Clone, Copy)]
pub(super) struct Asked {
    pub(super) is_grpc: bool,
    is_head: bool,
    is_connect: bool,
    is_http1: bool,
}

impl Asked {
    #[inline]
    pub(super) fn of(request: &request::Parts) -> Self {
        Self {
            is_grpc: request.method == Method::POST && grpc::is_grpc(&request.headers),
            is_head: request.method == Method::HEAD,
            is_connect: request.method == Method::CONNECT,
            is_http1: request.version < Version::HTTP_2,
        }
    }
}

/// A request that has reached the inner service.
pub(super) struct Exchange {
    pub(super) child: OpenChild,
    pub(super) asked: Asked,
    pub(super) overrule: Option<Arc<Overrule>>,
}

impl Exchange {
    /// `handling` comes first so that it is dropped first, with any lock that a hook needs.
    pub(super) async fn finish<B, E>(
        handling: impl Future<Output = Result<Response<B>, E>>,
        exchange: Self,
    ) -> Result<Response<ResponseBody>, E>
    where
        B: Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
    {
        let (head, body) = match handling.await.map(|response| response.map(erase)) {
            Ok(response) => response.into_parts(),
            Err(error) => {
                exchange.child.close(Outcome::Failure).await;
                return Err(error);
            }
        };
        let verdict = exchange.judge(&head);
        let mut body = Some(body);
        let flow = std::future::poll_fn(|task| {
            Poll::Ready(Flow::of(exchange.asked, &head, body.take().unwrap_or_default(), task))
        });
        let content = match flow.await {
            Flow::Streaming { frames, peeked, length, size } => Content::Streamed(
                Box::new(Streamed::new(frames, peeked, length, exchange.child, verdict)),
                size,
            ),
            Flow::Complete(content) => {
                if !exchange.child.close(verdict.outcome).await && verdict.vouches {
                    return Ok(internal_error(exchange.asked.is_grpc));
                }
                content
            }
        };
        Ok(Response::from_parts(head, ResponseBody(content)))
    }

    fn judge(&self, head: &response::Parts) -> Verdict {
        Verdict::new(head.status.as_u16(), grpc::failed(&head.headers) == Some(true), |usual| {
            self.overrule.as_ref().map_or(usual, |overrule| overrule(head, usual))
        })
    }
}

enum Flow {
    Complete(Content),
    Streaming { frames: Frames, peeked: Option<Piece<Frames>>, length: Option<Length>, size: Option<u64> },
}

impl Flow {
    fn of(
        asked: Asked,
        head: &response::Parts,
        body: UnsyncBoxBody<Bytes, BoxError>,
        task: &mut Context<'_>,
    ) -> Self {
        // A server drops such a body unread, which would look like a disconnect.
        let is_tunnel = asked.is_connect && head.status.is_success();
        if asked.is_head || is_tunnel || ends_with_head(head.status.as_u16()) {
            return Self::Complete(Content::Unsent(body.size_hint()));
        }
        if body.is_end_stream() {
            return Self::Complete(Content::Whole(Bytes::new()));
        }

        // A file or a cursor may know its size too. Only the first frame tells them from bytes.
        let size = body.size_hint().exact();
        let mut frames = Frames { body, owes_status: false };
        let peeked = match size.map(|_| frames.poll_piece(task)) {
            Some(Poll::Ready(Piece::Data(bytes)))
                if frames.is_finished() && size == Some(bytes.len() as u64) =>
            {
                return Self::Complete(Content::Whole(bytes));
            }
            Some(Poll::Ready(piece)) => Some(piece),
            Some(Poll::Pending) | None => None,
        };

        let declared = head.headers.get(CONTENT_LENGTH).and_then(|value| value.to_str().ok()?.parse().ok());
        let length = declared.or(size).map(|remaining| Length { remaining, ends_body: asked.is_http1 });
        if length.is_some_and(|length| length.remaining == 0 && length.ends_body) {
            return Self::Complete(Content::Whole(Bytes::new()));
        }
        frames.owes_status = grpc::is_grpc(&head.headers) && grpc::failed(&head.headers).is_none();
        Self::Streaming { frames, peeked, length, size }
    }
}
