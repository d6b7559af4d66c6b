//! The future that closes a container.

use std::ops::Deref;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use super::close::{Caller, Progress, abandon, begin, late_closing};
use crate::base::{BoxFuture, Error, Result, report_errors};
use crate::messages;
use crate::model::Outcome;
use crate::run::hooks::{Closing, DirectClose, PendingHook, Runner, Waiter};
use crate::run::nesting::{self, Activity};
use crate::run::scope::Scope;

/// Closes a container, then waits for any other close of it that is under way.
///
/// If it is dropped midway, it leaves its hooks to the spawner, or else to the next close.
pub(crate) struct Close<S: Deref<Target = Scope>> {
    pub(crate) scope: S,
    /// `None` once the close has begun.
    outcome: Option<Outcome>,
    pub(super) runner: Runner,
    /// The closing that it waits for, and whether that is the one it began.
    waiter: Option<(Waiter, bool)>,
    errors: Vec<Error>,
}

impl<S: Deref<Target = Scope>> Close<S> {
    #[inline]
    pub(crate) fn new(scope: S, outcome: Outcome) -> Self {
        Self { scope, outcome: Some(outcome), runner: Runner::Task(None), waiter: None, errors: Vec::new() }
    }

    /// Ready when the closing that it waits for is done.
    #[inline]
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
        if matches!(state.direct, DirectClose::Running(_))
            && !nesting::is_inside(&Activity::Closing(self.scope.address()))
        {
            return state.direct.closing();
        }
        let closings = state.rare.as_ref()?.closings.clone();
        drop(state);
        closings.into_iter().rfind(|closing| !closing.is_done() && !closing.is_inside_own_hook())
    }
}

impl<S: Deref<Target = Scope> + Unpin> Future for Close<S> {
    type Output = Result<()>;

    fn poll(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Result<()>> {
        let this = &mut *self;
        if let Some(outcome) = this.outcome.take()
            && let Some(progress) = begin(&this.scope, outcome, Caller::Task, &mut this.runner, task)?
        {
            match progress {
                Progress::Done { errors, has_closings: false } => return Poll::Ready(Error::gather(errors)),
                Progress::Done { errors, .. } => this.errors = errors,
                Progress::Queued(own) => this.waiter = Some((Waiter::new(own), true)),
                Progress::Waiting(own) => {
                    if this.waiter.insert((Waiter::new(own), true)).0.join_as_first_poller(task) {
                        return Poll::Pending;
                    }
                }
            }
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
            abandon(&self.scope, Arc::clone(waiter.closing()));
        }
    }
}

/// Closes an object that was finished after its container closed, and gives the error for its lookup.
pub(crate) fn close_late_async(scope: &Scope, pending_hook: Option<PendingHook>) -> BoxFuture<'_, Error> {
    Box::pin(async move {
        if let Some(pending_hook) = pending_hook {
            let mut close = Close::new(scope, Outcome::Dropped);
            close.waiter = Some((Waiter::new(late_closing(scope, pending_hook, true)), true));
            std::future::poll_fn(|task| close.poll_waiter(task)).await;
            report_errors(std::mem::take(&mut close.errors));
        }
        messages::closed()
    })
}
