//! The hooks that one close has still to run, and how each is run.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};
use std::task::{Context, Poll, ready};

use super::family::BackgroundWait;
use super::pending_hook::{PendingHook, PendingHooks, release_shared};
use super::shared_close::{CloseWaiter, SharedClose};
use crate::base::{BoxError, BoxFuture, Error, Label, Result};
use crate::messages;
use crate::model::{Details, Outcome};

/// Who runs the hooks.
pub(crate) enum Runner {
    /// A thread that cannot await. It skips async hooks, and notes each as an error.
    Blocking,
    /// A task, which may give each hook a time limit.
    Task(Option<Box<HookTimeout>>),
}

pub(crate) type StartTimer = Arc<dyn Fn() -> BoxFuture<'static, ()> + Send + Sync>;

/// Gives each async hook its own timer.
pub(crate) struct HookTimeout {
    pub(super) start_timer: StartTimer,
    /// The timer, with the address of the object whose hook it is for.
    pub(super) timer: Option<(usize, BoxFuture<'static, ()>)>,
}

impl HookTimeout {
    fn has_run_out(&mut self, object: usize, cx: &mut Context<'_>) -> bool {
        self.timer.take_if(|(timed, _)| *timed != object);
        let (_, timer) = self.timer.get_or_insert_with(|| (object, (self.start_timer)()));
        let has_run_out = timer.as_mut().poll(cx).is_ready();
        self.timer.take_if(|_| has_run_out).is_some()
    }
}

/// An async hook that has been started.
struct Running {
    details: Arc<Details>,
    object: usize,
    hook: BoxFuture<'static, Result<(), BoxError>>,
}

pub(crate) struct HookQueue {
    /// The shared closes in the background that go before any hook here.
    pub(crate) background: Option<Box<BackgroundWait>>,
    /// The last is the next to run.
    pending_hooks: PendingHooks,
    /// The hooks of singletons that another generation still uses have been removed.
    is_released: bool,
    running: Option<Running>,
    /// Another shared close that the next hook waits for.
    pub(super) waiting: Option<Box<CloseWaiter>>,
    outcome: Outcome,
    pub(crate) errors: Vec<Error>,
    /// Some hook has been told of an outcome other than `Success`, or has failed.
    pub(crate) has_rolled_back: bool,
    /// The parent of a container that closes in the background, whose singletons the hooks may use.
    pub(super) parent: Option<Arc<dyn Any + Send + Sync>>,
}

impl HookQueue {
    #[inline]
    pub(crate) fn new(pending_hooks: PendingHooks, outcome: Outcome) -> Self {
        let errors = Vec::new();
        Self {
            background: None,
            pending_hooks,
            is_released: false,
            running: None,
            waiting: None,
            outcome,
            errors,
            has_rolled_back: false,
            parent: None,
        }
    }

    /// The first hook that only a task can run.
    #[inline]
    pub(super) fn async_hook(&self) -> Option<Label> {
        let mut waiting = self.pending_hooks.iter().rev().map(|pending_hook| &pending_hook.details);
        let running = self.running.as_ref().map(|running| &running.details);
        Some(running.or_else(|| waiting.find(|details| details.terms.hooks.blocking.is_none()))?.label)
    }

    pub(super) fn remaining(&self) -> usize {
        self.pending_hooks.len()
    }

    /// Removes the hooks of singletons that another generation still uses.
    #[inline]
    pub(super) fn release(&mut self, shared_close: Option<&Arc<SharedClose>>) {
        if !std::mem::replace(&mut self.is_released, true)
            && self.pending_hooks.iter().any(PendingHook::is_shared)
        {
            release_shared(&mut self.pending_hooks, shared_close);
        }
    }

    /// Whether a hook, or one that must run before it, can only be run by a task.
    pub(super) fn needs_task(&self) -> bool {
        let mut earlier = self
            .pending_hooks
            .iter()
            .flat_map(PendingHook::earlier)
            .filter_map(|shared_close| shared_close.upgrade());
        self.async_hook().is_some() || earlier.any(|shared_close| shared_close.async_hook().is_some())
    }

    /// Runs the hooks as far as they go. `shared_close` is the one that has this queue.
    pub(crate) fn poll(
        &mut self,
        shared_close: Option<&Arc<SharedClose>>,
        runner: &mut Runner,
        cx: &mut Context<'_>,
    ) -> Poll<()> {
        if self.background.is_some() {
            ready!(self.wait_for_background(runner, cx));
        }
        self.release(shared_close);
        loop {
            if self.running.is_some() {
                ready!(self.poll_running(runner, cx));
            }
            let Some(next) = self.pending_hooks.last() else { return Poll::Ready(()) };
            if next.is_shared() {
                ready!(self.wait_for_earlier(next.earlier(), runner, cx));
            }
            if let Some(next) = self.pending_hooks.pop() {
                self.start(next, runner);
            }
        }
    }

    #[cold]
    fn wait_for_background(&mut self, runner: &mut Runner, cx: &mut Context<'_>) -> Poll<()> {
        while let (Runner::Task(_), Some(other)) =
            (&runner, self.background.as_ref().and_then(|it| it.next()))
        {
            ready!(self.wait_for(other, runner, cx));
        }
        self.background = None;
        Poll::Ready(())
    }

    #[cold]
    fn wait_for_earlier(
        &mut self,
        earlier: Vec<Weak<SharedClose>>,
        runner: &mut Runner,
        cx: &mut Context<'_>,
    ) -> Poll<()> {
        for other in earlier.iter().filter_map(Weak::upgrade) {
            if !matches!(runner, Runner::Blocking) || other.async_hook().is_none() {
                ready!(self.wait_for(other, runner, cx));
            }
        }
        Poll::Ready(())
    }

    fn wait_for(&mut self, other: Arc<SharedClose>, runner: &mut Runner, cx: &mut Context<'_>) -> Poll<()> {
        self.waiting.take_if(|waiter| !Arc::ptr_eq(waiter.shared_close(), &other));
        ready!(self.waiting.get_or_insert_with(|| Box::new(CloseWaiter::new(other))).poll(runner, cx));
        self.waiting = None;
        Poll::Ready(())
    }

    fn start(&mut self, PendingHook { details, object, .. }: PendingHook, runner: &Runner) {
        let (hooks, label, outcome) = (&details.terms.hooks, &details.label, self.outcome);
        self.has_rolled_back |= outcome != Outcome::Success;
        match (&hooks.awaited, &hooks.blocking) {
            (Some(hook), _) if !matches!(runner, Runner::Blocking) => {
                let address = crate::base::address(&object);
                let hook = self.guarded(label, || Ok(hook(object, outcome)));
                self.running = hook.map(|hook| Running { details, object: address, hook });
            }
            (_, Some(hook)) => _ = self.guarded(label, || hook(object, outcome)),
            _ => self.record_error(messages::hook_not_run(label)),
        }
    }

    #[inline(never)]
    fn poll_running(&mut self, runner: &mut Runner, cx: &mut Context<'_>) -> Poll<()> {
        let Some(mut running) = self.running.take() else { return Poll::Ready(()) };
        let label = &running.details.label;
        let Runner::Task(hook_timeout) = runner else {
            self.record_error(messages::hook_interrupted(label));
            return Poll::Ready(());
        };
        if self.guarded(label, || Ok(running.hook.as_mut().poll(cx)?.is_pending())) != Some(true) {
            return Poll::Ready(());
        }
        if hook_timeout.as_mut().is_some_and(|hook_timeout| hook_timeout.has_run_out(running.object, cx)) {
            self.fail(messages::hook_too_slow(label));
            return Poll::Ready(());
        }
        self.running = Some(running);
        Poll::Pending
    }

    /// Runs a piece of a hook. `None` if it failed or panicked, which is noted.
    fn guarded<T>(&mut self, label: &Label, hook: impl FnOnce() -> Result<T, BoxError>) -> Option<T> {
        match catch_unwind(AssertUnwindSafe(hook)) {
            Ok(Ok(value)) => return Some(value),
            Ok(Err(source)) => self.fail(messages::hook_failed(label, source)),
            Err(payload) => self.fail(messages::hook_panicked(label, &*payload)),
        }
        None
    }

    fn fail(&mut self, error: Error) {
        self.outcome = Outcome::Failure;
        self.record_error(error);
    }

    /// Records that a hook failed or could not be run. Later hooks are no longer told of `Success`.
    fn record_error(&mut self, error: Error) {
        if self.outcome == Outcome::Success {
            self.outcome = Outcome::Failure;
        }
        self.has_rolled_back = true;
        self.errors.push(error);
    }
}
