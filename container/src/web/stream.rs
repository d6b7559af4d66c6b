//! A streamed body, which keeps the child open until it ends.
//!
//! Whatever would tell the client that the body is whole is held back until the hooks have run:
//! the end, the trailers, and the chunk that completes a declared length.

use std::mem;
use std::task::{Context, Poll, ready};

use bytes::Bytes;

use super::child::OpenChild;
use super::verdict::Verdict;
use crate::BoxFuture;

/// The text of the error that breaks off a body. The cause is in the log already.
pub(super) const BROKEN_OFF: &str = "the response was broken off";

/// A framework's body.
pub(super) trait Chunks: Sized {
    type Trailers;
    type Error;

    fn poll_piece(&mut self, task: &mut Context<'_>) -> Poll<Piece<Self>>;

    /// Whether it knows, without being polled, that nothing follows.
    fn is_finished(&self) -> bool;

    /// Whether the client will take a body that ends with `last` for a failure.
    fn is_failure(&self, last: &Last<Self>) -> bool;

    /// The ending that replaces `last` after a failed hook.
    fn break_off(last: Last<Self>) -> Result<Self::Trailers, Self::Error>;
}

pub(super) enum Piece<B: Chunks> {
    Data(Bytes),
    End(Last<B>),
}

/// What follows the data.
pub(super) type Last<B> = Option<Result<<B as Chunks>::Trailers, <B as Chunks>::Error>>;

/// The length that the client has been told.
#[derive(Clone, Copy)]
pub(super) struct Length {
    pub(super) remaining: u64,
    /// The client is done once it has that much, so the server may not ask for more.
    pub(super) ends_body: bool,
}

pub(super) struct Streamed<B: Chunks> {
    state: State<B>,
    verdict: Verdict,
    length: Option<Length>,
    /// A piece that was taken from the body to see whether it streams at all.
    peeked: Option<Piece<B>>,
    held: Option<Bytes>,
    last: Last<B>,
}

enum State<B> {
    /// The body is dropped first, since it may hold a lock that a hook needs.
    Flowing(B, OpenChild),
    Closing(BoxFuture<'static, bool>),
    Closed,
}

impl<B: Chunks> Streamed<B> {
    pub(super) fn new(
        body: B,
        peeked: Option<Piece<B>>,
        length: Option<Length>,
        child: OpenChild,
        verdict: Verdict,
    ) -> Self {
        Self { state: State::Flowing(body, child), verdict, length, peeked, held: None, last: None }
    }

    pub(super) fn poll_piece(&mut self, task: &mut Context<'_>) -> Poll<Piece<B>> {
        loop {
            match &mut self.state {
                State::Flowing(body, _) => {
                    let piece = match self.peeked.take() {
                        Some(piece) => piece,
                        None => ready!(body.poll_piece(task)),
                    };
                    let is_finished = body.is_finished();
                    match piece {
                        Piece::End(last) => self.begin_closing(last),
                        Piece::Data(chunk) => {
                            if let Some(chunk) = self.pass(chunk, is_finished) {
                                return Poll::Ready(Piece::Data(chunk));
                            }
                        }
                    }
                }
                State::Closing(closing) => {
                    let succeeded = ready!(closing.as_mut().poll(task));
                    self.state = State::Closed;
                    if !succeeded && self.verdict.vouches {
                        self.held = None;
                        self.last = Some(B::break_off(self.last.take()));
                    }
                }
                State::Closed => {
                    let held = self.held.take();
                    return Poll::Ready(held.map_or_else(|| Piece::End(self.last.take()), Piece::Data));
                }
            }
        }
    }

    /// Whether everything has been handed on.
    #[cfg(feature = "tower")]
    pub(super) fn is_finished(&self) -> bool {
        matches!(self.state, State::Closed) && self.held.is_none() && self.last.is_none()
    }

    /// Counts `chunk`, and returns what may go to the client now.
    fn pass(&mut self, chunk: Bytes, is_finished: bool) -> Option<Bytes> {
        if let Some(length) = &mut self.length {
            length.remaining = length.remaining.saturating_sub(chunk.len() as u64);
        }
        let reached = self.length.filter(|length| length.remaining == 0);
        if !is_finished && reached.is_none() {
            return Some(chunk);
        }
        // Only a body that exceeds its length has held a chunk before.
        let passed = if chunk.is_empty() { Some(chunk) } else { self.held.replace(chunk) };
        if is_finished || reached.is_some_and(|length| length.ends_body) {
            self.begin_closing(None);
        }
        passed.filter(|chunk| !chunk.is_empty())
    }

    fn begin_closing(&mut self, last: Last<B>) {
        let State::Flowing(body, child) = mem::replace(&mut self.state, State::Closed) else { return };
        let falls_short = self.length.is_some_and(|length| length.remaining > 0);
        if falls_short || body.is_failure(&last) {
            self.verdict = Verdict::BROKEN;
        }
        if matches!(last, Some(Err(_))) {
            self.held = None;
        }
        drop(body);
        self.last = last;
        self.state = State::Closing(Box::pin(child.close(self.verdict.outcome)));
    }
}
