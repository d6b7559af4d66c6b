//! The bodies that stand in for a handler's.

use std::convert::Infallible;
use std::error::Error as StdError;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use actix_web::body::{BodySize, BoxBody, MessageBody};
use bytes::Bytes;

use crate::web::child::OpenChild;
use crate::web::stream::{BROKEN_OFF, Chunks, Last, Length, Piece, Streamed};
use crate::web::verdict::Verdict;

type BodyError = Box<dyn StdError>;

/// Keeps the child open until the handler's body ends.
pub(super) struct StreamedBody {
    size: BodySize,
    body: Streamed<BoxBody>,
}

impl StreamedBody {
    pub(super) fn boxed(body: BoxBody, length: Option<u64>, child: OpenChild, verdict: Verdict) -> BoxBody {
        // With no trailers to wait for, the length is the end in every version of HTTP.
        let length = length.map(|remaining| Length { remaining, ends_body: true });
        BoxBody::new(Self { size: body.size(), body: Streamed::new(body, None, length, child, verdict) })
    }
}

impl MessageBody for StreamedBody {
    type Error = BodyError;

    fn size(&self) -> BodySize {
        self.size
    }

    fn poll_next(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Option<Result<Bytes, BodyError>>> {
        Poll::Ready(match ready!(self.get_mut().body.poll_piece(task)) {
            Piece::Data(chunk) => Some(Ok(chunk)),
            Piece::End(last) => last.and_then(Result::err).map(Err),
        })
    }
}

impl Chunks for BoxBody {
    type Trailers = Infallible;
    type Error = BodyError;

    fn poll_piece(&mut self, task: &mut Context<'_>) -> Poll<Piece<Self>> {
        Poll::Ready(match ready!(Pin::new(self).poll_next(task)) {
            Some(Ok(chunk)) => Piece::Data(chunk),
            Some(Err(error)) => Piece::End(Some(Err(error))),
            None => Piece::End(None),
        })
    }

    fn is_finished(&self) -> bool {
        false
    }

    fn is_failure(&self, last: &Last<Self>) -> bool {
        last.is_some()
    }

    fn break_off(_: Last<Self>) -> Result<Infallible, BodyError> {
        Err(BROKEN_OFF.into())
    }
}

/// Stands for a body that is not sent, whose size the head still gives.
pub(super) struct Unsent(BodySize);

impl Unsent {
    pub(super) fn in_place_of(body: BoxBody) -> BoxBody {
        BoxBody::new(Self(body.size()))
    }
}

impl MessageBody for Unsent {
    type Error = Infallible;

    fn size(&self) -> BodySize {
        self.0
    }

    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Result<Bytes, Infallible>>> {
        Poll::Ready(None)
    }
}
