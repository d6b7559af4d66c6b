//! The sync lookups, with their types erased.

use super::choose::{Choice, Chooser, Chosen, Registered};
use crate::base::{Error, ErrorKind, Name, Object, Result, Supply, TypeKey};
use crate::messages;
use crate::model::{Field, Item, Query, Recipe, Shape};
use crate::plan::{Binding, Home, Route, Target};
use crate::run::cache::Read;
use crate::run::construct::{
    Args, Frame, Job, PassedProps, obtain, obtain_scoped, obtain_transient, spans_are_wanted,
};
use crate::run::scope::Located;

/// An object, with the way to the kind that was asked for.
pub(crate) struct Supplied<'a> {
    pub(super) object: Object,
    pub(super) supply: &'a Supply,
}

/// The best match for `field`, or else a new object of the annotated type that it names.
#[inline(never)]
pub(super) fn find_required<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    route: Option<&'a Route>,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transient<'a>(frame: &Frame<'a>, node: u32, supply: u32) -> Result<Supplied<'a>> {
        let node = &frame.layer.nodes[node as usize];
        obtain_transient(frame, node)
            .map(|object| Supplied { object, supply: &node.recipe.supplies[supply as usize] })
    }

    let Some(route) = route else { return find_overridden(frame, kind, field) };
    match route.target {
        _ if !follows_routes(frame) => choose_required(frame, kind, Some(route), field),
        Target::Scoped { node, supply } => {
            let node = &frame.layer.nodes[node as usize];
            let object = obtain_scoped(frame, node)?;
            Ok(Supplied { object, supply: &node.recipe.supplies[supply as usize] })
        }
        target => match target.node() {
            Some((node, supply)) => transient(frame, node, supply),
            None => choose_required(frame, kind, Some(route), field),
        },
    }
}

/// Whether a lookup may go straight to the node that its route leads to.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn follows_routes(frame: &Frame<'_>) -> bool {
    frame.args.answers.is_none() && !spans_are_wanted()
}

/// As `find_required`, for a kind that a container below the frame's layer may override.
#[cfg_attr(not(debug_assertions), inline(always))]
fn find_overridden<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    if frame.overridden != Frame::NO_ROUTES && frame.args.answers.is_none() {
        match frame.scope.override_since(frame.layer.level, kind, field.qualifier) {
            Located::Given(_, given) => {
                return Ok(Supplied { object: given.object.clone(), supply: given.supply });
            }
            // The kind only shares its bit with one that is overridden.
            Located::Nowhere if let route @ Some(_) = frame.trusted_route(kind, field.qualifier, field) => {
                return find_required(frame, kind, route, field);
            }
            _ => {}
        }
    }
    choose_required(frame, kind, None, field)
}

/// The job of the registration that `route` leads to, if there is nothing to choose.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn fixed_job<'a>(frame: &Frame<'a>, route: Option<&Route>) -> Option<Job<'a>> {
    Job::of_target(frame, route.filter(|_| frame.args.answers.is_none())?.target)
}

/// As `obtain`, for a job that a route leads to, or could lead to.
#[inline(never)]
pub(super) fn obtain_fixed(frame: &Frame<'_>, job: &Job<'_>) -> Result<Object> {
    match job.node.filter(|_| !spans_are_wanted()) {
        Some(node) if job.home == Home::Asked => obtain_scoped(frame, node),
        Some(node) => obtain_transient(frame, node),
        None => obtain(frame, job, &Args::NONE),
    }
}

#[inline(never)]
fn choose_required<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    route: Option<&'a Route>,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    let query = &Query::new(kind, field.qualifier, Shape::One);
    match choose_and_deliver(frame, query, route, None)? {
        Some(supplied) => Ok(supplied),
        None => build_implicit(frame, query, field),
    }
}

/// The best match, if there is one. With `props`, it is built afresh.
#[inline(never)]
pub(super) fn find<'a>(
    frame: &Frame<'a>,
    query: &Query<'_>,
    route: Option<&'a Route>,
    props: Option<&PassedProps>,
) -> Result<Option<Supplied<'a>>> {
    let object = match (fixed_job(frame, route), props) {
        (Some(job), None) => obtain_fixed(frame, &job).map(|object| (object, job)),
        (Some(mut job), Some(passed))
            if !job.recipe.has_hooks() && passed.lock().all_fit(job.recipe.fields()) =>
        {
            job.home = Home::Nowhere;
            obtain(frame, &job, &Args { props, ..Args::NONE }).map(|object| (object, job))
        }
        _ => return choose_and_deliver(frame, query, route, props),
    };
    object.map(|(object, job)| Some(Supplied { object, supply: job.supply() }))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn choose_and_deliver<'a>(
    frame: &Frame<'a>,
    query: &Query<'_>,
    route: Option<&'a Route>,
    props: Option<&PassedProps>,
) -> Result<Option<Supplied<'a>>> {
    let answers = frame.args.answers.filter(|_| props.is_none());
    if let Some(answer) = answers.and_then(|answers| answers.take(query)) {
        return Ok(answer?
            .first()
            .map(|member| Supplied { object: member.object.clone(), supply: &member.supply }));
    }
    let found = match Chooser::new(frame).one(locate(frame, query, route)?, query, props) {
        Ok(Some(choice)) => deliver(frame, &choice, props).map(Some),
        Ok(None) => Ok(None),
        Err(error) => Err(error),
    };
    if let (Err(error), Some(answers)) = (&found, answers) {
        answers.note_failure(query, error);
    }
    found
}

/// What decides `query`: the slate that `route` leads to, or else the nearest one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn locate<'a>(frame: &Frame<'a>, query: &Query<'_>, route: Option<&Route>) -> Result<Located<'a>> {
    match route.and_then(|route| frame.layer.slates.get(route.slate as usize)) {
        Some(slate) => Ok(Located::Slate(slate)),
        None => frame.scope.locate(query.kind, query.name()),
    }
}

/// The members of a list or a group. `convert` gets each with its name.
pub(super) fn find_many<T>(
    frame: &Frame<'_>,
    query: &Query<'_>,
    convert: impl Fn(Option<&Name>, Supplied<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    if let Some(answer) = frame.args.answers.and_then(|answers| answers.take(query)) {
        let members = answer?.iter();
        return members
            .map(|it| convert(it.name.as_ref(), Supplied { object: it.object.clone(), supply: &it.supply }))
            .collect();
    }
    let mut chosen = Chosen::default();
    let found = Chooser::new(frame).many(query, &mut chosen).and_then(|()| {
        let mut found = Vec::with_capacity(chosen.members.len());
        for member in &chosen.members {
            found.push(convert(member.slate.name.as_ref(), deliver_registered(frame, member, None)?)?);
        }
        Ok(found)
    });
    if let (Err(error), Some(answers)) = (&found, frame.args.answers) {
        answers.note_failure(query, error);
    }
    found
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn deliver<'a>(
    frame: &Frame<'a>,
    choice: &Choice<'a>,
    props: Option<&PassedProps>,
) -> Result<Supplied<'a>> {
    match choice {
        Choice::Given(given) => Ok(Supplied { object: given.object.clone(), supply: given.supply }),
        Choice::Registered(registered) => deliver_registered(frame, registered, props),
    }
}

/// Gets the winner's object, and then each of its wrappers.
#[inline]
pub(super) fn deliver_registered<'a>(
    frame: &Frame<'a>,
    chosen: &Registered<'a>,
    props: Option<&PassedProps>,
) -> Result<Supplied<'a>> {
    let mut job = first_job(frame, chosen, props)?;
    let mut object = if props.is_none() && job.could_be_routed(frame) {
        obtain_fixed(frame, &job)?
    } else {
        obtain(frame, &job, &Args { props, ..Args::NONE })?
    };
    let base = job.id();
    for decorator in chosen.decorators() {
        let inner;
        (job, inner) = job.wrap(frame.scope, object, base, decorator);
        object = obtain(frame, &job, &Args { inner: Some(&inner), ..Args::NONE })?;
    }
    Ok(Supplied { object, supply: job.supply() })
}

#[inline(never)]
pub(super) fn deliver_undecorated<'a>(frame: &Frame<'a>, binding: &Binding) -> Result<Supplied<'a>> {
    let job = Job::of(frame.scope, binding)?;
    obtain(frame, &job, &Args::NONE).map(|object| Supplied { object, supply: job.supply() })
}

/// The job of the winner. With `props` it neither reads nor fills a cache.
#[inline]
pub(super) fn first_job<'a>(
    frame: &Frame<'a>,
    chosen: &Registered<'a>,
    props: Option<&PassedProps>,
) -> Result<Job<'a>> {
    let mut job = Job::of(frame.scope, &chosen.winner)?;
    if props.is_some() && !chosen.winner.is_instance {
        job.home = Home::Nowhere;
    }
    Ok(job)
}

#[inline(never)]
fn build_implicit<'a>(frame: &Frame<'a>, query: &Query<'_>, field: &'static Field) -> Result<Supplied<'a>> {
    let Some(item) = implicit_item(frame, query, field) else { return Err(not_found(frame, query, field)) };
    let object = obtain(frame, &Job::implicit(frame, &Recipe::of(item)), &Args::NONE)?;
    Ok(Supplied { object, supply: &item.supplies[0] })
}

/// The type to build for `field` now that nothing matches `query`, if there is one.
pub(super) fn implicit_item(frame: &Frame<'_>, query: &Query<'_>, field: &Field) -> Option<&'static Item> {
    let item = field.implicit_for(query).filter(|item| frame.scope.builds_implicitly(item))?;
    frame.note(|| Read::Implicit(query.kind));
    Some(item)
}

/// The error for a lookup that nothing matches.
#[cold]
pub(crate) fn not_found(frame: &Frame<'_>, query: &Query<'_>, field: &Field) -> Error {
    if field.has_default {
        // No one will read it, and hints are slow to find.
        return Error::new(ErrorKind::NotFound, format!("nothing provides {query}")).absent();
    }
    let has_only_variants = || {
        let slate = frame.scope.slate(query.kind, query.name());
        slate.is_some_and(|slate| !slate.listed.is_empty() && !slate.has_match_for(frame.ancestry()))
    };
    if frame.is_for_singleton() && has_only_variants() {
        return messages::captive(None, Some(messages::State::Variants(query)));
    }
    messages::not_found(frame.scope, query, frame.ancestry(), field.implicit_for(query)).absent()
}
