//! The future that closes a container.

use std::ops::Deref;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use super::close::{Caller, begin, detach, late_closing, report_errors};
use crate::base::{BoxFuture, Error, Result};
use crate::messages;
use crate::model::Outcome;
use crate::run::hooks::{Closer, Closing, Runner, Waiter};
use crate::run::scope::Scope;

/// Closes a container, then waits for any other close of it that is under way.
///
/// If it is dropped midway, it leaves its hooks to the spawner, or else to the next close.
pub(crate) struct Close<S: Deref<Target = Scope>> {
    scope: S,
    /// `None` once the close has begun.
    outcome: Option<Outcome>,
    runner: Runner,
    /// The closing that it waits for, and whether that is the one it began.
    waiter: Option<(Waiter, bool)>,
    /// One of the container's closings is the one that this future began.
    has_begun: bool,
    errors: Vec<Error>,
}

impl<S: Deref<Target = Scope>> Close<S> {
    #[inline]
    pub(crate) fn new(scope: S, outcome: Outcome) -> Self {
        Self {
            scope,
            outcome: Some(outcome),
            runner: Runner::Task(None),
            waiter: None,
            has_begun: false,
            errors: Vec::new(),
        }
    }

    /// Cancels each async hook that outlasts a timer of its own.
    #[cfg(feature = "host")]
    pub(crate) fn within(mut self, patience: crate::run::hooks::Patience) -> Self {
        self.runner = Runner::Task(Some(Box::new(patience)));
        self
    }

    /// Ready when the closing that it waits for is done.
    fn poll_waiter(&mut self, task: &mut Context<'_>) -> Poll<()> {
        if let Some((waiter, is_own)) = &mut self.waiter {
            ready!(waiter.poll(&mut self.runner, task));
            self.errors.append(&mut waiter.closing().take_errors(*is_own));
        }
        self.waiter = None;
        Poll::Ready(())
    }

    /// Another close of the container that has not finished. An object that is finished late has one of its own.
    fn unfinished(&self) -> Option<Arc<Closing>> {
        let mut state = self.scope.cache.lock();
        let rare = state.rare.as_mut()?;
        if let Some(direct) = rare.direct.closing(self.scope.address()) {
            return Some(direct);
        }
        // Mostly there is only the closing that this future has just seen finish.
        let closings = (rare.closings.len() > usize::from(self.has_begun)).then(|| rare.closings.clone())?;
        drop(state);
        closings.into_iter().rfind(|closing| !closing.is_done() && !closing.is_calling())
    }
}

impl<S: Deref<Target = Scope> + Unpin> Future for Close<S> {
    type Output = Result<()>;

    fn poll(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Result<()>> {
        if let Some(outcome) = self.outcome.take() {
            self.waiter = begin(&self.scope, outcome, Caller::Task)?.map(|own| (Waiter::new(own), true));
            self.has_begun = self.waiter.is_some();
        }
        loop {
            ready!(self.poll_waiter(task));
            let Some(other) = self.unfinished() else {
                return Poll::Ready(Error::gather(std::mem::take(&mut self.errors)));
            };
            self.waiter = Some((Waiter::new(other), false));
        }
    }
}

impl<S: Deref<Target = Scope>> Drop for Close<S> {
    fn drop(&mut self) {
        let Some((waiter, is_own)) = self.waiter.take() else { return };
        report_errors(std::mem::take(&mut self.errors));
        if is_own {
            waiter.closing().lose_caller();
            if self.scope.spawner().is_some() {
                detach(&self.scope, Arc::clone(waiter.closing()));
            }
        }
    }
}

/// Closes an object that was finished after its container closed, and gives the error for its lookup.
pub(crate) fn close_late_async(scope: &Scope, closer: Option<Closer>) -> BoxFuture<'_, Error> {
    Box::pin(async move {
        if let Some(closer) = closer {
            let mut close = Close::new(scope, Outcome::Dropped);
            close.waiter = Some((Waiter::new(late_closing(scope, closer, true)), true));
            std::future::poll_fn(|task| close.poll_waiter(task)).await;
            report_errors(std::mem::take(&mut close.errors));
        }
        messages::closed()
    })
}
