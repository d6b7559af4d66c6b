//! Builds an object on the calling thread.

use super::args::Args;
use super::frame::Frame;
use super::guards::{admit_depth, admit_transient};
use super::job::{Job, Late};
use crate::base::{Object, Result};
use crate::messages;
use crate::model::{Make, Recipe, Source};
use crate::plan::Home;
use crate::run::cache::Turn;
use crate::run::lifecycle::close_late;
use crate::run::{nesting, predict};

/// The object of `job`, for a lookup that stands at `frame`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn obtain(frame: &Frame<'_>, job: &Job<'_>, args: &Args<'_>) -> Result<Object> {
    match job.ready(frame) {
        Some(object) => Ok(object.clone()),
        None if job.home != Home::Nowhere => obtain_cached(frame, job, args),
        None => build_transient(frame, job, args),
    }
}

#[inline(never)]
fn build_transient(frame: &Frame<'_>, job: &Job<'_>, args: &Args<'_>) -> Result<Object> {
    let _nested = nesting::enter(admit_transient(frame, job.recipe, args.props.is_some())?);
    let object = construct(&job.frame(frame, frame.owner, *args), job)?;
    frame.scope.ensure_open_up_to(job.layer.level).map(|()| object)
}

#[inline(never)]
fn obtain_cached(frame: &Frame<'_>, job: &Job<'_>, args: &Args<'_>) -> Result<Object> {
    let holder = job.holder(frame)?;
    let home = holder.as_ref().unwrap_or(frame);
    let claim = match job.request(home).turn(&|| predict::reads_context(home.scope, job.recipe))? {
        Turn::Ready(object) => return Ok(object),
        Turn::Build(claim) => claim,
    };
    admit_depth(home, job.recipe.label())?;
    let owner = job.owner(&claim, args.inner);
    let building = job.frame(home, owner.map(|trace| trace), *args);
    let nested = claim.enter();
    let object = construct(&building, job)?;
    drop(nested);
    match job.store(&building, claim, &object) {
        Ok(()) => frame.scope.ensure_open_up_to(job.layer.level).map(|()| object),
        Err(Late(closer)) => Err(close_late(home.scope, closer)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn construct(frame: &Frame<'_>, job: &Job<'_>) -> Result<Object> {
    #[cfg(feature = "tracing")]
    let _span =
        super::frame::spans_are_wanted().then(|| frame.span(&job.supply.kind, job.recipe.label()).entered());
    if job.recipe.terms().props.is_some() {
        call_with_bound_props(frame, job)
    } else {
        call(frame, job.recipe)
    }
}

#[inline(never)]
fn call_with_bound_props(frame: &Frame<'_>, job: &Job<'_>) -> Result<Object> {
    let props = job.bound_props(frame.args.props);
    call(&Frame { args: Args { props: props.as_deref(), ..frame.args }, ..*frame }, job.recipe)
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
