//! A close in progress that any number of callers can wait for.
//!
//! Whoever waits also helps: it takes a turn, and runs hooks until one has to wait. So the hooks go
//! on if the first caller is cancelled, or if the spawner is slow.
//!
//! ```text
//! Idle -- a waiter takes a turn --> Running -- the queue is empty --> Done
//!   ^------- a hook has to wait -------'
//! ```

use std::any::Any;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use super::queue::{HookQueue, Runner};
use crate::base::sync::{Mutex, lock, unshared};
use crate::base::{Error, Label, report_errors};
use crate::run::nesting::{self, Activity};
use crate::run::wakers::{Ticket, WakerQueues, block_on};

/// If it is dropped before the end, it runs the sync hooks. It reports the async ones, and the
/// errors that no one has taken.
pub(crate) struct SharedClose {
    state: Mutex<State>,
    /// Only the waiter whose turn it is locks this, so no one ever waits for the lock.
    queue: Mutex<HookQueue>,
}

struct State {
    stage: Stage,
    /// The number of turns that waiters have taken.
    turns: u64,
    /// A hook that only a task can run, as of the last turn.
    async_hook: Option<Label>,
    errors: Vec<Error>,
    /// The caller that began the close is still waiting, so the errors are its to take.
    has_caller: bool,
    /// A waiter came during another's turn. It must be woken afterwards, to poll the running hook itself.
    has_new_waiter: bool,
    /// Some hook was told of an outcome other than `Success`, or failed.
    has_rolled_back: bool,
    waiters: WakerQueues,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Idle,
    Running,
    Done,
}

impl SharedClose {
    #[inline]
    pub(crate) fn new(queue: HookQueue, has_caller: bool) -> Arc<Self> {
        let state = State {
            stage: Stage::Idle,
            turns: 0,
            async_hook: queue.async_hook(),
            errors: Vec::new(),
            has_caller,
            has_new_waiter: false,
            has_rolled_back: false,
            waiters: WakerQueues::default(),
        };
        Arc::new(Self { state: Mutex::new(state), queue: Mutex::new(queue) })
    }

    /// Stands for hooks that run elsewhere. Its waiters wait until `finish_placeholder` or `adopt_queue` is
    /// called.
    pub(crate) fn placeholder() -> Arc<Self> {
        let shared_close =
            Self::new(HookQueue::new(Default::default(), crate::model::Outcome::Success), true);
        lock(&shared_close.state).stage = Stage::Running;
        shared_close
    }

    /// Ends a shared close from `placeholder`.
    #[cold]
    pub(crate) fn finish_placeholder(&self) {
        drop(Turn { shared_close: self, next: Stage::Done, made_progress: true });
    }

    /// Has a shared close from `placeholder` go on with `queue`.
    pub(crate) fn adopt_queue(&self, queue: HookQueue) {
        lock(&self.state).async_hook = queue.async_hook();
        *lock(&self.queue) = queue;
        drop(Turn { shared_close: self, next: Stage::Idle, made_progress: true });
    }

    pub(crate) fn is_done(&self) -> bool {
        lock(&self.state).stage == Stage::Done
    }

    /// Whether the current thread is in one of the hooks, and so must not wait for them.
    pub(crate) fn is_inside_own_hook(&self) -> bool {
        nesting::is_inside(&self.activity())
    }

    /// A hook that only a task can run. A thread that cannot await must not wait for it.
    pub(crate) fn async_hook(&self) -> Option<Label> {
        lock(&self.state).async_hook
    }

    /// As `async_hook`, if the caller that began the close has been cancelled.
    pub(crate) fn abandoned_hook(&self) -> Option<Label> {
        let state = lock(&self.state);
        state.async_hook.filter(|_| !state.has_caller)
    }

    #[cfg(any(feature = "tower", feature = "actix-web"))]
    pub(crate) fn has_rolled_back(&self) -> bool {
        lock(&self.state).has_rolled_back
    }

    /// Prepares to go on without a caller, keeping `parent` alive. Says whether that needs a task.
    pub(crate) fn prepare_for_no_caller(
        self: &Arc<Self>,
        parent: Option<Arc<dyn Any + Send + Sync>>,
    ) -> bool {
        let Some(_turn) = self.try_turn() else { return !self.is_done() };
        let mut queue = lock(&self.queue);
        queue.parent = parent;
        if queue.background.is_none() {
            queue.release(Some(self));
        }
        let (async_hook, needs_task) = (queue.async_hook(), queue.background.is_some() || queue.needs_task());
        drop(queue);
        lock(&self.state).async_hook = async_hook;
        needs_task
    }

    /// The errors of the finished close, unless they belong to another caller.
    #[inline]
    pub(crate) fn take_errors(&self, is_caller: bool) -> Vec<Error> {
        let mut state = lock(&self.state);
        if is_caller || !state.has_caller { std::mem::take(&mut state.errors) } else { Vec::new() }
    }

    /// Runs the sync hooks on this thread, skips the async ones, and gives what `take_errors` does.
    pub(crate) fn finish_blocking(self: Arc<Self>, is_caller: bool) -> Vec<Error> {
        let mut waiter = CloseWaiter::new(self);
        block_on(|cx| waiter.poll(&mut Runner::Blocking, cx));
        waiter.shared_close.take_errors(is_caller)
    }

    /// Notes that the caller which began the close has stopped waiting.
    pub(crate) fn lose_caller(&self) {
        lock(&self.state).has_caller = false;
    }

    /// Runs the hooks as far as they go, and gives the number of that turn. `None` if it is someone
    /// else's turn, or if the hooks are finished.
    fn run(self: &Arc<Self>, runner: &mut Runner, cx: &mut Context<'_>) -> Option<u64> {
        let mut turn = self.try_turn()?;
        let _nested = nesting::enter(Some(self.activity()));
        let mut queue = lock(&self.queue);
        let remaining = queue.remaining();
        let poll = queue.poll(Some(self), runner, cx);
        // The others are woken when a new hook starts too, so that they can time it.
        turn.made_progress = poll.is_ready() || queue.remaining() != remaining;
        if poll.is_ready() {
            // Dropping the parent may begin its close, which the waiters must then find.
            queue.parent = None;
            turn.next = Stage::Done;
        }
        let mut state = lock(&self.state);
        if poll.is_ready() {
            state.has_rolled_back = queue.has_rolled_back;
            std::mem::swap(&mut state.errors, &mut queue.errors);
        }
        state.async_hook = queue.async_hook();
        Some(state.turns)
    }

    #[inline]
    fn try_turn(&self) -> Option<Turn<'_>> {
        let mut state = lock(&self.state);
        (state.stage == Stage::Idle).then(|| {
            state.stage = Stage::Running;
            state.turns += 1;
            Turn { shared_close: self, next: Stage::Idle, made_progress: false }
        })
    }

    fn activity(&self) -> Activity {
        Activity::RunningHooks(std::ptr::from_ref(self).addr())
    }
}

impl Drop for SharedClose {
    fn drop(&mut self) {
        let (state, queue) = (unshared(&mut self.state), unshared(&mut self.queue));
        if state.stage != Stage::Done {
            block_on(|cx| queue.poll(None, &mut Runner::Blocking, cx));
            state.errors.append(&mut queue.errors);
        }
        report_errors(std::mem::take(&mut state.errors));
    }
}

/// The right to use the queue. Dropping it ends the turn, also after a panic.
struct Turn<'a> {
    shared_close: &'a SharedClose,
    next: Stage,
    made_progress: bool,
}

impl Drop for Turn<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        let mut state = lock(&self.shared_close.state);
        state.stage = self.next;
        if (std::mem::take(&mut state.has_new_waiter) || self.made_progress) && !state.waiters.is_empty() {
            let woken = state.waiters.take(None);
            drop(state);
            woken.into_iter().for_each(Waker::wake);
        }
    }
}

/// One caller that waits for a shared close, and helps to run it.
pub(crate) struct CloseWaiter {
    shared_close: Arc<SharedClose>,
    ticket: Option<Ticket>,
}

impl CloseWaiter {
    #[inline]
    pub(crate) fn new(shared_close: Arc<SharedClose>) -> Self {
        Self { shared_close, ticket: None }
    }

    #[inline]
    pub(crate) fn shared_close(&self) -> &Arc<SharedClose> {
        &self.shared_close
    }

    /// Ready when every hook has run, or at once if it is called from one of those hooks.
    pub(crate) fn poll(&mut self, runner: &mut Runner, cx: &mut Context<'_>) -> Poll<()> {
        loop {
            let own_turn = self.shared_close.run(runner, cx);
            if self.shared_close.is_done() || self.shared_close.is_inside_own_hook() {
                return Poll::Ready(());
            }
            if self.join(cx, own_turn) {
                return Poll::Pending;
            }
        }
    }

    /// As `join`, for the caller that polled the hook under way before there was a shared close.
    /// That poll counts as turn 0.
    #[cfg(feature = "async")]
    pub(crate) fn join_as_first_poller(&mut self, cx: &Context<'_>) -> bool {
        self.join(cx, Some(0))
    }

    /// Has `cx` woken at the next change. `false` if it has to poll again.
    #[inline(never)]
    fn join(&mut self, cx: &Context<'_>, own_turn: Option<u64>) -> bool {
        let waker = cx.waker().clone();
        let mut state = lock(&self.shared_close.state);
        // The hook has only the waker of the last waiter to poll it. If that was another waiter, it may
        // have been cancelled since, so this one has to poll again.
        let waits =
            state.stage == Stage::Running || state.stage == Stage::Idle && own_turn == Some(state.turns);
        state.has_new_waiter |= own_turn.is_none();
        let unused = if waits { state.waiters.join(0, &mut self.ticket, waker) } else { Some(waker) };
        drop((state, unused));
        waits
    }

    /// The hook under way may have this caller's waker only, so the other waiters must poll it again.
    #[cold]
    fn leave(&self, ticket: Ticket) {
        let turn = self.shared_close.try_turn();
        let nested = turn.as_ref().and_then(|_| lock(&self.shared_close.queue).waiting.take());
        let mut state = lock(&self.shared_close.state);
        let own = state.waiters.leave(ticket);
        let woken = state.waiters.take(None);
        drop((state, turn, own, nested));
        woken.into_iter().for_each(Waker::wake);
    }
}

impl Drop for CloseWaiter {
    #[inline]
    fn drop(&mut self) {
        if let Some(ticket) = self.ticket {
            self.leave(ticket);
        }
    }
}
