//! Decides when the child closes: before the response leaves, or when its body ends.

use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::header::CONTENT_LENGTH;
use http::{HeaderMap, Method, Response, Version, request, response};
use http_body::Body;
use http_body_util::combinators::UnsyncBoxBody;

use super::body::{Content, Frames, ResponseBody, erase, poll_piece};
use super::grpc;
use super::layer::Overrule;
use super::rejection::internal_error;
use crate::BoxError;
use crate::web::child::OpenChild;
use crate::web::stream::{Length, Piece, Streamed};
use crate::web::verdict::{Verdict, ends_with_head};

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

pub(super) enum Finish {
    Now(Response<ResponseBody>),
    AfterHooks(Held),
}

/// A complete response, which must not leave before the hooks have run.
pub(super) struct Held {
    response: Response<ResponseBody>,
    child: OpenChild,
    verdict: Verdict,
    is_grpc: bool,
}

impl Held {
    pub(super) async fn release(self) -> Response<ResponseBody> {
        let succeeded = self.child.close(self.verdict.outcome).await;
        if !succeeded && self.verdict.vouches { internal_error(self.is_grpc) } else { self.response }
    }
}

impl Exchange {
    #[inline]
    pub(super) fn finish<B>(self, response: Response<B>, task: &mut Context<'_>) -> Finish
    where
        B: Body<Data = Bytes, Error: Into<BoxError>> + Unpin + Send + 'static,
    {
        let (head, mut body) = response.into_parts();
        let size = body.size_hint();
        let tunnels = self.asked.is_connect && head.status.is_success();
        let content = if self.asked.is_head || tunnels || ends_with_head(head.status.as_u16()) {
            // A server drops such a body unread, which would look like a disconnect.
            Content::Unsent(size)
        } else if body.is_end_stream() {
            Content::Whole(Bytes::new())
        } else {
            // A file or a cursor may know its size too. Only the first frame tells them from bytes.
            match size.exact().map_or(Poll::Pending, |_| poll_piece(&mut body, task)) {
                Poll::Ready(Piece::Data(bytes))
                    if body.is_end_stream() && size.exact() == Some(bytes.len() as u64) =>
                {
                    Content::Whole(bytes)
                }
                peeked => return self.stream(head, erase(body), peeked, size.exact()),
            }
        };
        self.complete(head, content)
    }

    #[inline]
    fn complete(self, head: response::Parts, content: Content) -> Finish {
        let verdict = self.judge(&head);
        let Some(child) = self.child.close_if_bare() else {
            return Finish::Now(Response::from_parts(head, ResponseBody(content)));
        };
        let is_broken = matches!(&content, Content::Whole(bytes) if falls_short(&head.headers, bytes));
        let verdict = if is_broken { Verdict::BROKEN } else { verdict };
        let response = Response::from_parts(head, ResponseBody(content));
        Finish::AfterHooks(Held { response, child, verdict, is_grpc: self.asked.is_grpc })
    }

    fn stream(
        self,
        head: response::Parts,
        body: UnsyncBoxBody<Bytes, BoxError>,
        peeked: Poll<Piece<Frames>>,
        size: Option<u64>,
    ) -> Finish {
        let declared = declared_length(&head.headers);
        let length = declared.or(size).map(|remaining| Length { remaining, ends_body: self.asked.is_http1 });
        if length.is_some_and(|length| length.remaining == 0 && length.ends_body) {
            return self.complete(head, Content::Whole(Bytes::new()));
        }
        let owes_status = grpc::owes_status(&head.headers);
        let peeked = if let Poll::Ready(piece) = peeked { Some(piece) } else { None };
        let verdict = self.judge(&head);
        let body = Streamed::new(Frames { body, owes_status }, peeked, length, self.child, verdict);
        Finish::Now(Response::from_parts(head, ResponseBody(Content::Streamed(Box::new(body), size))))
    }

    #[inline]
    fn judge(&self, head: &response::Parts) -> Verdict {
        Verdict::new(head.status.as_u16(), grpc::failed(&head.headers) == Some(true), |usual| {
            self.overrule.as_ref().map_or(usual, |overrule| overrule(head, usual))
        })
    }
}

fn declared_length(headers: &HeaderMap) -> Option<u64> {
    headers.get(CONTENT_LENGTH)?.to_str().ok()?.parse().ok()
}

/// Whether `headers` promise more than a body of `bytes` alone: more bytes, or a gRPC status.
fn falls_short(headers: &HeaderMap, bytes: &Bytes) -> bool {
    declared_length(headers).is_some_and(|length| length > bytes.len() as u64) || grpc::owes_status(headers)
}
