//! What the web layers need of the engine to close a request's child.

use super::close::{begin_without_caller, finish_without_caller_on};
use crate::model::Outcome;
use crate::plan::Spawner;
use crate::run::cache::State;
use crate::run::hooks::InlineClose;
use crate::run::scope::Scope;

/// Closes a container that has no hooks, as most requests' children, and says if it did.
#[inline]
pub(crate) fn close_if_no_hooks(scope: &Scope) -> bool {
    let mut state = scope.cache.lock();
    let has_no_hooks = !has_hooks_in(&state);
    if has_no_hooks {
        scope.cache.set_closed(&mut state);
    }
    has_no_hooks
}

/// Whether a hook is pending, is running or has run, here or in a descendant that is waited for.
pub(crate) fn has_hooks(scope: &Scope) -> bool {
    has_hooks_in(&scope.cache.lock())
}

#[inline]
fn has_hooks_in(state: &State) -> bool {
    !state.pending_hooks.is_empty()
        || !matches!(state.inline_close, InlineClose::Inactive)
        || state.rare.as_ref().is_some_and(|rare| !rare.shared_closes.is_empty() || rare.awaits_background)
}

/// Whether a finished close gave a hook an outcome other than `Success`, or had a hook fail.
pub(crate) fn rolled_back(scope: &Scope) -> bool {
    let own = match &*scope.cache.lock() {
        State { inline_close: InlineClose::Succeeded, .. } => return false,
        State { inline_close: InlineClose::RolledBack, .. } => return true,
        state => state.rare.as_ref().and_then(|rare| rare.shared_closes.first().cloned()),
    };
    own.is_some_and(|shared_close| shared_close.has_rolled_back())
}

/// Closes with `Dropped` in `executor`, or else in the container's spawner. A close that was cancelled
/// resumes there instead, with the outcome that it began with.
pub(crate) fn close_in_background(scope: &Scope, executor: Option<Spawner>) {
    let begun = begin_without_caller(scope, Outcome::Dropped);
    if let Some(shared_close) = begun.or_else(|| scope.cache.lock().rare().shared_closes.first().cloned()) {
        finish_without_caller_on(scope, shared_close, executor.or_else(|| scope.spawner()));
    }
}
