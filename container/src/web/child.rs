//! The duty to close a request's child, however the request ends.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use tokio::runtime::Handle;

use crate::base::report;
use crate::plan::Spawner;
use crate::run::{self, Close, Scope};
use crate::{Container, ErrorKind, Outcome, messages};

/// A child that has not finished closing.
///
/// A server cancels a request by dropping it, and so does a panic. Dropping this closes the child
/// even if a spawned task still has a handle to it.
pub(super) struct OpenChild(Option<Container>);

impl OpenChild {
    #[inline]
    pub(super) fn new(child: Container) -> Self {
        Self(Some(child))
    }

    /// Whether closing it may commit or roll back anything.
    #[inline]
    pub(super) fn has_hooks(&self) -> bool {
        self.0.as_ref().is_some_and(|child| run::has_hooks(&child.scope))
    }

    /// Closes the child if that takes no hooks, and otherwise gives it back.
    #[inline]
    pub(super) fn close_if_bare(mut self) -> Option<Self> {
        self.0.take_if(|child| run::close_if_bare(&child.scope));
        self.0.is_some().then_some(self)
    }

    /// Runs the hooks, or waits for a close that the handler began.
    #[inline]
    pub(super) fn close(self, outcome: Outcome) -> Closing {
        let hooks = self.0.as_ref().map(|child| Close::new(Arc::clone(&child.scope), outcome));
        Closing { hooks, child: self, outcome }
    }
}

/// Says whether the child closed as it was told to. Without async hooks it never waits.
#[must_use = "a future does nothing until it is awaited"]
pub(super) struct Closing {
    /// Dropped first, so that `child` finds the close interrupted and has it resumed.
    hooks: Option<Close<Arc<Scope>>>,
    child: OpenChild,
    outcome: Outcome,
}

impl Future for Closing {
    type Output = bool;

    fn poll(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<bool> {
        let Some(hooks) = &mut self.hooks else { return Poll::Ready(true) };
        let mut closed = ready!(Pin::new(hooks).poll(task));
        let rolled_back = |child: Container| run::rolled_back(&child.scope);
        let (child, should_commit) = (self.child.0.take(), self.outcome == Outcome::Success);
        // Only the caller that began a close gets its errors, and that may have been the handler.
        if closed.is_ok() && should_commit && child.is_some_and(rolled_back) {
            closed = Err(messages::closed_before_response());
        }
        self.hooks = None;
        Poll::Ready(closed.inspect_err(|error| report(error)).is_ok())
    }
}

impl Drop for OpenChild {
    #[inline]
    fn drop(&mut self) {
        if let Some(child) = self.0.take() {
            abandon(child);
        }
    }
}

#[cold]
fn abandon(child: Container) {
    match child.close(Outcome::Dropped) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::NeedsAsync => {
            run::close_in_background(&child.scope, runtime())
        }
        Err(error) => report(&error),
    }
}

/// The current tokio runtime, if there is one.
fn runtime() -> Option<Spawner> {
    let runtime = Handle::try_current().ok()?;
    Some(Arc::new(move |hooks| drop(runtime.spawn(hooks))))
}
