//! The body of a response that has passed the layer.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::HeaderMap;
use http_body::{Body, Frame, SizeHint};
use http_body_util::BodyExt;
use http_body_util::combinators::UnsyncBoxBody;

use super::grpc;
use crate::BoxError;
use crate::web::stream::{BROKEN_OFF, Chunks, Ending, Last, Piece, Streamed};

/// The body of a [`ContainerService`](super::ContainerService)'s response. If it streams, it keeps
/// the request's child open until it ends or is dropped. The default is empty.
pub struct ResponseBody(pub(super) Content);

pub(super) enum Content {
    Whole(Bytes),
    Copied(Box<Copied>),
    Untouched(UnsyncBoxBody<Bytes, BoxError>),
    /// With what the handler's body said of its size, less what has been handed on.
    Streamed(Box<Streamed<Frames>>, SizeHint),
}

/// Stands for a body that had to be dropped before the hooks ran.
#[derive(Default)]
pub(super) struct Copied {
    /// That of the original, which the server may put in the head.
    pub(super) size: SizeHint,
    pub(super) data: Bytes,
    pub(super) trailers: Option<HeaderMap>,
    pub(super) is_finished: bool,
}

impl Copied {
    fn next_frame(&mut self) -> Option<Frame<Bytes>> {
        if self.data.is_empty() {
            self.is_finished = true;
            return self.trailers.take().map(Frame::trailers);
        }
        shrink(&mut self.size, &self.data);
        Some(Frame::data(std::mem::take(&mut self.data)))
    }
}

fn shrink(size: &mut SizeHint, sent: &Bytes) {
    let less = |bound: u64| bound.saturating_sub(sent.len() as u64);
    size.set_lower(less(size.lower()));
    if let Some(upper) = size.upper() {
        size.set_upper(less(upper));
    }
}

impl ResponseBody {
    pub(super) fn untouched(body: impl Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static) -> Self {
        Self(Content::Untouched(erase(body)))
    }
}

impl Default for ResponseBody {
    fn default() -> Self {
        Self(Content::Whole(Bytes::new()))
    }
}

impl Body for ResponseBody {
    type Data = Bytes;
    type Error = BoxError;

    #[inline]
    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        Poll::Ready(match &mut self.get_mut().0 {
            Content::Whole(bytes) => (!bytes.is_empty()).then(|| Ok(Frame::data(std::mem::take(bytes)))),
            Content::Copied(body) => body.next_frame().map(Ok),
            Content::Untouched(body) => ready!(Pin::new(body).poll_frame(cx)),
            Content::Streamed(body, size) => match ready!(body.poll_piece(cx)) {
                Piece::Data(chunk) => {
                    shrink(size, &chunk);
                    Some(Ok(Frame::data(chunk)))
                }
                Piece::End(last) => last.map(|last| last.map(Frame::trailers)),
            },
        })
    }

    #[inline]
    fn is_end_stream(&self) -> bool {
        match &self.0 {
            Content::Whole(bytes) => bytes.is_empty(),
            Content::Copied(body) => body.is_finished,
            Content::Untouched(body) => body.is_end_stream(),
            Content::Streamed(body, _) => body.is_finished(),
        }
    }

    #[inline]
    fn size_hint(&self) -> SizeHint {
        match &self.0 {
            Content::Whole(bytes) => SizeHint::with_exact(bytes.len() as u64),
            Content::Copied(body) => body.size,
            Content::Untouched(body) => body.size_hint(),
            Content::Streamed(_, size) => *size,
        }
    }
}

impl fmt::Debug for ResponseBody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseBody").finish_non_exhaustive()
    }
}

#[inline]
pub(super) fn erase(
    body: impl Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
) -> UnsyncBoxBody<Bytes, BoxError> {
    body.map_err(Into::into).boxed_unsync()
}

#[inline]
pub(super) fn poll_piece(
    body: &mut (impl Body<Data = Bytes, Error: Into<BoxError>> + Unpin),
    cx: &mut Context<'_>,
) -> Poll<Piece<Frames>> {
    Poll::Ready(match ready!(Pin::new(body).poll_frame(cx)) {
        None => Piece::End(None),
        Some(Err(error)) => Piece::End(Some(Err(error.into()))),
        Some(Ok(frame)) => match frame.into_data().map_err(Frame::into_trailers) {
            Ok(chunk) => Piece::Data(chunk),
            Err(Ok(trailers)) => Piece::End(Some(Ok(trailers))),
            // Servers skip a kind of frame that they do not know.
            Err(Err(_)) => Piece::Data(Bytes::new()),
        },
    })
}

/// The handler's body.
pub(super) struct Frames {
    pub(super) body: UnsyncBoxBody<Bytes, BoxError>,
    /// It is a gRPC call whose status is still to come. A client fails one that never has it.
    pub(super) owes_status: bool,
    /// In HTTP/1, only a gRPC client is sure to get trailers.
    pub(super) is_http1: bool,
}

impl Chunks for Frames {
    type Trailers = HeaderMap;
    type Error = BoxError;

    #[inline]
    fn poll_piece(&mut self, cx: &mut Context<'_>) -> Poll<Piece<Self>> {
        poll_piece(&mut self.body, cx)
    }

    #[inline]
    fn is_finished(&self) -> bool {
        self.body.is_end_stream()
    }

    fn ending(&self, last: &Last<Self>) -> Ending {
        let failed = match last {
            Some(Err(_)) => return Ending::Failed,
            Some(Ok(trailers)) => grpc::failed(trailers),
            None => None,
        };
        let reads_status = self.owes_status || !self.is_http1;
        match failed {
            None if self.owes_status => Ending::Failed,
            Some(true) if reads_status => Ending::Failed,
            Some(true) => Ending::Misleading,
            Some(false) if reads_status => Ending::WholeWithStatus,
            Some(false) | None => Ending::Whole,
        }
    }

    fn break_off(ending: Ending) -> Result<HeaderMap, BoxError> {
        if ending == Ending::WholeWithStatus {
            Ok(grpc::internal_error_trailers())
        } else {
            Err(BROKEN_OFF.into())
        }
    }
}
