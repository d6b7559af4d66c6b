//! Gets the object of a winner that has been chosen, and puts its decorators around it.

use std::sync::Arc;

use super::choose::{Choice, DecoratedWinner};
use crate::base::{Object, Result, Supply};
use crate::messages;
use crate::model::Lifetime;
use crate::plan::{Binding, Caching, Node};
use crate::run::construct::{Args, Frame, Job, PassedProps, get_or_build, get_or_build_node};
use crate::run::scope::ChildInstance;

/// An object, with the way to the kind that was asked for.
pub(crate) struct Supplied<'a> {
    pub(super) object: Object,
    pub(super) supply: &'a Supply,
}

impl<'a> Supplied<'a> {
    /// An object of `node`, as its supply at the index `supply`.
    #[inline]
    pub(super) fn of_node(object: Object, node: &'a Node, supply: u32) -> Self {
        Self { object, supply: &node.recipe.supplies[supply as usize] }
    }

    #[inline]
    pub(super) fn instance(instance: &'a ChildInstance) -> Self {
        Self { object: instance.object.clone(), supply: instance.supply }
    }

    /// The object as a `K`, which is the kind that was asked for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn typed<K: ?Sized + 'static>(self) -> Result<Arc<K>> {
        match self.supply.cast(self.object) {
            Some(typed) => Ok(typed),
            None => Err(messages::internal_type_mismatch(&self.supply.kind)),
        }
    }
}

/// The object of a node that a route leads to.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn get_routed<'a>(frame: &Frame<'a>, node: &'a Node, supply: u32) -> Result<Supplied<'a>> {
    let object = get_or_build_node(frame, node, supply)?;
    Ok(Supplied::of_node(object, node, supply))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn get_chosen<'a>(
    frame: &Frame<'a>,
    choice: &Choice<'a>,
    props: Option<&PassedProps>,
) -> Result<Supplied<'a>> {
    match choice {
        Choice::Instance(instance) => Ok(Supplied::instance(instance)),
        Choice::Registered(registered) => get_decorated(frame, registered, props),
    }
}

/// Gets the winner's object, and then each of its wrappers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn get_decorated<'a>(
    frame: &Frame<'a>,
    chosen: &DecoratedWinner<'a>,
    props: Option<&PassedProps>,
) -> Result<Supplied<'a>> {
    if chosen.slate.decorators.is_empty() {
        get_undecorated(frame, chosen.winner, props)
    } else {
        get_with_wrappers(frame, chosen, props)
    }
}

#[inline(never)]
fn get_with_wrappers<'a>(
    frame: &Frame<'a>,
    chosen: &DecoratedWinner<'a>,
    props: Option<&PassedProps>,
) -> Result<Supplied<'a>> {
    let mut job = winner_job(frame, chosen.winner, props)?;
    let (base, inside) = (job.id(), job.frame_inside_wrapper(frame, chosen.decorators()));
    let inside = inside.as_ref().unwrap_or(frame);
    let mut object = get_undecorated(inside, chosen.winner, props)?.object;
    for decorator in chosen.decorators() {
        let inner;
        (job, inner) = job.wrap(frame.scope, object, base, decorator);
        let frame = if job.caching == Caching::None { inside } else { frame };
        object = get_or_build(frame, &job, &Args { inner: Some(&inner), ..Args::NONE })?;
    }
    Ok(Supplied { object, supply: job.supply() })
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn get_undecorated<'a>(
    frame: &Frame<'a>,
    winner: &Binding,
    props: Option<&PassedProps>,
) -> Result<Supplied<'a>> {
    #[inline(never)]
    fn by_job<'a>(frame: &Frame<'a>, winner: &Binding, props: Option<&PassedProps>) -> Result<Supplied<'a>> {
        let job = winner_job(frame, winner, props)?;
        get_or_build(frame, &job, &Args { props, ..Args::NONE })
            .map(|object| Supplied { object, supply: job.supply() })
    }

    // A transient or scoped node of this layer can take the same fast path as if a route had led to it.
    if winner.level == frame.layer.level
        && frame.overridden != Frame::NO_ROUTES
        && !winner.is_instance
        && props.is_none()
        && let node = &frame.layer.nodes[winner.node as usize]
        && node.recipe.lifetime != Lifetime::Singleton
        && node.recipe.terms().props.is_none()
    {
        return get_routed(frame, node, winner.supply);
    }
    by_job(frame, winner, props)
}

/// The job of `winner`. With `props` it neither reads nor fills a cache.
#[inline]
pub(super) fn winner_job<'a>(
    frame: &Frame<'a>,
    winner: &Binding,
    props: Option<&PassedProps>,
) -> Result<Job<'a>> {
    let mut job = Job::of(frame.scope, winner)?;
    if props.is_some() && !winner.is_instance {
        job.caching = Caching::None;
    }
    Ok(job)
}
