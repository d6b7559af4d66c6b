//! The duty to close a request's child, however the request ends.

use std::ops::Deref;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use tokio::runtime::Handle;

use crate::base::report;
use crate::plan::Spawner;
use crate::run::{self, CloseFuture, Scope};
use crate::{Container, ErrorKind, Outcome, messages};

/// A child that has not finished closing.
///
/// A server cancels a request by dropping it, and so does a panic. Dropping this closes the child
/// even if a spawned task still has a handle to it.
pub(super) struct OpenChild {
    scope: Arc<Scope>,
    is_closed: bool,
}

impl OpenChild {
    #[inline]
    pub(super) fn new(child: Container) -> Self {
        Self { scope: child.scope, is_closed: false }
    }

    /// Whether closing it may commit or roll back anything.
    #[inline]
    pub(super) fn has_hooks(&self) -> bool {
        run::has_hooks(&self.scope)
    }

    /// Closes the child if that takes no hooks, and says whether it did.
    #[inline]
    pub(super) fn close_if_no_hooks(&mut self) -> bool {
        self.is_closed = run::close_if_no_hooks(&self.scope);
        self.is_closed
    }

    /// Runs the hooks, or waits for a close that the handler began.
    #[inline]
    pub(super) fn close(self, outcome: Outcome) -> ClosingChild {
        ClosingChild { close: CloseFuture::new(self, outcome), should_commit: outcome == Outcome::Success }
    }
}

impl Deref for OpenChild {
    type Target = Scope;

    #[inline]
    fn deref(&self) -> &Scope {
        &self.scope
    }
}

/// Says whether the child closed as it was told to. Without async hooks it never waits.
#[must_use = "a future does nothing until it is awaited"]
pub(super) struct ClosingChild {
    /// If it is dropped midway, its child finds the close interrupted and has it resumed.
    close: CloseFuture<OpenChild>,
    should_commit: bool,
}

impl Future for ClosingChild {
    type Output = bool;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<bool> {
        let mut closed = ready!(Pin::new(&mut self.close).poll(cx));
        self.close.scope.is_closed = true;
        // Only the caller that began a close gets its errors, and that may have been the handler.
        if closed.is_ok() && self.should_commit && run::rolled_back(&self.close.scope) {
            closed = Err(messages::closed_before_response());
        }
        Poll::Ready(closed.inspect_err(|error| report(error)).is_ok())
    }
}

impl Drop for OpenChild {
    #[inline]
    fn drop(&mut self) {
        if !self.is_closed {
            abandon(&self.scope);
        }
    }
}

#[cold]
fn abandon(child: &Scope) {
    match run::close(child, Outcome::Dropped) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::NeedsAsync => run::close_in_background(child, runtime()),
        Err(error) => report(&error),
    }
}

/// The current tokio runtime, if there is one.
fn runtime() -> Option<Spawner> {
    let runtime = Handle::try_current().ok()?;
    Some(Arc::new(move |hooks| drop(runtime.spawn(hooks))))
}
