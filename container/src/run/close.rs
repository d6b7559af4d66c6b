//! Runs close hooks: newest first, once each, all of them.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::task::{Context, Poll};

use super::cache::State;
use super::job::Late;
use super::scope::Scope;
use super::slots::Key;
use crate::base::sync::switch_point;
use crate::base::{BoxError, BoxFuture, Error, Label, Object, Result, report};
use crate::messages;
use crate::model::{Hooks, Outcome, Recipe};

/// A built object whose hook has not run.
pub(crate) struct Closer {
    pub(super) key: Key,
    label: Label,
    hooks: Hooks,
    object: Object,
}

impl Closer {
    #[inline]
    pub(super) fn of(recipe: &Recipe, key: Key, object: &Object) -> Option<Arc<Self>> {
        recipe.has_hooks().then(|| {
            Arc::new(Self {
                key,
                label: *recipe.label(),
                hooks: recipe.terms().hooks.clone(),
                object: object.clone(),
            })
        })
    }

    /// Also while generations share it: which of them will be the last is not known until then.
    fn needs_async(&self) -> bool {
        self.hooks.blocking.is_none()
    }
}

/// The hooks of one container, on their way to being run.
///
/// If it is dropped before the end, it runs the sync ones. It reports the rest, and the errors
/// that no one has taken.
pub(crate) struct Closing {
    /// Oldest first. Of the generations that share a closer, the last to reach it runs it.
    remaining: Vec<Arc<Closer>>,
    running: Option<(Label, BoxFuture<'static, Result<(), BoxError>>)>,
    outcome: Outcome,
    errors: Vec<Error>,
}

impl Closing {
    fn new(remaining: Vec<Arc<Closer>>, outcome: Outcome) -> Self {
        Self { remaining, running: None, outcome, errors: Vec::new() }
    }

    fn next(&mut self) -> Option<Closer> {
        std::iter::from_fn(|| self.remaining.pop()).inspect(|_| switch_point()).find_map(Arc::into_inner)
    }

    /// The first hook that only an async close can run.
    fn awaited_hook(&self) -> Option<Label> {
        let running = self.running.as_ref().map(|(label, _)| *label);
        running.or_else(|| Some(self.remaining.iter().rfind(|closer| closer.needs_async())?.label))
    }

    fn fail(&mut self, error: Error) {
        self.outcome = Outcome::Failure;
        self.errors.push(error);
    }

    /// Notes a hook that there is no one to await. Nothing may commit after that.
    fn skip(&mut self, error: Error) {
        if self.outcome == Outcome::Success {
            self.outcome = Outcome::Failure;
        }
        self.errors.push(error);
    }

    /// Runs a piece of a hook. `None` if it failed or panicked, which is noted.
    fn guarded<T>(&mut self, label: &Label, hook: impl FnOnce() -> Result<T, BoxError>) -> Option<T> {
        let panicked = |payload: Box<dyn Any + Send>| messages::hook_panicked(label, &*payload);
        let result = catch_unwind(AssertUnwindSafe(hook)).map_err(panicked);
        let result = result.and_then(|result| result.map_err(|source| messages::hook_failed(label, source)));
        result.map_err(|error| self.fail(error)).ok()
    }

    fn run_blocking(&mut self, closer: Closer) {
        let outcome = self.outcome;
        match closer.hooks.blocking {
            Some(hook) => drop(self.guarded(&closer.label, || hook(closer.object, outcome))),
            None => self.skip(messages::hook_not_run(&closer.label)),
        }
    }

    fn finish_blocking(&mut self) -> Result<()> {
        if let Some((label, _)) = self.running.take() {
            self.skip(messages::hook_interrupted(&label));
        }
        while let Some(closer) = self.next() {
            self.run_blocking(closer);
        }
        Error::gather(std::mem::take(&mut self.errors))
    }

    /// Runs the hooks as far as they go. Their errors stay here until they are taken.
    fn poll(&mut self, task: &mut Context<'_>) -> Poll<()> {
        loop {
            if let Some((label, mut hook)) = self.running.take()
                && self.guarded(&label, || Ok(hook.as_mut().poll(task)?.is_pending())) == Some(true)
            {
                self.running = Some((label, hook));
                return Poll::Pending;
            }
            let Some(closer) = self.next() else { return Poll::Ready(()) };
            let outcome = self.outcome;
            match &closer.hooks.awaited {
                Some(hook) => {
                    self.running =
                        self.guarded(&closer.label, || Ok((closer.label, hook(closer.object, outcome))))
                }
                None => self.run_blocking(closer),
            }
        }
    }
}

impl Drop for Closing {
    fn drop(&mut self) {
        if let Err(error) = self.finish_blocking() {
            report(&error);
        }
    }
}

impl Scope {
    pub(crate) fn close(&self, outcome: Outcome) -> Result<()> {
        let mut closing = {
            let mut state = self.cache.lock();
            if let Some(rare) = &state.rare {
                let pending =
                    rare.closers.iter().rfind(|closer| closer.needs_async()).map(|closer| closer.label);
                if let Some(label) =
                    pending.or_else(|| rare.interrupted.iter().find_map(Closing::awaited_hook))
                {
                    return Err(messages::close_needs_async(&label));
                }
            }
            self.begin_closing(&mut state, outcome)
        };
        closing.finish_blocking()
    }

    #[cfg(feature = "async")]
    pub(crate) async fn close_async(&self, outcome: Outcome) -> Result<()> {
        let mut closing = self.begin_closing(&mut self.cache.lock(), outcome);
        loop {
            let mut errors = self.drive(closing).await;
            // A cancelled lookup may have left the hook of a late object, too.
            let next = self.cache.lock().rare.as_mut().and_then(|rare| rare.interrupted.pop());
            let Some(next) = next else { return Error::gather(errors) };
            closing = next;
            errors.append(&mut closing.errors);
            closing.errors = errors;
        }
    }

    /// Closes a container that plainly has no hooks, as most requests' children, and says if it did.
    #[cfg(feature = "tower")]
    #[inline]
    pub(crate) fn close_if_bare(&self) -> bool {
        let mut state = self.cache.lock();
        let is_bare = state.rare.is_none();
        if is_bare {
            self.cache.set_closed(&mut state);
        }
        is_bare
    }

    fn begin_closing(&self, state: &mut State, outcome: Outcome) -> Closing {
        self.cache.set_closed(state);
        let Some(rare) = &mut state.rare else { return Closing::new(Vec::new(), outcome) };
        rare.interrupted.pop().unwrap_or_else(|| Closing::new(std::mem::take(&mut rare.closers), outcome))
    }

    /// Runs `closing` to its end. If cancelled, it leaves the rest to the spawner or the next close.
    #[cfg(feature = "async")]
    async fn drive(&self, closing: Closing) -> Vec<Error> {
        struct Driven<'a>(&'a Scope, Closing);

        impl Drop for Driven<'_> {
            fn drop(&mut self) {
                let Self(scope, closing) = self;
                if closing.running.is_none() {
                    return;
                }
                let closing = std::mem::replace(closing, Closing::new(Vec::new(), Outcome::Dropped));
                if scope.rules().is_some_and(|rules| rules.spawner.is_some()) {
                    scope.detach(closing);
                } else {
                    scope.cache.lock().rare().interrupted.push(closing);
                }
            }
        }

        let mut driven = Driven(self, closing);
        std::future::poll_fn(|task| driven.1.poll(task)).await;
        std::mem::take(&mut driven.1.errors)
    }

    /// Runs `closing` with no one to wait for it or to take its errors.
    fn detach(&self, mut closing: Closing) {
        let is_async = closing.awaited_hook().is_some();
        let Some(spawner) = self.rules().and_then(|rules| rules.spawner.as_ref()).filter(|_| is_async) else {
            return drop(closing);
        };
        // The hooks may use the parent's singletons, which must not be closed first.
        let parent = self.parent.clone();
        let task = Box::pin(async move {
            std::future::poll_fn(|task| closing.poll(task)).await;
            drop(closing);
            drop(parent);
        });
        // A spawner panics if its runtime is gone. The task is then dropped, and reports.
        let _ = catch_unwind(AssertUnwindSafe(|| spawner(task)));
    }

    /// Closes an object that no one will get, and gives the error for its lookup.
    #[cold]
    pub(super) fn close_late(&self, Late(closer): Late) -> Error {
        self.detach(Closing::new(closer.into_iter().collect(), Outcome::Dropped));
        messages::closed()
    }

    #[cfg(feature = "async")]
    pub(super) fn close_late_async(&self, Late(closer): Late) -> BoxFuture<'_, Error> {
        let closing = Closing::new(closer.into_iter().collect(), Outcome::Dropped);
        Box::pin(async move {
            if let Err(error) = Error::gather(self.drive(closing).await) {
                report(&error);
            }
            messages::closed()
        })
    }

    #[cold]
    fn close_dropped(&mut self) {
        let closing = self.begin_closing(&mut self.cache.lock(), Outcome::Dropped);
        self.detach(closing);
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        if self.cache.state_mut().rare.is_some() {
            self.close_dropped();
        }
    }
}
