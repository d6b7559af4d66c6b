//! One close in progress, which any number of callers can wait for.
//!
//! Whoever waits also helps: it takes the queue, runs hooks until one has to wait, and puts the
//! queue back. So the hooks go on if the first caller is cancelled, or if the spawner is slow.
//!
//! ```text
//! Idle(queue) -- a waiter takes the queue --> Running -- the queue is empty --> Done
//!      ^------------- a hook has to wait -------'
//! ```

use std::any::Any;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use super::queue::{Queue, Runner};
use crate::base::sync::{Mutex, lock, unshared};
use crate::base::{Error, Label, report};
use crate::model::Details;
use crate::run::nesting::{self, Mark};
use crate::run::waiters::{Ticket, Waiters, block_on};

/// If it is dropped before the end, it runs the sync hooks. It reports the async ones, and the
/// errors that no one has taken.
pub(crate) struct Closing(Mutex<State>);

struct State {
    stage: Stage,
    errors: Vec<Error>,
    /// The caller that began the close is still waiting, so the errors are its to take.
    has_caller: bool,
    /// A waiter came while another had the queue, and has yet to see the hook under way.
    has_latecomer: bool,
    waiters: Waiters,
}

enum Stage {
    Idle(Queue),
    /// A waiter has the queue, which has this hook that only a task can run.
    Running(Option<Arc<Details>>),
    Done {
        #[cfg_attr(
            not(any(feature = "tower", feature = "actix-web")),
            expect(dead_code, reason = "only the web layers ask")
        )]
        has_rolled_back: bool,
    },
}

impl Closing {
    pub(crate) fn new(queue: Queue, has_caller: bool) -> Arc<Self> {
        let state = State {
            stage: Stage::Idle(queue),
            errors: Vec::new(),
            has_caller,
            has_latecomer: false,
            waiters: Waiters::default(),
        };
        Arc::new(Self(Mutex::new(state)))
    }

    pub(crate) fn is_done(&self) -> bool {
        matches!(lock(&self.0).stage, Stage::Done { .. })
    }

    /// Whether the current thread is in one of the hooks, and so must not wait for them.
    pub(crate) fn is_calling(&self) -> bool {
        nesting::is_inside(&self.mark())
    }

    /// A hook that only a task can run. A thread that cannot await must not wait for it.
    pub(crate) fn awaited_hook(&self) -> Option<Label> {
        match &lock(&self.0).stage {
            Stage::Idle(queue) => queue.awaited_hook().map(|hook| hook.label),
            Stage::Running(awaited) => awaited.as_ref().map(|hook| hook.label),
            Stage::Done { .. } => None,
        }
    }

    /// As `awaited_hook`, if the caller that began the close has been cancelled.
    pub(crate) fn abandoned_hook(&self) -> Option<Label> {
        let has_caller = lock(&self.0).has_caller;
        self.awaited_hook().filter(|_| !has_caller)
    }

    #[cfg(any(feature = "tower", feature = "actix-web"))]
    pub(crate) fn has_rolled_back(&self) -> bool {
        matches!(lock(&self.0).stage, Stage::Done { has_rolled_back: true })
    }

    /// Prepares to go on without a caller, keeping `parent` alive. Says whether that needs a task.
    pub(crate) fn detach(self: &Arc<Self>, parent: Option<Arc<dyn Any + Send + Sync>>) -> bool {
        let mut turn = self.try_turn();
        let Some(queue) = turn.as_mut().and_then(|turn| turn.queue.as_mut()) else { return !self.is_done() };
        queue.parent = parent;
        if queue.background.is_none() {
            queue.release(Some(self));
        }
        queue.background.is_some() || queue.needs_task()
    }

    /// The errors so far, unless they belong to another caller.
    pub(crate) fn take_errors(&self, is_caller: bool) -> Vec<Error> {
        let mut state = lock(&self.0);
        if is_caller || !state.has_caller { std::mem::take(&mut state.errors) } else { Vec::new() }
    }

    /// Notes that the caller which began the close has stopped waiting.
    #[cfg(feature = "async")]
    pub(crate) fn lose_caller(&self) {
        lock(&self.0).has_caller = false;
    }

    /// Runs the hooks as far as they go. `None` if someone else has the queue, or if it is finished.
    fn run(self: &Arc<Self>, runner: &mut Runner, task: &mut Context<'_>) -> Option<Poll<()>> {
        let mut turn = self.try_turn()?;
        let _nested = nesting::enter(Some(self.mark()));
        let queue = turn.queue.as_mut()?;
        let poll = queue.poll(Some(self), runner, task);
        if poll.is_ready() {
            turn.errors = std::mem::take(&mut queue.errors);
            turn.has_rolled_back = queue.has_rolled_back || !turn.errors.is_empty();
            // Dropping the queue may begin the parent's close, which the waiters must then find.
            turn.queue = None;
        }
        Some(poll)
    }

    /// The queue, if no one else has it and it is not finished.
    fn try_turn(&self) -> Option<Turn<'_>> {
        let mut state = lock(&self.0);
        let Stage::Idle(queue) = &state.stage else { return None };
        let running = Stage::Running(queue.awaited_hook().cloned());
        let Stage::Idle(queue) = std::mem::replace(&mut state.stage, running) else { return None };
        Some(Turn {
            closing: self,
            remaining: queue.remaining(),
            queue: Some(queue),
            errors: Vec::new(),
            has_rolled_back: false,
        })
    }

    fn mark(&self) -> Mark {
        Mark::Closing(std::ptr::from_ref(self).addr())
    }
}

impl Drop for Closing {
    fn drop(&mut self) {
        let state = unshared(&mut self.0);
        if let Stage::Idle(queue) = &mut state.stage {
            block_on(|task| queue.poll(None, &mut Runner::Blocking, task));
            state.errors.append(&mut queue.errors);
        }
        if let Err(error) = Error::gather(std::mem::take(&mut state.errors)) {
            report(&error);
        }
    }
}

/// The right to run the queue. Dropping it puts the queue back, also after a panic.
struct Turn<'a> {
    closing: &'a Closing,
    /// `None` once it is finished.
    queue: Option<Queue>,
    errors: Vec<Error>,
    has_rolled_back: bool,
    /// The number of hooks that had not been started when the turn began.
    remaining: usize,
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        // The others are woken when a new hook starts too, so that they can time it.
        let has_moved_on = self.queue.as_ref().is_none_or(|queue| queue.remaining() != self.remaining);
        let mut state = lock(&self.closing.0);
        state.errors.append(&mut self.errors);
        state.stage =
            self.queue.take().map_or(Stage::Done { has_rolled_back: self.has_rolled_back }, Stage::Idle);
        if (std::mem::take(&mut state.has_latecomer) || has_moved_on) && !state.waiters.is_empty() {
            let woken = state.waiters.take(None);
            drop(state);
            woken.into_iter().for_each(Waker::wake);
        }
    }
}

/// One caller that waits for a closing, and helps to run it.
pub(crate) struct Waiter {
    closing: Arc<Closing>,
    ticket: Option<Ticket>,
}

impl Waiter {
    pub(crate) fn new(closing: Arc<Closing>) -> Self {
        Self { closing, ticket: None }
    }

    pub(crate) fn closing(&self) -> &Arc<Closing> {
        &self.closing
    }

    /// Ready when every hook has run, or at once if it is called from one of those hooks.
    pub(crate) fn poll(&mut self, runner: &mut Runner, task: &mut Context<'_>) -> Poll<()> {
        loop {
            let poll = self.closing.run(runner, task);
            if poll == Some(Poll::Ready(())) || self.closing.is_calling() || self.closing.is_done() {
                return Poll::Ready(());
            }
            if self.join(task, poll.is_some()) {
                return Poll::Pending;
            }
        }
    }

    /// Has `task` woken at the next change. `false` if there is nothing to wait for.
    fn join(&mut self, task: &Context<'_>, has_polled: bool) -> bool {
        let waker = task.waker().clone();
        let mut state = lock(&self.closing.0);
        let waits =
            matches!(state.stage, Stage::Running(_)) || has_polled && matches!(state.stage, Stage::Idle(_));
        state.has_latecomer |= !has_polled;
        let unused = if waits { state.waiters.join(0, &mut self.ticket, waker) } else { Some(waker) };
        drop((state, unused));
        waits
    }

    /// Runs the sync hooks on this thread, and skips the async ones.
    pub(crate) fn finish_blocking(&mut self) {
        let mut poll = |task: &mut Context<'_>| self.poll(&mut Runner::Blocking, task);
        if poll(&mut Context::from_waker(Waker::noop())).is_pending() {
            block_on(poll);
        }
    }
}

impl Drop for Waiter {
    /// The hook under way may have this caller's waker only, so the other waiters must poll it again.
    fn drop(&mut self) {
        let Some(ticket) = self.ticket else { return };
        let mut state = lock(&self.closing.0);
        let own = state.waiters.leave(ticket);
        let nested = if let Stage::Idle(queue) = &mut state.stage { queue.waiting.take() } else { None };
        let woken = state.waiters.take(None);
        drop((state, own, nested));
        woken.into_iter().for_each(Waker::wake);
    }
}
