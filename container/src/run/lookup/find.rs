//! The sync lookups, with their types erased.

use super::choose::{Chooser, ChosenMembers};
use super::winner::{Supplied, get_chosen, get_decorated, get_routed, get_undecorated};
use crate::base::{Error, ErrorKind, Name, Result, TypeKey};
use crate::messages;
use crate::model::{Field, Item, Query, Recipe, Shape};
use crate::plan::Route;
use crate::run::cache::Read;
use crate::run::construct::{Args, Frame, Job, PassedProps, build_node, get_or_build, spans_are_wanted};
use crate::run::scope::Located;

/// The best match for `field`, or else a new object of the annotated type that it names.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn find_required<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    route: Option<&'a Route>,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    match frame.routed_node(route) {
        Some((node, supply)) => get_routed(frame, node, supply),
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

/// As `find_required`, for a route that leads only as far as the slate.
#[inline(never)]
fn find_on_slate<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    route: &'a Route,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    // If the context alone picks the winner, no user code runs that could have to await.
    if let Some(slate) = frame.layer.slates.get(route.slate as usize)
        && slate.decorators.is_empty()
        && frame.args.awaited.is_none()
        && let Some(winner) = Chooser::new(frame).certain_winner(slate)
    {
        return get_undecorated(frame, winner, None);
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
    match frame.scope.instance_for(kind) {
        Some(instance) if frame.trusts_instances() && field.qualifier.is_none() => {
            Ok(Supplied::instance(instance))
        }
        _ => find_overridden_above(frame, kind, field),
    }
}

#[inline(never)]
fn find_overridden_above<'a>(
    frame: &Frame<'a>,
    kind: &'static TypeKey,
    field: &'static Field,
) -> Result<Supplied<'a>> {
    if frame.trusts_instances() {
        match frame.scope.override_since(frame.layer.level, kind, field.qualifier) {
            Located::Instance(_, instance) => return Ok(Supplied::instance(instance)),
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
        Some((node, supply)) => get_routed(frame, node, supply).map(Some),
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
            Ok(Some(Supplied::of_node(object, node, supply)))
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
    let awaited = frame.args.awaited.filter(|_| props.is_none());
    if let Some(result) = awaited.and_then(|awaited| awaited.take(query)) {
        return Ok(result?
            .first()
            .map(|member| Supplied { object: member.object.clone(), supply: &member.supply }));
    }
    let found = match Chooser::new(frame).one(locate(frame, query, route)?, query, props) {
        Ok(Some(choice)) => get_chosen(frame, &choice, props).map(Some),
        Ok(None) => Ok(None),
        Err(error) => Err(error),
    };
    if let (Err(error), Some(awaited)) = (&found, awaited) {
        awaited.note_failure(query, error);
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
    if let Some(result) = frame.args.awaited.and_then(|awaited| awaited.take(query)) {
        let members = result?.iter();
        return members
            .map(|it| convert(it.name.as_ref(), Supplied { object: it.object.clone(), supply: &it.supply }))
            .collect();
    }
    let mut chosen = ChosenMembers::default();
    let found = Chooser::new(frame).many(query, &mut chosen).and_then(|()| {
        let mut found = Vec::with_capacity(chosen.members.len());
        for member in &chosen.members {
            found.push(convert(member.slate.name.as_ref(), get_decorated(frame, member, None)?)?);
        }
        Ok(found)
    });
    if let (Err(error), Some(awaited)) = (&found, frame.args.awaited) {
        awaited.note_failure(query, error);
    }
    found
}

#[inline(never)]
fn build_implicit<'a>(frame: &Frame<'a>, query: &Query<'_>, field: &'static Field) -> Result<Supplied<'a>> {
    let Some(item) = implicit_item(frame, query, field) else { return Err(not_found(frame, query, field)) };
    let object = get_or_build(frame, &Job::implicit(frame, &Recipe::of(item)), &Args::NONE)?;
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
        slate.is_some_and(|slate| !slate.candidates.is_empty() && !slate.has_match_for(frame.context_types()))
    };
    if frame.is_for_singleton() && has_only_variants() {
        return messages::captive(None, Some(messages::State::Variants(query)));
    }
    messages::not_found(frame.scope, query, frame.context_types(), field.implicit_for(query)).absent()
}
