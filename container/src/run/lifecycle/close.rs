//! Closes a container: stops its lookups, and runs its pending hooks or hands them to a [`SharedClose`].

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Weak};
use std::task::{Context, Poll, Waker};

use super::order::closing_ranks;
use crate::base::sync::MutexGuard;
use crate::base::{Error, IdMap, Result, report_errors};
use crate::messages;
use crate::model::Outcome;
use crate::plan::Spawner;
use crate::run::cache::{Key, Read, State};
use crate::run::hooks::{CloseWaiter, HookQueue, InlineClose, PendingHook, Runner, SharedClose};
use crate::run::nesting::{self, Activity};
use crate::run::scope::Scope;

/// Who closes a container.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Caller {
    Thread,
    Task,
    /// No one waits for the close, as when the container is dropped.
    None,
}

/// How a close stands when its caller has run the hooks as far as it can by itself.
pub(super) enum Progress {
    Done {
        errors: Vec<Error>,
        /// Objects that were finished late are being closed too.
        #[cfg_attr(not(feature = "async"), expect(dead_code, reason = "only a task waits for them"))]
        has_shared_closes: bool,
    },
    /// The hooks are in this shared close, and none has started.
    Queued(Arc<SharedClose>),
    /// A hook has to wait, and this shared close has taken over.
    HookPending(Arc<SharedClose>),
}

pub(crate) fn close(scope: &Scope, outcome: Outcome) -> Result<()> {
    let cx = &mut Context::from_waker(Waker::noop());
    let errors = match close_and_run_hooks(scope, outcome, Caller::Thread, &mut Runner::Blocking, cx)? {
        None => return Ok(()),
        Some(Progress::Done { errors, .. }) => errors,
        Some(Progress::Queued(shared_close) | Progress::HookPending(shared_close)) => {
            shared_close.finish_blocking(true)
        }
    };
    Error::gather(errors)
}

/// Marks `scope` as closed and runs its hooks until one has to wait. `None` if it has none, or if another
/// caller has taken them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn close_and_run_hooks(
    scope: &Scope,
    outcome: Outcome,
    caller: Caller,
    runner: &mut Runner,
    cx: &mut Context<'_>,
) -> Result<Option<Progress>> {
    let Some(mut state) = mark_closed(scope, caller)? else { return Ok(None) };
    let awaits_background = state.rare.as_ref().is_some_and(|rare| rare.awaits_background);
    if awaits_background || state.pending_hooks.iter().any(PendingHook::is_shared) {
        return Ok(Some(Progress::Queued(queue_in_shared_close(scope, state, outcome, caller))));
    }
    let mut queue = HookQueue::new(std::mem::take(&mut state.pending_hooks), outcome);
    state.inline_close = InlineClose::Running(None);
    drop(state);

    let nested = nesting::enter(Some(Activity::RunningHooks(scope.address())));
    let poll = catch_unwind(AssertUnwindSafe(|| queue.poll(None, runner, cx)));
    drop(nested);
    match poll {
        Ok(Poll::Ready(())) => {
            let done = if queue.has_rolled_back { InlineClose::RolledBack } else { InlineClose::Succeeded };
            let mut state = scope.cache.lock();
            let running = std::mem::replace(&mut state.inline_close, done);
            let has_shared_closes = state.rare.as_ref().is_some_and(|rare| !rare.shared_closes.is_empty());
            drop(state);
            if let InlineClose::Running(Some(shared_close)) = running {
                shared_close.finish_placeholder();
            }
            Ok(Some(Progress::Done { errors: queue.errors, has_shared_closes }))
        }
        Ok(Poll::Pending) => Ok(Some(Progress::HookPending(move_to_shared_close(scope, queue)))),
        // The queue catches a hook's panic, so this one is from a drop. The other hooks must still run.
        Err(panic) => {
            abandon(scope, move_to_shared_close(scope, queue));
            resume_unwind(panic)
        }
    }
}

/// Moves what is left of an inline close to a shared close that others can find.
#[inline(never)]
fn move_to_shared_close(scope: &Scope, queue: HookQueue) -> Arc<SharedClose> {
    let mut state = scope.cache.lock();
    let shared_close = state.inline_close.placeholder().unwrap_or_else(SharedClose::placeholder);
    state.inline_close = InlineClose::Inactive;
    state.rare().shared_closes.insert(0, Arc::clone(&shared_close));
    drop(state);
    shared_close.adopt_queue(queue);
    shared_close
}

/// The caller of `shared_close` was cancelled. The spawner finishes the hooks, or else the next close does.
#[cold]
pub(super) fn abandon(scope: &Scope, shared_close: Arc<SharedClose>) {
    shared_close.lose_caller();
    if scope.spawner().is_some() {
        finish_without_caller(scope, shared_close);
    }
}

/// As `close_and_run_hooks`, for a close that has no caller. No hook is started.
pub(super) fn begin_without_caller(scope: &Scope, outcome: Outcome) -> Option<Arc<SharedClose>> {
    Some(queue_in_shared_close(scope, mark_closed(scope, Caller::None).ok()??, outcome, Caller::None))
}

/// Marks `scope` as closed, and puts its pending hooks in order. Gives the locked state if there is
/// more to do.
#[cfg_attr(not(debug_assertions), inline(always))]
fn mark_closed(scope: &Scope, caller: Caller) -> Result<Option<MutexGuard<'_, State>>> {
    let mut state = scope.cache.lock();
    if caller == Caller::Thread
        && state
            .rare
            .as_ref()
            .is_some_and(|rare| !rare.shared_closes.is_empty() || !rare.singleton_traces.is_empty())
    {
        drop(state);
        refuse_if_others_need_a_task(scope)?;
        state = scope.cache.lock();
    }
    let mut pending_hooks = state.pending_hooks.iter();
    if let Some(pending_hook) = pending_hooks
        .rfind(|pending_hook| caller == Caller::Thread && pending_hook.details.terms.hooks.blocking.is_none())
    {
        return Err(messages::close_needs_async(&pending_hook.details.label));
    }
    scope.cache.set_closed(&mut state);
    if state.rare.as_ref().is_some_and(|rare| !rare.later_lookups.is_empty()) && state.pending_hooks.len() > 1
    {
        // The order needs users' `declare` functions, so the lock is released. No pending hook can be
        // added now.
        drop(state);
        let ranks = closing_ranks(scope);
        state = scope.cache.lock();
        state.pending_hooks.sort_by_key(|pending_hook| ranks[pending_hook.position as usize]);
    }
    // A sync close does not wait for the background. That also keeps its hooks out of a shared close, where a
    // task could start an async hook that this thread would then interrupt.
    let awaits_background = state.rare.as_mut().is_some_and(|rare| {
        rare.awaits_background &= caller != Caller::Thread;
        rare.awaits_background
    });
    let has_work = awaits_background || !state.pending_hooks.is_empty();
    Ok(has_work.then_some(state))
}

/// Moves the pending hooks to a shared close that others can find.
fn queue_in_shared_close(
    scope: &Scope,
    mut state: MutexGuard<'_, State>,
    outcome: Outcome,
    caller: Caller,
) -> Arc<SharedClose> {
    let mut queue = HookQueue::new(std::mem::take(&mut state.pending_hooks), outcome);
    let rare = state.rare();
    if std::mem::take(&mut rare.awaits_background) && caller == Caller::Task {
        queue.background = Some(scope.generation().background_of(scope.address(), scope.level == 0));
    }
    let shared_close = SharedClose::new(queue, caller != Caller::None);
    rare.shared_closes.push(Arc::clone(&shared_close));
    shared_close
}

/// Fails if a sync close would have to finish a cancelled one, or to wait for another generation's
/// async hooks.
#[cold]
fn refuse_if_others_need_a_task(scope: &Scope) -> Result<()> {
    let mut state = scope.cache.lock();
    let shared_closes = state.rare().shared_closes.clone();
    let earlier: Vec<_> = state.pending_hooks.iter().flat_map(PendingHook::earlier).collect();
    drop(state);
    let abandoned = shared_closes
        .iter()
        .filter(|_| scope.spawner().is_none())
        .find_map(|shared_close| shared_close.abandoned_hook());
    let async_hook = abandoned.or_else(|| {
        earlier.iter().filter_map(Weak::upgrade).find_map(|shared_close| shared_close.async_hook())
    });
    async_hook.map_or(Ok(()), |label| Err(messages::close_needs_async(&label)))
}

/// Runs `shared_close` with no one to wait for it: in the spawner if it needs a task, and otherwise here.
fn finish_without_caller(scope: &Scope, shared_close: Arc<SharedClose>) {
    finish_without_caller_on(scope, shared_close, scope.spawner());
}

pub(super) fn finish_without_caller_on(
    scope: &Scope,
    shared_close: Arc<SharedClose>,
    spawner: Option<Spawner>,
) {
    let needs_task = shared_close.prepare_for_no_caller(scope.above().map(|parent| Arc::clone(parent) as _));
    match spawner.filter(|_| needs_task) {
        Some(spawner) => spawn(scope, shared_close, &spawner),
        None => {
            let errors = shared_close.finish_blocking(false);
            #[cfg(feature = "host")]
            if !errors.is_empty()
                && let Some(tracker) = super::supervise::Tracker::of(scope)
            {
                return tracker.collect(|| errors);
            }
            report_errors(errors);
        }
    }
}

fn spawn(scope: &Scope, shared_close: Arc<SharedClose>, spawner: &Spawner) {
    let ancestors = scope.ancestry().skip(1);
    let ancestors = ancestors.inspect(|ancestor| ancestor.cache.lock().rare().awaits_background = true);
    scope.generation().note_in_background(&shared_close, ancestors.map(Scope::address).collect());
    #[cfg(feature = "host")]
    let tracker = super::supervise::Tracker::of(scope);
    #[cfg(feature = "host")]
    let mut runner = tracker.as_ref().map_or(Runner::Task(None), |tracker| tracker.begin(&shared_close));
    #[cfg(not(feature = "host"))]
    let mut runner = Runner::Task(None);
    let mut waiter = CloseWaiter::new(shared_close);
    let hooks = Box::pin(async move {
        std::future::poll_fn(|cx| waiter.poll(&mut runner, cx)).await;
        #[cfg(feature = "host")]
        if let Some(tracker) = tracker {
            tracker.collect(|| waiter.shared_close().take_errors(false));
        }
        report_errors(waiter.shared_close().take_errors(false));
    });
    // A spawner panics if its runtime is gone. The task is then dropped, and the shared close reports that.
    let _ = catch_unwind(AssertUnwindSafe(|| spawner(hooks)));
}

/// Closes an object that was finished after its container closed, and gives the error for its lookup.
#[cold]
pub(crate) fn close_built_after_close(scope: &Scope, pending_hook: Option<PendingHook>) -> Error {
    if let Some(pending_hook) = pending_hook {
        finish_without_caller(scope, shared_close_of_one(scope, pending_hook, false));
    }
    messages::closed()
}

pub(super) fn shared_close_of_one(
    scope: &Scope,
    pending_hook: PendingHook,
    has_caller: bool,
) -> Arc<SharedClose> {
    let shared_close =
        SharedClose::new(HookQueue::new([pending_hook].into_iter().collect(), Outcome::Dropped), has_caller);
    scope.cache.lock().rare().shared_closes.push(Arc::clone(&shared_close));
    shared_close
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        if !self.cache.state_mut().pending_hooks.is_empty() {
            close_without_caller(self, Outcome::Dropped);
        }
        if self.own_layer.is_some() {
            drop_singletons(self);
        }
        self.drop_rare();
    }
}

/// Drops the singletons that no other singleton was built from, in the order of registration. The rest
/// go with their slots, newest first, so that a long chain is not dropped recursively.
#[inline(never)]
fn drop_singletons(scope: &mut Scope) {
    let (Some(layer), state) = (&mut scope.own_layer, scope.cache.state_mut()) else { return };
    layer.forget_objects();
    let Some(rare) = state.rare.take() else { return };
    let mut unused: IdMap<Key, u32> = IdMap::default();
    for singleton in &rare.singleton_traces {
        unused.insert(state.slots[singleton.position as usize].key, singleton.position);
        for read in singleton.reads.iter() {
            if let Read::Singleton(_, key) = read {
                unused.remove(key);
            }
        }
    }
    drop(rare);
    for node in layer.nodes.iter().filter(|_| !unused.is_empty()) {
        if let Some(&position) = unused.get(&Key { recipe: node.recipe.id, wraps: 0 }) {
            *state.slots[position as usize].object = None;
        }
    }
}

/// Closes for a caller that cannot wait.
#[cold]
pub(crate) fn close_without_caller(scope: &Scope, outcome: Outcome) {
    if let Some(shared_close) = begin_without_caller(scope, outcome) {
        finish_without_caller(scope, shared_close);
    }
}
