//! The sync lookups, with their types erased.

use super::choose::{Choice, Chooser, Chosen, Registered};
use crate::base::{Error, ErrorKind, Name, Object, Result, Supply, TypeKey};
use crate::messages;
use crate::model::{Field, Item, Lifetime, Query, Recipe, Shape};
use crate::plan::{Binding, Home, Node, Route};
use crate::run::cache::Read;
use crate::run::construct::{
    Args, Frame, Job, PassedProps, build_node, obtain, obtain_node, spans_are_wanted,
};
use crate::run::scope::{Given, Located};

/// An object, with the way to the kind that was asked for.
pub(crate) struct Supplied<'a> {
    pub(super) object: Object,
    pub(super) supply: &'a Supply,
}

impl<'a> Supplied<'a> {
    #[inline]
    pub(super) fn given(given: &'a Given) -> Self {
        Self { object: given.object.clone(), supply: given.supply }
    }
}

/// The best match for `field`, or else a new object of the annotated type that it names.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn find_required<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    route: Option<&'a Route>,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    match frame.routed_node(route) {
        Some((node, supply)) => deliver_node(frame, node, supply),
        None => find_without_node(frame, kind, route, field),
    }
}

/// As `find_required`, where no route leads straight to a node.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn find_without_node<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    route: Option<&'a Route>,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    match route {
        Some(route) => find_on_slate(frame, kind, route, field),
        None => find_overridden(frame, kind, field),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn deliver_node<'a>(frame: &Frame<'a>, node: &'a Node, supply: u32) -> Result<Supplied<'a>> {
    let object = obtain_node(frame, node, supply)?;
    Ok(Supplied { object, supply: &node.recipe.supplies[supply as usize] })
}

/// As `find_required`, for a route that leads only as far as the slate.
#[inline(never)]
fn find_on_slate<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    route: &'a Route,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    // If the context alone picks the winner, no user code runs that could need an answer.
    if let Some(slate) = frame.layer.slates.get(route.slate as usize)
        && slate.decorators.is_empty()
        && frame.args.answers.is_none()
        && let Some(winner) = Chooser::new(frame).certain_winner(slate)
    {
        return deliver_undecorated(frame, winner, None);
    }
    choose_required(frame, kind, Some(route), field)
}

/// As `find_required`, for a kind that a container below the frame's layer may override.
#[inline(never)]
fn find_overridden<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    // Mostly it is an input, which the asked container was given.
    match frame.scope.given_for(kind) {
        Some(given) if frame.trusts_given() && field.qualifier.is_none() => Ok(Supplied::given(given)),
        _ => find_overridden_above(frame, kind, field),
    }
}

#[inline(never)]
fn find_overridden_above<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    if frame.trusts_given() {
        match frame.scope.override_since(frame.layer.level, kind, field.qualifier) {
            Located::Given(_, given) => return Ok(Supplied::given(given)),
            // The kind only shares its bit with one that is overridden.
            Located::Nowhere if let route @ Some(_) = frame.trusted_route(kind, field.qualifier, field) => {
                return find_required(frame, kind, route, field);
            }
            _ => {}
        }
    }
    choose_required(frame, kind, None, field)
}

#[inline(never)]
fn choose_required<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    route: Option<&'a Route>,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    let query = &Query::new(kind, field.qualifier, Shape::One);
    match choose_optional(frame, query, route, None)? {
        Some(supplied) => Ok(supplied),
        None => build_implicit(frame, query, field),
    }
}

/// The best match, if there is one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn find<'a>(
    frame: &Frame<'a>,
    query: &Query<'_>,
    route: Option<&'a Route>,
) -> Result<Option<Supplied<'a>>> {
    match frame.routed_node(route) {
        Some((node, supply)) => deliver_node(frame, node, supply).map(Some),
        None => choose_optional(frame, query, route, None),
    }
}

/// The best match, if there is one, built afresh with `props`.
#[inline(never)]
pub(super) fn find_with<'a>(
    frame: &Frame<'a>,
    query: &Query<'_>,
    route: Option<&'a Route>,
    props: &mut PassedProps,
) -> Result<Option<Supplied<'a>>> {
    match frame.routed_node(route) {
        Some((node, supply))
            if !node.recipe.has_hooks()
                && !spans_are_wanted()
                && props.get_mut().all_fit(node.recipe.fields()) =>
        {
            let object = build_node(frame, node, Some(props))?;
            Ok(Some(Supplied { object, supply: &node.recipe.supplies[supply as usize] }))
        }
        _ => choose_optional(frame, query, route, Some(props)),
    }
}

#[inline(never)]
fn choose_optional<'a>(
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
        Choice::Given(given) => Ok(Supplied::given(given)),
        Choice::Registered(registered) => deliver_registered(frame, registered, props),
    }
}

/// Gets the winner's object, and then each of its wrappers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn deliver_registered<'a>(
    frame: &Frame<'a>,
    chosen: &Registered<'a>,
    props: Option<&PassedProps>,
) -> Result<Supplied<'a>> {
    let supplied = deliver_undecorated(frame, chosen.winner, props)?;
    if chosen.slate.decorators.is_empty() {
        Ok(supplied)
    } else {
        wrap(frame, chosen, props, supplied.object)
    }
}

#[inline(never)]
fn wrap<'a>(
    frame: &Frame<'a>,
    chosen: &Registered<'a>,
    props: Option<&PassedProps>,
    mut object: Object,
) -> Result<Supplied<'a>> {
    let mut job = first_job(frame, chosen.winner, props)?;
    let base = job.id();
    for decorator in chosen.decorators() {
        let inner;
        (job, inner) = job.wrap(frame.scope, object, base, decorator);
        object = obtain(frame, &job, &Args { inner: Some(&inner), ..Args::NONE })?;
    }
    Ok(Supplied { object, supply: job.supply() })
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn deliver_undecorated<'a>(
    frame: &Frame<'a>,
    winner: &Binding,
    props: Option<&PassedProps>,
) -> Result<Supplied<'a>> {
    #[inline(never)]
    fn by_job<'a>(frame: &Frame<'a>, winner: &Binding, props: Option<&PassedProps>) -> Result<Supplied<'a>> {
        let job = first_job(frame, winner, props)?;
        obtain(frame, &job, &Args { props, ..Args::NONE })
            .map(|object| Supplied { object, supply: job.supply() })
    }

    // A route would lead to such a node, if there were no winner to choose.
    if winner.level == frame.layer.level
        && frame.overridden != Frame::NO_ROUTES
        && !winner.is_instance
        && props.is_none()
        && let node = &frame.layer.nodes[winner.node as usize]
        && node.recipe.lifetime != Lifetime::Singleton
        && node.recipe.terms().props.is_none()
    {
        return deliver_node(frame, node, winner.supply);
    }
    by_job(frame, winner, props)
}

/// The job of `winner`. With `props` it neither reads nor fills a cache.
#[inline]
pub(super) fn first_job<'a>(
    frame: &Frame<'a>,
    winner: &Binding,
    props: Option<&PassedProps>,
) -> Result<Job<'a>> {
    let mut job = Job::of(frame.scope, winner)?;
    if props.is_some() && !winner.is_instance {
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
