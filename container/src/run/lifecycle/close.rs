//! Closes a container: stops its lookups, and runs its closers or hands them to a [`Closing`].

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};

use super::order::closing_ranks;
use crate::base::sync::MutexGuard;
use crate::base::{Error, IdMap, Result, report};
use crate::messages;
use crate::model::Outcome;
use crate::plan::Spawner;
use crate::run::cache::{Key, Read, State};
use crate::run::hooks::{Closer, Closing, DirectClose, Queue, Runner, Waiter};
use crate::run::scope::Scope;

/// Who closes a container.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Caller {
    Thread,
    #[cfg(feature = "async")]
    Task,
    /// The container is being dropped.
    None,
}

pub(crate) fn close(scope: &Scope, outcome: Outcome) -> Result<()> {
    let Some(mut state) = seal(scope, Caller::Thread)? else { return Ok(()) };
    let rare = state.rare();
    let errors = if rare.closers.is_empty() || rare.closers.iter().any(Closer::is_shared) {
        let mut waiter = Waiter::new(enlist(scope, state, outcome, Caller::Thread));
        waiter.finish_blocking();
        waiter.closing().take_errors(true)
    } else {
        (rare.direct, rare.awaits_background) = (DirectClose::Running(None), false);
        let closers = std::mem::take(&mut rare.closers);
        drop(state);
        let mut end = EndOfDirectClose { scope, has_rolled_back: true };
        let (errors, has_rolled_back) = DirectClose::run(scope.address(), closers, outcome);
        end.has_rolled_back = has_rolled_back || !errors.is_empty();
        errors
    };
    if errors.is_empty() { Ok(()) } else { Error::gather(errors) }
}

/// Lets the waiting tasks go on when it is dropped, also after a panic.
struct EndOfDirectClose<'a> {
    scope: &'a Scope,
    has_rolled_back: bool,
}

impl Drop for EndOfDirectClose<'_> {
    #[inline]
    fn drop(&mut self) {
        let done = DirectClose::Done { has_rolled_back: self.has_rolled_back };
        let running = std::mem::replace(&mut self.scope.cache.lock().rare().direct, done);
        if let DirectClose::Running(Some(closing)) = running {
            closing.let_go();
        }
    }
}

/// Closes a container that has no hooks, as most requests' children, and says if it did.
#[cfg(any(feature = "tower", feature = "actix-web"))]
#[inline]
pub(crate) fn close_if_bare(scope: &Scope) -> bool {
    let mut state = scope.cache.lock();
    let is_bare = !state.has_hooks();
    if is_bare {
        scope.cache.set_closed(&mut state);
    }
    is_bare
}

/// Whether a hook of the container is pending, is running or has run.
#[cfg(any(feature = "tower", feature = "actix-web"))]
pub(crate) fn has_hooks(scope: &Scope) -> bool {
    scope.cache.lock().has_hooks()
}

/// Whether a finished close gave a hook an outcome other than `Success`, or had a hook fail.
#[cfg(any(feature = "tower", feature = "actix-web"))]
pub(crate) fn rolled_back(scope: &Scope) -> bool {
    let own = match scope.cache.lock().rare.as_deref() {
        Some(&crate::run::cache::Rare { direct: DirectClose::Done { has_rolled_back }, .. }) => {
            return has_rolled_back;
        }
        rare => rare.and_then(|rare| rare.closings.first().cloned()),
    };
    own.is_some_and(|closing| closing.has_rolled_back())
}

/// Marks `scope` as closed. `None` if it has no hooks, or if another caller has taken them.
pub(super) fn begin(scope: &Scope, outcome: Outcome, caller: Caller) -> Result<Option<Arc<Closing>>> {
    Ok(seal(scope, caller)?.map(|state| enlist(scope, state, outcome, caller)))
}

/// Marks `scope` as closed, and puts its closers in order. Gives the locked state if there is more to do.
#[cfg_attr(not(debug_assertions), inline(always))]
fn seal(scope: &Scope, caller: Caller) -> Result<Option<MutexGuard<'_, State>>> {
    let mut state = scope.cache.lock();
    if caller == Caller::Thread
        && state.rare.as_ref().is_some_and(|rare| !rare.closings.is_empty() || !rare.singletons.is_empty())
    {
        drop(state);
        refuse_if_others_need_a_task(scope)?;
        state = scope.cache.lock();
    }
    let mut closers = state.rare.iter().flat_map(|rare| &rare.closers);
    if let Some(closer) =
        closers.rfind(|closer| caller == Caller::Thread && closer.details.terms.hooks.blocking.is_none())
    {
        return Err(messages::close_needs_async(&closer.details.label));
    }
    scope.cache.set_closed(&mut state);
    if state.rare.as_ref().is_some_and(|rare| !rare.reaches.is_empty() && rare.closers.len() > 1) {
        // The order needs users' `declare` functions, so the lock is released. No closer can be added now.
        drop(state);
        let ranks = closing_ranks(scope);
        state = scope.cache.lock();
        state.rare().closers.sort_by_key(|closer| ranks[closer.position as usize]);
    }
    let has_work = state.rare.as_ref().is_some_and(|rare| !rare.closers.is_empty() || rare.awaits_background);
    Ok(has_work.then_some(state))
}

/// Moves the closers to a closing that others can find.
#[cfg_attr(not(feature = "async"), expect(unused_variables, reason = "only a task waits for the background"))]
fn enlist(scope: &Scope, mut state: MutexGuard<'_, State>, outcome: Outcome, caller: Caller) -> Arc<Closing> {
    let rare = state.rare();
    #[cfg_attr(not(feature = "async"), expect(unused_mut, reason = "only a task waits for the background"))]
    let mut queue = Queue::new(std::mem::take(&mut rare.closers), outcome);
    let _awaits_background = std::mem::take(&mut rare.awaits_background);
    #[cfg(feature = "async")]
    if _awaits_background && caller == Caller::Task {
        queue.background = Some(scope.generation().background_of(scope.address(), scope.level == 0));
    }
    let closing = Closing::new(queue, caller != Caller::None);
    rare.closings.push(Arc::clone(&closing));
    closing
}

/// Fails if a sync close would have to finish a cancelled one, or to wait for another generation's async hooks.
#[cold]
fn refuse_if_others_need_a_task(scope: &Scope) -> Result<()> {
    let mut state = scope.cache.lock();
    let (closings, closers) = (state.rare().closings.clone(), &state.rare().closers);
    let earlier: Vec<_> = closers.iter().flat_map(Closer::earlier).collect();
    drop(state);
    let abandoned =
        closings.iter().filter(|_| scope.spawner().is_none()).find_map(|closing| closing.abandoned_hook());
    let awaited = abandoned
        .or_else(|| earlier.iter().filter_map(Weak::upgrade).find_map(|closing| closing.awaited_hook()));
    awaited.map_or(Ok(()), |label| Err(messages::close_needs_async(&label)))
}

/// Runs `closing` with no one to wait for it: in the spawner if it needs a task, and otherwise here.
pub(super) fn detach(scope: &Scope, closing: Arc<Closing>) {
    detach_to(scope, closing, scope.spawner());
}

fn detach_to(scope: &Scope, closing: Arc<Closing>, spawner: Option<Spawner>) {
    let needs_task = closing.detach(scope.above().map(|parent| Arc::clone(parent) as _));
    match spawner.filter(|_| needs_task) {
        Some(spawner) => spawn(scope, closing, &spawner),
        None => {
            let mut waiter = Waiter::new(closing);
            waiter.finish_blocking();
            let errors = waiter.closing().take_errors(false);
            #[cfg(feature = "host")]
            if !errors.is_empty()
                && let Some(watch) = super::supervise::Watch::of(scope)
            {
                return watch.collect(|| errors);
            }
            report_errors(errors);
        }
    }
}

fn spawn(scope: &Scope, closing: Arc<Closing>, spawner: &Spawner) {
    let ancestors = scope.ancestry().skip(1);
    let ancestors = ancestors.inspect(|ancestor| ancestor.cache.lock().rare().awaits_background = true);
    scope.generation().detach(&closing, ancestors.map(Scope::address).collect());
    #[cfg(feature = "host")]
    let watch = super::supervise::Watch::of(scope);
    #[cfg(feature = "host")]
    let mut runner = watch.as_ref().map_or(Runner::Task(None), |watch| watch.begin(&closing));
    #[cfg(not(feature = "host"))]
    let mut runner = Runner::Task(None);
    let mut waiter = Waiter::new(closing);
    let task = Box::pin(async move {
        std::future::poll_fn(|task| waiter.poll(&mut runner, task)).await;
        #[cfg(feature = "host")]
        if let Some(watch) = watch {
            watch.collect(|| waiter.closing().take_errors(false));
        }
        report_errors(waiter.closing().take_errors(false));
    });
    // A spawner panics if its runtime is gone. The task is then dropped, and the closing reports that.
    let _ = catch_unwind(AssertUnwindSafe(|| spawner(task)));
}

pub(super) fn report_errors(errors: Vec<Error>) {
    if let Err(error) = Error::gather(errors) {
        report(&error);
    }
}

/// Closes an object that was finished after its container closed, and gives the error for its lookup.
#[cold]
pub(crate) fn close_late(scope: &Scope, closer: Option<Closer>) -> Error {
    if let Some(closer) = closer {
        detach(scope, late_closing(scope, closer, false));
    }
    messages::closed()
}

pub(super) fn late_closing(scope: &Scope, closer: Closer, has_caller: bool) -> Arc<Closing> {
    let closing = Closing::new(Queue::new([closer].into_iter().collect(), Outcome::Dropped), has_caller);
    scope.cache.lock().rare().closings.push(Arc::clone(&closing));
    closing
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        if self.cache.state_mut().rare.as_ref().is_some_and(|rare| !rare.closers.is_empty()) {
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
            state.slots[position as usize].object = None;
        }
    }
}

/// Closes for a caller that cannot wait.
#[cold]
pub(crate) fn close_detached(scope: &Scope, outcome: Outcome) {
    if let Ok(Some(closing)) = begin(scope, outcome, Caller::None) {
        detach(scope, closing);
    }
}

/// Closes with `Dropped` in `executor`, or else in the container's spawner. A close that was cancelled
/// resumes there instead, with the outcome that it began with.
#[cfg(any(feature = "tower", feature = "actix-web"))]
pub(crate) fn close_in_background(scope: &Scope, executor: Option<Spawner>) {
    let begun = begin(scope, Outcome::Dropped, Caller::None).ok().flatten();
    if let Some(closing) = begun.or_else(|| scope.cache.lock().rare().closings.first().cloned()) {
        detach_to(scope, closing, executor.or_else(|| scope.spawner()));
    }
}
