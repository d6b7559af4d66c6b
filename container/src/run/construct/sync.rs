//! Builds an object on the calling thread.

use super::args::{Args, PassedProps};
use super::frame::{Frame, spans_are_wanted};
use super::guards::{check_before_transient, check_scoped_allowed};
use super::job::{BuiltAfterClose, Job};
use crate::base::{Object, Result};
use crate::messages;
use crate::model::{Lifetime, Make, Recipe, Source};
use crate::plan::{Caching, Node};
use crate::run::cache::{Claim, IfReserved, SlotAccess};
use crate::run::lifecycle::close_built_after_close;
use crate::run::{nesting, predict};

/// The object of `job`, for a lookup that stands at `frame`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn get_or_build(frame: &Frame<'_>, job: &Job<'_>, args: &Args<'_>) -> Result<Object> {
    match job.ready(frame) {
        Some(object) => Ok(object.clone()),
        None => get_or_build_any(frame, job, args),
    }
}

#[inline(never)]
fn get_or_build_any(frame: &Frame<'_>, job: &Job<'_>, args: &Args<'_>) -> Result<Object> {
    if job.caching == Caching::None {
        return build_transient(frame, job, args);
    }
    if job.caching == Caching::Scoped {
        check_scoped_allowed(frame, job.recipe)?;
    }
    let singleton_frame = job.singleton_frame(frame);
    let cache_frame = singleton_frame.as_ref().unwrap_or(frame);
    let reads_context = || predict::reads_context(cache_frame.scope, job.recipe);
    match job.slot_request(cache_frame).get_or_claim(job.recipe.label(), &reads_context)? {
        SlotAccess::Ready(object) => Ok(object),
        SlotAccess::Claimed(claim) => build_cached(frame, cache_frame, job, args, claim),
    }
}

/// As `get_or_build`, for a transient or scoped node that a route of `frame` leads to, or could lead to.
///
/// That job has so few options that the compiler folds most of the shared steps away, which halves their
/// cost.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn get_or_build_node(frame: &Frame<'_>, node: &Node, supply: u32) -> Result<Object> {
    #[inline(never)]
    fn scoped(frame: &Frame<'_>, node: &Node) -> Result<Object> {
        check_scoped_allowed(frame, &node.recipe)?;
        // Each use has a job of its own, which the compiler can then keep out of memory.
        let job = || Job::routed(frame, node, Caching::Scoped);
        match job().slot_request(frame).try_get_or_claim(IfReserved::Claim) {
            Some(SlotAccess::Ready(object)) => Ok(object),
            Some(SlotAccess::Claimed(claim)) => build_cached(frame, frame, &job(), &Args::NONE, claim),
            None => any(frame, node, 0),
        }
    }

    #[cold]
    fn any(frame: &Frame<'_>, node: &Node, supply: u32) -> Result<Object> {
        get_or_build_any(frame, &Job::of_node(frame.layer, node, supply), &Args::NONE)
    }

    match node.recipe.lifetime {
        _ if spans_are_wanted() => any(frame, node, supply),
        Lifetime::Scoped => scoped(frame, node),
        _ => build_node(frame, node, None),
    }
}

/// A new object of a node that a route of `frame` leads to, if no spans are wanted.
#[inline(never)]
pub(crate) fn build_node(frame: &Frame<'_>, node: &Node, props: Option<&PassedProps>) -> Result<Object> {
    build_transient(frame, &Job::routed(frame, node, Caching::None), &Args { props, ..Args::NONE })
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn build_transient(frame: &Frame<'_>, job: &Job<'_>, args: &Args<'_>) -> Result<Object> {
    let _nested = nesting::enter(check_before_transient(frame, job.recipe, args.props.is_some())?);
    let object = construct(&job.frame(frame, frame.dependent, *args), job)?;
    job.return_if_open(frame, object)
}

/// Builds the object of `claim` in `cache_frame`, for a lookup that stands at `frame`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn build_cached(
    frame: &Frame<'_>,
    cache_frame: &Frame<'_>,
    job: &Job<'_>,
    args: &Args<'_>,
    claim: Claim<'_>,
) -> Result<Object> {
    let activity = job.check_before_build(cache_frame, &claim)?;
    let trace = job.trace(&claim, args.inner);
    let constructor_frame = job.frame(cache_frame, job.dependent(&claim, trace.as_ref()), *args);
    let nested = nesting::enter(activity);
    let object = construct(&constructor_frame, job)?;
    drop(nested);
    match job.store(&constructor_frame, claim, &object) {
        Ok(()) => job.return_if_open(frame, object),
        Err(BuiltAfterClose(pending_hook)) => Err(close_built_after_close(cache_frame.scope, pending_hook)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn construct(frame: &Frame<'_>, job: &Job<'_>) -> Result<Object> {
    if job.needs_no_span_or_props() {
        call(frame, job.recipe)
    } else {
        call_in_span_with_bound_props(frame, &{ *job })
    }
}

#[inline(never)]
fn call_in_span_with_bound_props(frame: &Frame<'_>, job: &Job<'_>) -> Result<Object> {
    #[cfg(feature = "tracing")]
    let _span = frame.span(&job.supply().kind, job.recipe.label()).entered();
    let bound = job.bound_props(frame.args.props);
    call(
        &Frame { args: Args { props: bound.as_deref().or(frame.args.props), ..frame.args }, ..*frame },
        job.recipe,
    )
}

/// Calls the sync constructor of `recipe`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn call(frame: &Frame<'_>, recipe: &Recipe) -> Result<Object> {
    let made = match &recipe.source {
        Source::Item(Make::Sync(make)) => make(frame),
        Source::Closure(make) => make(frame),
        _ => return Err(messages::cannot_make(recipe)),
    };
    made.map_err(|error| recipe.raised(error))
}
