//! Closes a container: stops its lookups, and runs its pending hooks or hands them to a [`Closing`].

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
use crate::run::hooks::{Closing, DirectClose, PendingHook, Queue, Runner, Waiter};
use crate::run::nesting::{self, Activity};
use crate::run::scope::Scope;

/// Who closes a container.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Caller {
    Thread,
    Task,
    /// The container is being dropped.
    None,
}

/// How a close stands when its caller has run the hooks as far as it can by itself.
pub(super) enum Progress {
    Done {
        errors: Vec<Error>,
        /// Objects that were finished late are being closed too.
        #[cfg_attr(not(feature = "async"), expect(dead_code, reason = "only a task waits for them"))]
        has_closings: bool,
    },
    /// The hooks are in this closing, and none has started.
    Queued(Arc<Closing>),
    /// A hook has to wait, and this closing has taken over.
    Waiting(Arc<Closing>),
}

pub(crate) fn close(scope: &Scope, outcome: Outcome) -> Result<()> {
    let task = &mut Context::from_waker(Waker::noop());
    let errors = match begin(scope, outcome, Caller::Thread, &mut Runner::Blocking, task)? {
        None => return Ok(()),
        Some(Progress::Done { errors, .. }) => errors,
        Some(Progress::Queued(closing) | Progress::Waiting(closing)) => closing.finish_blocking(true),
    };
    Error::gather(errors)
}

/// Marks `scope` as closed and starts its hooks. `None` if it has none, or if another caller has taken them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn begin(
    scope: &Scope,
    outcome: Outcome,
    caller: Caller,
    runner: &mut Runner,
    task: &mut Context<'_>,
) -> Result<Option<Progress>> {
    let Some(mut state) = mark_closed(scope, caller)? else { return Ok(None) };
    let awaits_background = state.rare.as_ref().is_some_and(|rare| rare.awaits_background);
    if awaits_background || state.pending_hooks.iter().any(PendingHook::is_shared) {
        return Ok(Some(Progress::Queued(queue_in_closing(scope, state, outcome, caller))));
    }
    let mut queue = Queue::new(std::mem::take(&mut state.pending_hooks), outcome);
    state.direct = DirectClose::Running(None);
    drop(state);

    let nested = nesting::enter(Some(Activity::Closing(scope.address())));
    let poll = catch_unwind(AssertUnwindSafe(|| queue.poll(None, runner, task)));
    drop(nested);
    match poll {
        Ok(Poll::Ready(())) => {
            let done = if queue.has_rolled_back { DirectClose::RolledBack } else { DirectClose::Succeeded };
            let mut state = scope.cache.lock();
            let running = std::mem::replace(&mut state.direct, done);
            let has_closings = state.rare.as_ref().is_some_and(|rare| !rare.closings.is_empty());
            drop(state);
            if let DirectClose::Running(Some(closing)) = running {
                closing.finish_placeholder();
            }
            Ok(Some(Progress::Done { errors: queue.errors, has_closings }))
        }
        Ok(Poll::Pending) => Ok(Some(Progress::Waiting(move_to_closing(scope, queue)))),
        // The queue catches a hook's panic, so this one is from a drop. The other hooks must still run.
        Err(panic) => {
            abandon(scope, move_to_closing(scope, queue));
            resume_unwind(panic)
        }
    }
}

/// Moves what is left of a direct close to a closing that others can find.
#[inline(never)]
fn move_to_closing(scope: &Scope, queue: Queue) -> Arc<Closing> {
    let mut state = scope.cache.lock();
    let closing = state.direct.closing().unwrap_or_else(Closing::placeholder);
    state.direct = DirectClose::Inactive;
    state.rare().closings.insert(0, Arc::clone(&closing));
    drop(state);
    closing.adopt_queue(queue);
    closing
}

/// The caller of `closing` was cancelled. The spawner finishes the hooks, or else the next close does.
#[cold]
pub(super) fn abandon(scope: &Scope, closing: Arc<Closing>) {
    closing.lose_caller();
    if scope.spawner().is_some() {
        detach(scope, closing);
    }
}

/// As `begin`, for a close that has no caller. No hook is started.
pub(super) fn begin_detached(scope: &Scope, outcome: Outcome) -> Option<Arc<Closing>> {
    Some(queue_in_closing(scope, mark_closed(scope, Caller::None).ok()??, outcome, Caller::None))
}

/// Marks `scope` as closed, and puts its pending hooks in order. Gives the locked state if there is
/// more to do.
#[cfg_attr(not(debug_assertions), inline(always))]
fn mark_closed(scope: &Scope, caller: Caller) -> Result<Option<MutexGuard<'_, State>>> {
    let mut state = scope.cache.lock();
    if caller == Caller::Thread
        && state.rare.as_ref().is_some_and(|rare| !rare.closings.is_empty() || !rare.singletons.is_empty())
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
    // A sync close does not wait for the background. That also keeps its hooks out of a closing, where a
    // task could start an async hook that this thread would then interrupt.
    let awaits_background = state.rare.as_mut().is_some_and(|rare| {
        rare.awaits_background &= caller != Caller::Thread;
        rare.awaits_background
    });
    let has_work = awaits_background || !state.pending_hooks.is_empty();
    Ok(has_work.then_some(state))
}

/// Moves the pending hooks to a closing that others can find.
fn queue_in_closing(
    scope: &Scope,
    mut state: MutexGuard<'_, State>,
    outcome: Outcome,
    caller: Caller,
) -> Arc<Closing> {
    let mut queue = Queue::new(std::mem::take(&mut state.pending_hooks), outcome);
    let rare = state.rare();
    if std::mem::take(&mut rare.awaits_background) && caller == Caller::Task {
        queue.background = Some(scope.generation().background_of(scope.address(), scope.level == 0));
    }
    let closing = Closing::new(queue, caller != Caller::None);
    rare.closings.push(Arc::clone(&closing));
    closing
}

/// Fails if a sync close would have to finish a cancelled one, or to wait for another generation's
/// async hooks.
#[cold]
fn refuse_if_others_need_a_task(scope: &Scope) -> Result<()> {
    let mut state = scope.cache.lock();
    let closings = state.rare().closings.clone();
    let earlier: Vec<_> = state.pending_hooks.iter().flat_map(PendingHook::earlier).collect();
    drop(state);
    let abandoned =
        closings.iter().filter(|_| scope.spawner().is_none()).find_map(|closing| closing.abandoned_hook());
    let async_hook = abandoned
        .or_else(|| earlier.iter().filter_map(Weak::upgrade).find_map(|closing| closing.async_hook()));
    async_hook.map_or(Ok(()), |label| Err(messages::close_needs_async(&label)))
}

/// Runs `closing` with no one to wait for it: in the spawner if it needs a task, and otherwise here.
fn detach(scope: &Scope, closing: Arc<Closing>) {
    detach_to(scope, closing, scope.spawner());
}

pub(super) fn detach_to(scope: &Scope, closing: Arc<Closing>, spawner: Option<Spawner>) {
    let needs_task = closing.prepare_to_detach(scope.above().map(|parent| Arc::clone(parent) as _));
    match spawner.filter(|_| needs_task) {
        Some(spawner) => spawn(scope, closing, &spawner),
        None => {
            let errors = closing.finish_blocking(false);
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

fn spawn(scope: &Scope, closing: Arc<Closing>, spawner: &Spawner) {
    let ancestors = scope.ancestry().skip(1);
    let ancestors = ancestors.inspect(|ancestor| ancestor.cache.lock().rare().awaits_background = true);
    scope.generation().note_detached(&closing, ancestors.map(Scope::address).collect());
    #[cfg(feature = "host")]
    let tracker = super::supervise::Tracker::of(scope);
    #[cfg(feature = "host")]
    let mut runner = tracker.as_ref().map_or(Runner::Task(None), |tracker| tracker.begin(&closing));
    #[cfg(not(feature = "host"))]
    let mut runner = Runner::Task(None);
    let mut waiter = Waiter::new(closing);
    let task = Box::pin(async move {
        std::future::poll_fn(|task| waiter.poll(&mut runner, task)).await;
        #[cfg(feature = "host")]
        if let Some(tracker) = tracker {
            tracker.collect(|| waiter.closing().take_errors(false));
        }
        report_errors(waiter.closing().take_errors(false));
    });
    // A spawner panics if its runtime is gone. The task is then dropped, and the closing reports that.
    let _ = catch_unwind(AssertUnwindSafe(|| spawner(task)));
}

/// Closes an object that was finished after its container closed, and gives the error for its lookup.
#[cold]
pub(crate) fn close_late(scope: &Scope, pending_hook: Option<PendingHook>) -> Error {
    if let Some(pending_hook) = pending_hook {
        detach(scope, late_closing(scope, pending_hook, false));
    }
    messages::closed()
}

pub(super) fn late_closing(scope: &Scope, pending_hook: PendingHook, has_caller: bool) -> Arc<Closing> {
    let closing =
        Closing::new(Queue::new([pending_hook].into_iter().collect(), Outcome::Dropped), has_caller);
    scope.cache.lock().rare().closings.push(Arc::clone(&closing));
    closing
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        if !self.cache.state_mut().pending_hooks.is_empty() {
            close_detached(self, Outcome::Dropped);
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
    for singleton in &rare.singletons {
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
pub(crate) fn close_detached(scope: &Scope, outcome: Outcome) {
    if let Some(closing) = begin_detached(scope, outcome) {
        detach(scope, closing);
    }
}
