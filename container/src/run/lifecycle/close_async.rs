//! The future that closes a container.

use std::ops::Deref;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use super::close::{Caller, Progress, abandon, close_and_run_hooks, shared_close_of_one};
use crate::base::{BoxFuture, Error, Result, report_errors};
use crate::messages;
use crate::model::Outcome;
use crate::run::hooks::{CloseWaiter, InlineClose, PendingHook, Runner, SharedClose};
use crate::run::nesting::{self, Activity};
use crate::run::scope::Scope;

/// Closes a container, then waits for any other close of it that is under way.
///
/// If it is dropped midway, it leaves its hooks to the spawner, or else to the next close.
pub(crate) struct CloseFuture<S: Deref<Target = Scope>> {
    pub(crate) scope: S,
    /// `None` once the close has begun.
    outcome: Option<Outcome>,
    pub(super) runner: Runner,
    /// The shared close that it waits for, and whether that is the one it began.
    waiter: Option<(CloseWaiter, bool)>,
    errors: Vec<Error>,
}

impl<S: Deref<Target = Scope>> CloseFuture<S> {
    #[inline]
    pub(crate) fn new(scope: S, outcome: Outcome) -> Self {
        Self { scope, outcome: Some(outcome), runner: Runner::Task(None), waiter: None, errors: Vec::new() }
    }

    /// Ready when the shared close that it waits for is done.
    #[inline]
    fn poll_waiter(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        if let Some((waiter, is_own)) = &mut self.waiter {
            ready!(waiter.poll(&mut self.runner, cx));
            self.errors.append(&mut waiter.shared_close().take_errors(*is_own));
        }
        self.waiter = None;
        Poll::Ready(())
    }

    /// Another unfinished close of the container: a concurrent caller's, or that of an object which was
    /// built after the container closed.
    fn other_unfinished_close(&self) -> Option<Arc<SharedClose>> {
        let mut state = self.scope.cache.lock();
        if matches!(state.inline_close, InlineClose::Running(_))
            && !nesting::is_inside(&Activity::RunningHooks(self.scope.address()))
        {
            return state.inline_close.placeholder();
        }
        let shared_closes = state.rare.as_ref()?.shared_closes.clone();
        drop(state);
        shared_closes
            .into_iter()
            .rfind(|shared_close| !shared_close.is_done() && !shared_close.is_inside_own_hook())
    }
}

impl<S: Deref<Target = Scope> + Unpin> Future for CloseFuture<S> {
    type Output = Result<()>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<()>> {
        let this = &mut *self;
        if let Some(outcome) = this.outcome.take()
            && let Some(progress) =
                close_and_run_hooks(&this.scope, outcome, Caller::Task, &mut this.runner, cx)?
        {
            match progress {
                Progress::Done { errors, has_shared_closes: false } => {
                    return Poll::Ready(Error::gather(errors));
                }
                Progress::Done { errors, .. } => this.errors = errors,
                Progress::Queued(own) => this.waiter = Some((CloseWaiter::new(own), true)),
                Progress::HookPending(own) => {
                    if this.waiter.insert((CloseWaiter::new(own), true)).0.join_as_first_poller(cx) {
                        return Poll::Pending;
                    }
                }
            }
        }
        loop {
            ready!(self.poll_waiter(cx));
            let Some(other) = self.other_unfinished_close() else {
                return Poll::Ready(Error::gather(std::mem::take(&mut self.errors)));
            };
            self.waiter = Some((CloseWaiter::new(other), false));
        }
    }
}

impl<S: Deref<Target = Scope>> Drop for CloseFuture<S> {
    fn drop(&mut self) {
        let Some((waiter, is_own)) = self.waiter.take() else { return };
        report_errors(std::mem::take(&mut self.errors));
        if is_own {
            abandon(&self.scope, Arc::clone(waiter.shared_close()));
        }
    }
}

/// Closes an object that was finished after its container closed, and gives the error for its lookup.
pub(crate) fn close_built_after_close_async(
    scope: &Scope,
    pending_hook: Option<PendingHook>,
) -> BoxFuture<'_, Error> {
    Box::pin(async move {
        if let Some(pending_hook) = pending_hook {
            let mut close = CloseFuture::new(scope, Outcome::Dropped);
            close.waiter = Some((CloseWaiter::new(shared_close_of_one(scope, pending_hook, true)), true));
            std::future::poll_fn(|cx| close.poll_waiter(cx)).await;
            report_errors(std::mem::take(&mut close.errors));
        }
        messages::closed()
    })
}
