//! The bodies that stand in for a handler's.

use std::convert::Infallible;
use std::error::Error as StdError;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use actix_web::body::{BodySize, BoxBody, MessageBody};
use bytes::Bytes;

use crate::web::child::OpenChild;
use crate::web::framing::Length;
use crate::web::stream::{BROKEN_OFF, Chunks, Ending, Last, Piece, Streamed};
use crate::web::verdict::Verdict;

type BodyError = Box<dyn StdError>;

/// Keeps the child open until the handler's body ends.
pub(super) struct StreamedBody {
    size: BodySize,
    body: Streamed<BoxBody>,
}

impl StreamedBody {
    pub(super) fn boxed(
        body: BoxBody,
        length: Option<Length>,
        child: OpenChild,
        verdict: Verdict,
    ) -> BoxBody {
        BoxBody::new(Self { size: body.size(), body: Streamed::new(body, None, length, child, verdict) })
    }
}

impl MessageBody for StreamedBody {
    type Error = BodyError;

    fn size(&self) -> BodySize {
        self.size
    }

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, BodyError>>> {
        Poll::Ready(match ready!(self.get_mut().body.poll_piece(cx)) {
            Piece::Data(chunk) => Some(Ok(chunk)),
            Piece::End(last) => last.and_then(Result::err).map(Err),
        })
    }
}

impl Chunks for BoxBody {
    type Trailers = Infallible;
    type Error = BodyError;

    fn poll_piece(&mut self, cx: &mut Context<'_>) -> Poll<Piece<Self>> {
        Poll::Ready(match ready!(Pin::new(self).poll_next(cx)) {
            Some(Ok(chunk)) => Piece::Data(chunk),
            Some(Err(error)) => Piece::End(Some(Err(error))),
            None => Piece::End(None),
        })
    }

    fn is_finished(&self) -> bool {
        false
    }

    fn ending(&self, last: &Last<Self>) -> Ending {
        if last.is_some() { Ending::Failed } else { Ending::Whole }
    }

    fn break_off(_: Ending) -> Result<Infallible, BodyError> {
        Err(BROKEN_OFF.into())
    }
}

/// Stands for a body that had to be dropped before the hooks ran.
pub(super) struct Copied {
    /// That of the original, which the server may put in the head.
    size: BodySize,
    data: Bytes,
}

impl Copied {
    pub(super) fn boxed(size: BodySize, data: Bytes) -> BoxBody {
        if size == data.size() { BoxBody::new(data) } else { BoxBody::new(Self { size, data }) }
    }
}

impl MessageBody for Copied {
    type Error = Infallible;

    fn size(&self) -> BodySize {
        self.size
    }

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, Infallible>>> {
        Pin::new(&mut self.get_mut().data).poll_next(cx)
    }
}
