//! The sync lookups, with their types put back on.

use std::sync::Arc;

use super::choose::{Choice, Chooser};
use super::find::{find, find_many, find_with, find_without_node, locate, not_found};
use super::winner::{Supplied, get_chosen, get_routed};
use crate::base::{Name, Result, address, key_of};
use crate::messages;
use crate::model::{Field, Injectable, Query, Shape};
use crate::plan::{Caching, Route};
use crate::run::construct::{self, Frame, PassedProps};
use crate::run::props::Props;

/// The unnamed winner, if it is always the same object and an earlier lookup has found it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn constant<'a, K: ?Sized + 'static>(frame: &Frame<'a>) -> Option<&'a Arc<K>> {
    let kind = key_of::<K>();
    if frame.overridden & kind.bit() != 0 { None } else { frame.layer.unnamed.constant(kind)?.downcast_ref() }
}

/// The best match for `field`, under its name if it has one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn get<K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'_>,
    field: &'static Field,
) -> Result<Arc<K>> {
    let route = frame.route(key_of::<K>(), field.qualifier, field);
    if let Some((node, supply)) = frame.routed_node(route) {
        return get_routed(frame, node, supply)?.typed();
    }
    if let Some(constant) = route.and_then(Route::constant::<Arc<K>>) {
        return Ok(Arc::clone(constant));
    }
    let winner = find_without_node(frame, key_of::<K>(), route, field)?.typed()?;
    Route::set_constant(route, &winner);
    Ok(winner)
}

/// The best match under `name`, if there is one.
pub(crate) fn get_optional<K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'_>,
    name: Option<&str>,
    field: &Field,
) -> Result<Option<Arc<K>>> {
    let route = frame.route(key_of::<K>(), name, field);
    if let Some(constant) = route.and_then(Route::constant::<Arc<K>>) {
        return Ok(Some(Arc::clone(constant)));
    }
    let Some(supplied) = find(frame, &Query::new(key_of::<K>(), name, Shape::One), route)? else {
        return Ok(None);
    };
    let winner = supplied.typed()?;
    Route::set_constant(route, &winner);
    Ok(Some(winner))
}

/// The best match under `name`. `field` only says whether a default would take the place of an error.
#[inline]
pub(crate) fn get_named<K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'_>,
    name: Option<&str>,
    field: &Field,
) -> Result<Arc<K>> {
    get_optional(frame, name, field)?
        .ok_or_else(|| not_found(frame, &Query::new(key_of::<K>(), name, Shape::One), field))
}

#[inline]
pub(crate) fn get_with<K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'_>,
    name: Option<&str>,
    props: Props,
    field: &Field,
) -> Result<Arc<K>> {
    if props.is_empty() {
        return get_named(frame, name, field);
    }
    let (query, mut passed) = (Query::new(key_of::<K>(), name, Shape::One), PassedProps::default());
    // `Mutex::new` would copy the props at an odd offset, which stalls the loads that follow.
    // What this replaces is empty, so there is nothing to drop.
    std::mem::forget(std::mem::replace(passed.get_mut(), props));
    let found = find_with(frame, &query, frame.route(query.kind, name, field), &mut passed)?;
    found.ok_or_else(|| not_found(frame, &query, field))?.typed()
}

pub(crate) fn get_all<K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'_>,
    name: Option<&str>,
    field: &Field,
) -> Result<Vec<Arc<K>>> {
    let route = frame.planned_route(key_of::<K>(), field);
    if let Some(constant) = route.and_then(Route::constant::<Vec<Arc<K>>>) {
        return Ok(constant.clone());
    }
    let members = find_many(frame, &Query::new(key_of::<K>(), name, Shape::All), |_, member| member.typed())?;
    Route::set_constant(route, &members);
    Ok(members)
}

/// The members of a group, each with its name.
pub(crate) fn get_group<K: ?Sized + 'static>(frame: &Frame<'_>) -> Result<Vec<(Name, Arc<K>)>> {
    let query = Query::new(key_of::<K>(), None, Shape::Group);
    find_many(frame, &query, |name, member| Ok((name.cloned().unwrap_or_default(), member.typed()?)))
}

pub(crate) fn get_ref<'a, K: ?Sized + Send + Sync + 'static>(frame: &Frame<'a>) -> Result<&'a K> {
    let query = Query::new(key_of::<K>(), None, Shape::One);
    let choice = Chooser::new(frame).one(locate(frame, &query, None)?, &query, None);
    let supplied = choice.and_then(|choice| {
        let choice = borrowable(frame, &query, choice)?;
        // An object that was awaited is in the cache, but a failure would be met a second time.
        frame.args.awaited.and_then(|awaited| awaited.take(&query)).transpose()?;
        get_chosen(frame, &choice, None)
    });
    if let (Err(error), Some(awaited)) = (&supplied, frame.args.awaited) {
        awaited.note_failure(&query, error);
    }
    borrow(frame, supplied?)
}

/// `choice`, if there is one and it outlives the lookup and every child.
pub(super) fn borrowable<'a>(
    frame: &Frame<'_>,
    query: &Query<'_>,
    choice: Option<Choice<'a>>,
) -> Result<Choice<'a>> {
    match choice {
        None => Err(not_found(frame, query, &Field::PLAIN)),
        Some(Choice::Registered(chosen)) if !matches!(chosen.caching(frame.scope), Caching::Singleton(_)) => {
            Err(messages::not_lendable(query))
        }
        Some(choice) => Ok(choice),
    }
}

pub(super) fn borrow<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    supplied: Supplied<'_>,
) -> Result<&'a K> {
    let (kind, object) = (key_of::<K>(), address(&supplied.object));
    let typed = supplied.typed::<K>()?;
    Route::set_constant(frame.route(kind, None, &Field::PLAIN), &typed);
    let borrowed = frame.scope.slate(kind, None).and_then(|slate| slate.views.get_or_insert(object, &typed));
    borrowed.map(Arc::as_ref).ok_or_else(|| messages::internal_type_mismatch(kind))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn inject<T: Injectable>(frame: &Frame<'_>) -> Result<T> {
    construct::inject(frame, None)
}

pub(crate) fn inject_with<T: Injectable>(frame: &Frame<'_>, props: Props) -> Result<T> {
    construct::inject(frame, props_for::<T>(props)?.as_ref())
}

/// `None` for empty props, which make a plain lookup.
pub(super) fn props_for<T: Injectable>(props: Props) -> Result<Option<PassedProps>> {
    props.check_against(&T::__ITEM.label, T::__ITEM.fields, std::iter::empty)?;
    Ok((!props.is_empty()).then(|| PassedProps::new(props)))
}
