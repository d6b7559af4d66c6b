//! A streamed body, which keeps the child open until it ends.
//!
//! Whatever would tell the client that the body is whole is held back until the hooks have run:
//! the end, the trailers, and the chunk that completes a declared length.

use std::mem;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;

use super::child::{ClosingChild, OpenChild};
use super::framing::Length;
use super::verdict::Verdict;
use crate::base::report;
use crate::{Outcome, messages};

/// The text of the error that breaks off a body. The cause is in the log already.
pub(super) const BROKEN_OFF: &str = "the response was broken off";

/// A framework's body.
pub(super) trait Chunks: Sized {
    type Trailers;
    type Error;

    fn poll_piece(&mut self, cx: &mut Context<'_>) -> Poll<Piece<Self>>;

    /// Whether it knows, without being polled, that nothing follows.
    fn is_finished(&self) -> bool;

    fn ending(&self, last: &Last<Self>) -> Ending;

    /// What tells the client of a failure, in place of the end of the body.
    fn break_off(ending: Ending) -> Result<Self::Trailers, Self::Error>;
}

pub(super) enum Piece<B: Chunks> {
    Data(Bytes),
    End(Last<B>),
}

/// What follows the data.
pub(super) type Last<B> = Option<Result<<B as Chunks>::Trailers, <B as Chunks>::Error>>;

/// What the end of a body says about the request.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Whole,
    /// Whole, with a gRPC status in trailers that the client reads.
    #[cfg(feature = "tower")]
    WholeWithStatus,
    /// The client will see a failure.
    Failed,
    /// A failure that the client may miss. A short body is one: compression further out removes
    /// the declared length.
    Misleading,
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
    Closing(ClosingChild, Ending),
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

    pub(super) fn poll_piece(&mut self, cx: &mut Context<'_>) -> Poll<Piece<B>> {
        loop {
            match &mut self.state {
                State::Flowing(body, _) => {
                    let piece = match self.peeked.take() {
                        Some(piece) => piece,
                        None => ready!(body.poll_piece(cx)),
                    };
                    let is_finished = body.is_finished();
                    match piece {
                        Piece::End(last) => self.end(last),
                        Piece::Data(chunk) => {
                            // actix-web would send an empty chunk as the end of the body.
                            if let Some(chunk) = self.pass(chunk, is_finished).filter(|it| !it.is_empty()) {
                                return Poll::Ready(Piece::Data(chunk));
                            }
                        }
                    }
                }
                State::Closing(closing, ending) => {
                    let (succeeded, ending) = (ready!(Pin::new(closing).poll(cx)), *ending);
                    self.state = State::Closed;
                    if ending == Ending::Misleading || !succeeded && self.verdict.vouches {
                        self.held = None;
                        self.last = Some(B::break_off(ending));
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
    fn pass(&mut self, mut chunk: Bytes, is_finished: bool) -> Option<Bytes> {
        let mut exceeds = false;
        if let Some(length) = &mut self.length {
            exceeds = chunk.len() as u64 > length.remaining;
            length.remaining = length.remaining.saturating_sub(chunk.len() as u64);
        }
        if let Some(held) = self.held.take() {
            chunk = if chunk.is_empty() { held } else { [held, chunk].concat().into() };
        }
        // With nothing to commit, nothing has to happen before the client has the full length.
        let has_no_hooks = |state: &State<B>| matches!(state, State::Flowing(_, child) if !child.has_hooks());
        self.length.take_if(|length| length.remaining == 0 && has_no_hooks(&self.state));
        let reached = self.length.filter(|length| length.remaining == 0);
        if !is_finished && reached.is_none() {
            return Some(chunk);
        }
        self.held = Some(chunk).filter(|chunk| !chunk.is_empty());
        match reached {
            Some(length) if exceeds && !length.satisfies_client => self.close(None, Ending::Misleading),
            Some(length) if length.satisfies_client && (exceeds || !length.has_trailers) => self.end(None),
            _ if is_finished => self.end(None),
            _ => {}
        }
        None
    }

    fn end(&mut self, last: Last<B>) {
        let State::Flowing(body, _) = &self.state else { return };
        let is_short = self.length.is_some_and(|length| length.remaining > 0);
        // A client that has all that it was promised never learns of a later error.
        let is_satisfied = !is_short && self.length.is_some_and(|length| length.satisfies_client);
        let last = last.filter(|last| last.is_ok() || !is_satisfied);
        let ending = body.ending(&last);
        self.close(last, if is_short && ending != Ending::Failed { Ending::Misleading } else { ending });
    }

    fn close(&mut self, last: Last<B>, mut ending: Ending) {
        let State::Flowing(body, mut child) = mem::replace(&mut self.state, State::Closed) else { return };
        drop(body);
        if matches!(last, Some(Err(_))) {
            self.held = None;
        }
        self.last = last;
        if child.close_if_no_hooks() {
            return;
        }
        match ending {
            Ending::Misleading if self.verdict.vouches => {
                report(&messages::body_misleads());
                self.verdict.outcome = Outcome::Failure;
            }
            Ending::Misleading | Ending::Failed => (self.verdict, ending) = (Verdict::BROKEN, Ending::Failed),
            _ => {}
        }
        self.state = State::Closing(child.close(self.verdict.outcome), ending);
    }
}

/// Reads the whole of a small body that never has to wait, so that a copy can outlive the child.
pub(super) fn read_at_once<B: Chunks>(
    mut body: B,
    mut peeked: Option<Piece<B>>,
    cx: &mut Context<'_>,
) -> Option<(Bytes, Option<B::Trailers>)> {
    const MOST_CHUNKS: usize = 256;
    const MOST_BYTES: usize = 1 << 20;

    let mut data = Vec::new();
    for _ in 0..MOST_CHUNKS {
        match peeked.take().map_or_else(|| body.poll_piece(cx), Poll::Ready) {
            Poll::Ready(Piece::Data(chunk)) if data.len() + chunk.len() <= MOST_BYTES => data.extend(chunk),
            Poll::Ready(Piece::End(last)) => return Some((data.into(), last.transpose().ok()?)),
            _ => break,
        }
    }
    None
}
