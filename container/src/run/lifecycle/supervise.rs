//! What a host needs of the engine: to close a whole family of containers, and to know what they were doing.

use std::cmp::Reverse;
use std::sync::Arc;

use futures_util::future::join_all;

use super::close_async::CloseFuture;
use crate::base::{Error, IdMap, Label};
use crate::model::Outcome;
use crate::run::hooks::{CloseWaiter, Hosting, Runner, SharedClose, TrackedClose};
use crate::run::scope::Scope;

impl Scope {
    /// What the root shares with the host that runs it, or will.
    pub(crate) fn hosting(&self) -> &Arc<Hosting> {
        self.generation().hosting.get_or_init(Arc::default)
    }

    /// Puts a root that comes from elsewhere under a host, unless it is tied to another.
    pub(crate) fn adopt_hosting(&self, hosting: &Arc<Hosting>) {
        self.generation().hosting.get_or_init(|| Arc::clone(hosting));
    }
}

/// A host's interest in one shared close that goes on in the background.
pub(super) struct Tracker {
    hosting: Arc<Hosting>,
    has_singletons: bool,
}

impl Tracker {
    /// `None` unless `scope` is under a host.
    pub(super) fn of(scope: &Scope) -> Option<Self> {
        let hosting = Arc::clone(scope.started_hosting()?);
        let has_singletons =
            scope.cache.lock().rare.as_ref().is_some_and(|rare| !rare.singleton_traces.is_empty());
        Some(Self { hosting, has_singletons })
    }

    /// Has the host wait for `shared_close` at its end, and gives the runner for its hooks until then.
    /// Those of a retired generation or a tenant are timed at once; a request's, only at the stop.
    pub(super) fn begin(&self, shared_close: &Arc<SharedClose>) -> Runner {
        self.hosting.track(TrackedClose {
            shared_close: Arc::downgrade(shared_close),
            has_singletons: self.has_singletons,
        });
        if self.has_singletons { self.hosting.runner() } else { Runner::Task(None) }
    }

    pub(super) fn collect(&self, take_errors: impl FnOnce() -> Vec<Error>) {
        self.hosting.collect(self.has_singletons, take_errors);
    }
}

/// Runs the shared closes that are in the background now to their end. Their errors go to `hosting`.
/// Says whether there were any.
pub(crate) async fn finish_background(hosting: &Hosting) -> bool {
    let tracked = hosting.take_tracked();
    let finish = async |tracked: TrackedClose| {
        let Some(shared_close) = tracked.shared_close.upgrade() else { return };
        let (mut waiter, mut runner) = (CloseWaiter::new(shared_close), hosting.runner());
        std::future::poll_fn(|cx| waiter.poll(&mut runner, cx)).await;
        hosting.collect(tracked.has_singletons, || waiter.shared_close().take_errors(false));
    };
    let mut finishing = Vec::new();
    for shared_close in tracked {
        finishing.push(finish(shared_close));
    }
    !join_all(finishing).await.is_empty()
}

/// Which containers `close_with_singleton_scopes` closes before the root, if they hold singletons.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Descendants,
    /// Other generations and their descendants too, since a shared singleton closes with the last of them.
    Family,
}

/// Closes children before their parents, and `root` last. Each hook has the host's time limit, and
/// after a failure the containers further up get `Failure`.
pub(crate) async fn close_with_singleton_scopes(
    root: &Arc<Scope>,
    hosting: &Hosting,
    extent: Extent,
    outcome: Outcome,
) -> Vec<Error> {
    let mut singleton_scopes: Vec<Arc<Scope>> =
        hosting.singleton_scopes().into_iter().filter_map(|scope| scope.downcast().ok()).collect();
    singleton_scopes.retain(|scope| {
        !Arc::ptr_eq(scope, root) && (extent == Extent::Family || Arc::ptr_eq(scope.at(0), root))
    });
    singleton_scopes.sort_by_key(|scope| Reverse(scope.level));
    singleton_scopes.push(Arc::clone(root));

    let mut errors = Vec::new();
    // Children of one level are independent, so many that hang cost no more time than one.
    let batches: Vec<_> = singleton_scopes.chunk_by(|a, b| a.level == b.level && a.level > 0).collect();
    for batch in batches {
        let outcome = if errors.is_empty() { outcome } else { Outcome::Failure };
        let mut closes = Vec::new();
        for scope in batch {
            let mut close = CloseFuture::new(Arc::clone(scope), outcome);
            close.runner = hosting.runner();
            closes.push(close);
        }
        for error in join_all(closes).await.into_iter().filter_map(Result::err) {
            errors.extend(error.problems().map(Error::duplicate));
        }
    }
    errors
}

/// The singleton that was being built when a panic began, if there has been one since the last call.
pub(crate) fn take_panicked(scope: &Scope) -> Option<Label> {
    let mut state = scope.cache.lock();
    let position = state.rare.as_mut()?.first_unwound.take()?;
    let recipe = state.slots[position as usize].key.recipe;
    drop(state);
    scope.layer().nodes.iter().find(|node| node.recipe.id == recipe).map(|node| *node.recipe.label())
}

/// The singletons that have been begun and not finished, the async ones first.
pub(crate) fn unfinished(scope: &Scope) -> Vec<Label> {
    let begun: IdMap<usize, ()> = {
        let state = scope.cache.lock();
        state.slots.iter().filter(|slot| slot.object.is_none()).map(|slot| (slot.key.recipe, ())).collect()
    };
    let recipes = scope.layer().nodes.iter().map(|node| &node.recipe);
    let mut recipes: Vec<_> = recipes.filter(|recipe| begun.contains_key(&recipe.id)).collect();
    recipes.sort_by_key(|recipe| !recipe.is_async());
    recipes.into_iter().map(|recipe| *recipe.label()).collect()
}
