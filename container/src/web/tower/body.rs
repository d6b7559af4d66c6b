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
use crate::web::stream::{BROKEN_OFF, Chunks, Last, Piece, Streamed};

/// The body of a [`ContainerService`](super::ContainerService)'s response. If it streams, it keeps
/// the request's child open until it ends or is dropped. The default is empty.
pub struct ResponseBody(pub(super) Content);

pub(super) enum Content {
    Whole(Bytes),
    /// Stands for a body that is not sent, whose size the head may still give.
    Unsent(SizeHint),
    Untouched(UnsyncBoxBody<Bytes, BoxError>),
    /// With the bytes that are left, if the handler's body knew its size.
    Streamed(Box<Streamed<Frames>>, Option<u64>),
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

    fn poll_frame(
        self: Pin<&mut Self>,
        task: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        Poll::Ready(match &mut self.get_mut().0 {
            Content::Whole(bytes) => (!bytes.is_empty()).then(|| Ok(Frame::data(std::mem::take(bytes)))),
            Content::Unsent(_) => None,
            Content::Untouched(body) => ready!(Pin::new(body).poll_frame(task)),
            Content::Streamed(body, left) => match ready!(body.poll_piece(task)) {
                Piece::Data(chunk) => {
                    *left = left.map(|left| left.saturating_sub(chunk.len() as u64));
                    Some(Ok(Frame::data(chunk)))
                }
                Piece::End(last) => last.map(|last| last.map(Frame::trailers)),
            },
        })
    }

    fn is_end_stream(&self) -> bool {
        match &self.0 {
            Content::Whole(bytes) => bytes.is_empty(),
            Content::Unsent(size) => size.exact() == Some(0),
            Content::Untouched(body) => body.is_end_stream(),
            Content::Streamed(body, _) => body.is_finished(),
        }
    }

    fn size_hint(&self) -> SizeHint {
        match &self.0 {
            Content::Whole(bytes) => SizeHint::with_exact(bytes.len() as u64),
            Content::Unsent(size) => *size,
            Content::Untouched(body) => body.size_hint(),
            Content::Streamed(_, left) => left.map(SizeHint::with_exact).unwrap_or_default(),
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
    task: &mut Context<'_>,
) -> Poll<Piece<Frames>> {
    Poll::Ready(match ready!(Pin::new(body).poll_frame(task)) {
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
}

impl Chunks for Frames {
    type Trailers = HeaderMap;
    type Error = BoxError;

    #[inline]
    fn poll_piece(&mut self, task: &mut Context<'_>) -> Poll<Piece<Self>> {
        poll_piece(&mut self.body, task)
    }

    #[inline]
    fn is_finished(&self) -> bool {
        self.body.is_end_stream()
    }

    fn is_failure(&self, last: &Last<Self>) -> bool {
        match last {
            None => self.owes_status,
            Some(Ok(trailers)) => grpc::failed(trailers).unwrap_or(self.owes_status),
            Some(Err(_)) => true,
        }
    }

    fn break_off(last: Last<Self>) -> Result<HeaderMap, BoxError> {
        match last {
            Some(Ok(trailers)) if grpc::failed(&trailers).is_some() => Ok(grpc::internal_error_trailers()),
            _ => Err(BROKEN_OFF.into()),
        }
    }
}
