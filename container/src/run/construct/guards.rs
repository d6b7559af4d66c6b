//! The checks that a constructor or a predicate must pass before it begins: depth, cycles and lifetimes.

use super::frame::Frame;
use crate::base::{Error, Label, Result, SharedContext};
use crate::messages;
use crate::model::{Item, Recipe};
use crate::run::nesting::{self, Activity, Subject};

/// From this depth on, even transients with declared needs are checked for cycles. `build` has
/// ruled most of those out, and shallow lookups are spared the cost.
const CYCLE_CHECK_DEPTH: usize = 16;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_shallow(frame: &Frame<'_>) -> bool {
    let depth = nesting::depth();
    depth < CYCLE_CHECK_DEPTH && depth < frame.scope.max_depth
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn check_depth<'a>(frame: &Frame<'_>, label: impl FnOnce() -> &'a Label) -> Result<()> {
    let limit = frame.scope.max_depth;
    if nesting::depth() < limit { Ok(()) } else { Err(messages::too_deep(label(), limit)) }
}

/// Checks that an uncached object may be built. Gives its activity if it has to be watched for cycles.
#[inline]
pub(super) fn check_before_transient(
    frame: &Frame<'_>,
    recipe: &Recipe,
    has_props: bool,
) -> Result<Option<Activity>> {
    if is_shallow(frame) && !recipe.looks_up_by_hand {
        return Ok(None);
    }
    check_cycle_and_depth(frame, Activity::Transient, recipe.id, recipe.label(), has_props)
}

/// As `check_before_transient`, for `inject`.
#[inline]
pub(crate) fn check_before_inject(
    frame: &Frame<'_>,
    item: &'static Item,
    has_props: bool,
) -> Result<Option<Activity>> {
    frame.scope.ensure_open()?;
    if is_shallow(frame) && !item.options.looks_up_by_hand {
        return Ok(None);
    }
    check_cycle_and_depth(frame, Activity::Injection, std::ptr::from_ref(item).addr(), &item.label, has_props)
}

/// Checks that the predicate of `recipe` may be asked, and gives the activity to enter meanwhile.
#[inline]
pub(crate) fn check_before_predicate(frame: &Frame<'_>, recipe: &Recipe) -> Result<Option<Activity>> {
    check_cycle_and_depth(frame, Activity::Predicate, recipe.id, recipe.label(), false)
}

#[inline(never)]
fn check_cycle_and_depth(
    frame: &Frame<'_>,
    describe: fn(Subject) -> Activity,
    id: usize,
    label: &Label,
    has_props: bool,
) -> Result<Option<Activity>> {
    let subject =
        Subject { id, scope: frame.scope.address(), context: SharedContext::identity(frame.context) };
    // Props can end a recursion, as when a tree renders its branches.
    let activity = (!has_props).then(|| describe(subject));
    if activity.as_ref().is_some_and(nesting::is_inside) {
        return Err(messages::cycle_at_run_time(&[*label]));
    }
    check_depth(frame, || label).map(|()| activity)
}

/// Fails if the scoped `recipe` is asked of the root, or for a singleton.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn check_scoped_allowed(frame: &Frame<'_>, recipe: &Recipe) -> Result<()> {
    if frame.is_for_singleton() || frame.scope.level == 0 {
        Err(refuse_scoped(frame, recipe))
    } else {
        Ok(())
    }
}

#[cold]
fn refuse_scoped(frame: &Frame<'_>, recipe: &Recipe) -> Error {
    if frame.is_for_singleton() {
        messages::captive(None, Some(messages::State::Scoped(recipe.label())))
    } else {
        messages::outside_scope(recipe.label())
    }
}
