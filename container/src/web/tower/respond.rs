//! Decides when the child closes: before the response leaves, or when its body ends.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use futures_util::FutureExt;
use http::header::CONTENT_LENGTH;
use http::{Response, response};
use http_body::{Body, SizeHint};
use http_body_util::combinators::UnsyncBoxBody;

use super::body::{Content, Copied, Frames, ResponseBody, erase, poll_piece};
use super::framing::{Asked, Extent};
use super::grpc;
use super::headers::has;
use super::layer::Overrule;
use super::rejection::internal_error;
use crate::base::report;
use crate::web::child::OpenChild;
use crate::web::framing::{BodyFate, Framing};
use crate::web::stream::{Piece, Streamed, read_at_once};
use crate::web::verdict::{Verdict, is_failure};
use crate::{BoxError, BoxFuture, messages};

/// A request that has reached the inner service.
pub(super) struct Exchange {
    pub(super) child: OpenChild,
    pub(super) asked: Asked,
    pub(super) overrule: Option<Arc<Overrule>>,
}

pub(super) enum Finish<E> {
    Now(Response<ResponseBody>),
    /// The hooks are waiting, and will wake the task.
    AfterHooks(BoxFuture<'static, Result<Response<ResponseBody>, E>>),
}

impl Exchange {
    #[inline]
    pub(super) fn finish<B, E>(self, response: Response<B>, cx: &mut Context<'_>) -> Finish<E>
    where
        B: Body<Data = Bytes, Error: Into<BoxError>> + Unpin + Send + 'static,
    {
        let (head, mut body) = response.into_parts();
        let size = body.size_hint();
        let (content, extent) = if !body.is_end_stream() {
            // A file or a cursor may know its size too. Only the first frame tells them from bytes.
            match size.exact().map_or(Poll::Pending, |_| poll_piece(&mut body, cx)) {
                Poll::Ready(Piece::Data(bytes))
                    if !bytes.is_empty()
                        && size.exact() == Some(bytes.len() as u64)
                        && body.is_end_stream() =>
                {
                    (Content::Whole(bytes), Extent::Exact(size.lower()))
                }
                Poll::Ready(piece) => return self.stream(head, erase(body), Some(piece), size, cx),
                Poll::Pending => return self.stream(head, erase(body), None, size, cx),
            }
        } else if size.exact() == Some(0) {
            (Content::Whole(Bytes::new()), Extent::Empty)
        } else {
            (
                Content::Copied(Box::new(Copied { size, is_finished: true, ..Copied::default() })),
                Extent::Empty,
            )
        };
        drop(body);
        self.complete(head, content, extent, cx)
    }

    /// Closes the child before a response leaves whose body needs nothing more from it.
    #[inline]
    fn complete<E>(
        mut self,
        head: response::Parts,
        content: Content,
        extent: Extent,
        cx: &mut Context<'_>,
    ) -> Finish<E> {
        // With no hooks the verdict is not needed, but the user's function sees every response.
        let overruled = self.overrule.is_some().then(|| self.judge(&head));
        if self.child.close_if_no_hooks() {
            return Finish::Now(Response::from_parts(head, ResponseBody(content)));
        }
        let mut verdict = overruled.unwrap_or_else(|| self.judge(&head));
        if verdict.vouches
            && has(&head.headers, &CONTENT_LENGTH)
            && matches!(self.asked.framing(&head, extent), Framing::Contradictory)
        {
            return self.refuse(cx);
        }
        if grpc::owes_status(&head.headers) && self.asked.expects_body(&head) {
            verdict = Verdict::BROKEN;
        }
        self.hold(Response::from_parts(head, ResponseBody(content)), verdict, cx)
    }

    fn stream<E>(
        self,
        head: response::Parts,
        body: UnsyncBoxBody<Bytes, BoxError>,
        peeked: Option<Piece<Frames>>,
        size: SizeHint,
        cx: &mut Context<'_>,
    ) -> Finish<E> {
        let extent = size.exact().map_or(Extent::Unknown, Extent::Claimed);
        let body =
            Frames { body, owes_status: grpc::owes_status(&head.headers), is_http1: self.asked.is_http1() };
        let framing = self.asked.framing(&head, extent);
        let length = match framing {
            Framing::Length(length) => Some(length),
            // The hooks must run before the head leaves, and the body may hold a lock that they need.
            Framing::HeadOnly(fate) if fate == BodyFate::Sent || self.child.has_hooks() => {
                let copied = copy(body, peeked, size, fate, cx);
                return self.complete(head, Content::Copied(Box::new(copied)), extent, cx);
            }
            Framing::Open | Framing::HeadOnly(_) | Framing::Contradictory => None,
        };
        let verdict = self.judge(&head);
        if matches!(framing, Framing::Contradictory) && verdict.vouches && self.child.has_hooks() {
            return self.refuse(cx);
        }
        let body = Streamed::new(body, peeked, length, self.child, verdict);
        Finish::Now(Response::from_parts(head, ResponseBody(Content::Streamed(Box::new(body), size))))
    }

    /// Rolls back, and answers 500 in place of a response that could not be delivered. Left as it
    /// is, that response might be repaired by middleware further out, and pass for a success.
    #[cold]
    fn refuse<E>(self, cx: &mut Context<'_>) -> Finish<E> {
        report(&messages::head_contradicts_body());
        let response = internal_error(self.asked.is_grpc);
        self.hold(response, Verdict::BROKEN, cx)
    }

    #[inline]
    fn hold<E>(self, response: Response<ResponseBody>, verdict: Verdict, cx: &mut Context<'_>) -> Finish<E> {
        let is_grpc = self.asked.is_grpc;
        let release = move |succeeded: bool| {
            if !succeeded && verdict.vouches { internal_error(is_grpc) } else { response }
        };
        let mut closing = self.child.close(verdict.outcome);
        match Pin::new(&mut closing).poll(cx) {
            Poll::Ready(succeeded) => Finish::Now(release(succeeded)),
            Poll::Pending => Finish::AfterHooks(Box::pin(closing.map(|succeeded| Ok(release(succeeded))))),
        }
    }

    #[inline]
    fn judge(&self, head: &response::Parts) -> Verdict {
        let failed = is_failure(head.status.as_u16(), self.asked.is_http1())
            || grpc::failed(&head.headers) == Some(true);
        Verdict::new(failed, |usual| self.overrule.as_ref().map_or(usual, |overrule| overrule(head, usual)))
    }
}

/// What stands for the body of a response that ends with its head.
fn copy(
    body: Frames,
    peeked: Option<Piece<Frames>>,
    size: SizeHint,
    fate: BodyFate,
    cx: &mut Context<'_>,
) -> Copied {
    // Reading a stream of unknown size may consume something, such as a queue.
    let may_read = fate == BodyFate::Sent || size.exact().is_some();
    match may_read.then(|| read_at_once(body, peeked, cx)).flatten() {
        Some((data, trailers)) => Copied { size, data, trailers, is_finished: false },
        // If it is sent, it must say that it is empty, or the server would promise its size.
        None => Copied { size, is_finished: fate == BodyFate::Sent, ..Copied::default() },
    }
}
