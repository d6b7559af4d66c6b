//! What the web layers need of the engine to close a request's child.

use super::close::{begin_detached, detach_to};
use crate::model::Outcome;
use crate::plan::Spawner;
use crate::run::cache::State;
use crate::run::hooks::DirectClose;
use crate::run::scope::Scope;

/// Closes a container that has no hooks, as most requests' children, and says if it did.
#[inline]
pub(crate) fn close_if_bare(scope: &Scope) -> bool {
    let mut state = scope.cache.lock();
    let is_bare = !has_hooks_in(&state);
    if is_bare {
        scope.cache.set_closed(&mut state);
    }
    is_bare
}

/// Whether a hook is pending, is running or has run, here or in a descendant that is waited for.
pub(crate) fn has_hooks(scope: &Scope) -> bool {
    has_hooks_in(&scope.cache.lock())
}

#[inline]
fn has_hooks_in(state: &State) -> bool {
    !state.pending_hooks.is_empty()
        || !matches!(state.direct, DirectClose::Inactive)
        || state.rare.as_ref().is_some_and(|rare| !rare.closings.is_empty() || rare.awaits_background)
}

/// Whether a finished close gave a hook an outcome other than `Success`, or had a hook fail.
pub(crate) fn rolled_back(scope: &Scope) -> bool {
    let own = match &*scope.cache.lock() {
        State { direct: DirectClose::Succeeded, .. } => return false,
        State { direct: DirectClose::RolledBack, .. } => return true,
        state => state.rare.as_ref().and_then(|rare| rare.closings.first().cloned()),
    };
    own.is_some_and(|closing| closing.has_rolled_back())
}

/// Closes with `Dropped` in `executor`, or else in the container's spawner. A close that was cancelled
/// resumes there instead, with the outcome that it began with.
pub(crate) fn close_in_background(scope: &Scope, executor: Option<Spawner>) {
    let begun = begin_detached(scope, Outcome::Dropped);
    if let Some(closing) = begun.or_else(|| scope.cache.lock().rare().closings.first().cloned()) {
        detach_to(scope, closing, executor.or_else(|| scope.spawner()));
    }
}
