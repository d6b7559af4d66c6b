//! The async lookups, with their types put back on.
//!
//! Where nothing may have to wait they are the sync ones. The other way is boxed, which keeps the
//! callers' futures small.

use std::sync::Arc;

use super::choose::Choice;
use super::find::{locate, not_found};
use super::find_async::{
    await_needs, await_needs_of_job, choose, declare, find_async, get_decorated_async,
    get_or_build_node_async,
};
use super::only_async_dependency::{add_path_to_error, only_async_dependency};
use super::typed::{self, borrow, borrowable, props_for};
use super::winner::{Supplied, get_chosen};
use crate::base::{BoxFuture, Name, Result, key_of};
use crate::model::{Field, Injectable, Query, Shape};
use crate::plan::Route;
use crate::run::construct::{
    Args, AwaitingNeeds, BuildPoller, Frame, Job, Member, Members, PassedProps, check_before_inject,
    get_or_build_async,
};
use crate::run::maybe_ready::{self, MaybeReady};
use crate::run::predict;
use crate::run::props::Props;

/// The best match under `name`, if there is one.
pub(crate) fn get_optional_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    name: Option<&'a str>,
) -> MaybeReady<'a, Option<Arc<K>>> {
    let (frame, route) = (*frame, frame.route(key_of::<K>(), name, &Field::PLAIN));
    if !may_await(&frame, route) {
        return maybe_ready::now(typed::get_optional(&frame, name, &Field::PLAIN));
    }
    maybe_ready::boxed(async move {
        let mut found = Members::new();
        find_async(&frame, &Query::new(key_of::<K>(), name, Shape::One), None, &mut found).await?;
        take_single(&mut found, route)
    })
}

/// The best match under `name`. `field` only says whether a default would take the place of an error.
pub(crate) fn get_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    name: Option<&'a str>,
    field: &'a Field,
) -> MaybeReady<'a, Arc<K>> {
    let route = frame.route(key_of::<K>(), name, field);
    if !may_await(frame, route) {
        return maybe_ready::now(typed::get_named(frame, name, field));
    }
    let frame = *frame;
    let Some((node, supply)) = frame.routed_node(route) else {
        return find_required_async(frame, name, route, None, field);
    };
    maybe_ready::boxed(async move {
        let object = get_or_build_node_async(&frame, node, supply).await?;
        Supplied::of_node(object, node, supply).typed()
    })
}

pub(crate) fn get_with_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    name: Option<&'a str>,
    props: Props,
    field: &'a Field,
) -> MaybeReady<'a, Arc<K>> {
    if props.is_empty() {
        get_async(frame, name, field)
    } else if frame.scope.has_async_with(&props) {
        find_required_async(*frame, name, None, Some(Box::new(PassedProps::new(props))), field)
    } else {
        maybe_ready::now(typed::get_with(frame, name, props, field))
    }
}

/// Whether a lookup that has `route` may have to wait.
#[cfg_attr(not(debug_assertions), inline(always))]
fn may_await(frame: &Frame<'_>, route: Option<&Route>) -> bool {
    frame.scope.has_async()
        && route.and_then(Route::constant_erased).is_none()
        && frame
            .routed_node(route)
            .is_none_or(|(node, _)| predict::may_await(frame.scope, node, frame.layer.level))
}

fn find_required_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: Frame<'a>,
    name: Option<&'a str>,
    route: Option<&'a Route>,
    props: Option<Box<PassedProps>>,
    field: &'a Field,
) -> MaybeReady<'a, Arc<K>> {
    maybe_ready::boxed(async move {
        let (query, mut found) = (Query::new(key_of::<K>(), name, Shape::One), Members::new());
        find_async(&frame, &query, props.as_deref(), &mut found).await?;
        take_single(&mut found, route)?.ok_or_else(|| not_found(&frame, &query, field))
    })
}

fn take_single<K: ?Sized + Send + Sync + 'static>(
    found: &mut Members,
    route: Option<&Route>,
) -> Result<Option<Arc<K>>> {
    found.pop().map(|member| typed(member).inspect(|winner| Route::set_constant(route, winner))).transpose()
}

fn typed<K: ?Sized + 'static>(member: Member) -> Result<Arc<K>> {
    Supplied { object: member.object, supply: &member.supply }.typed()
}

pub(crate) fn get_all_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    name: Option<&'a str>,
) -> MaybeReady<'a, Vec<Arc<K>>> {
    if !frame.scope.has_async() {
        return maybe_ready::now(typed::get_all(frame, name, &Field::PLAIN));
    }
    find_many(*frame, Query::new(key_of::<K>(), name, Shape::All), typed)
}

/// The members of a group, each with its name.
pub(crate) fn get_group_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
) -> MaybeReady<'a, Vec<(Name, Arc<K>)>> {
    if !frame.scope.has_async() {
        return maybe_ready::now(typed::get_group(frame));
    }
    let named = |mut member: Member| Ok((member.name.take().unwrap_or_default(), typed(member)?));
    find_many(*frame, Query::new(key_of::<K>(), None, Shape::Group), named)
}

fn find_many<'a, T: 'a>(
    frame: Frame<'a>,
    query: Query<'a>,
    convert: fn(Member) -> Result<T>,
) -> MaybeReady<'a, Vec<T>> {
    maybe_ready::boxed(async move {
        let mut found = Members::new();
        find_async(&frame, &query, None, &mut found).await?;
        found.into_iter().map(convert).collect()
    })
}

pub(crate) async fn get_ref_async<'a, K: ?Sized + Send + Sync + 'static>(frame: Frame<'a>) -> Result<&'a K> {
    if let Some(constant) = typed::constant::<K>(&frame) {
        return Ok(constant);
    }
    let query = Query::new(key_of::<K>(), None, Shape::One);
    let choice = choose(&frame, |chooser| chooser.one(locate(&frame, &query, None)?, &query, None)).await?;
    let supplied = match &borrowable(&frame, &query, choice)? {
        Choice::Registered(chosen) => get_decorated_async(&frame, chosen, None).await,
        instance => get_chosen(&frame, instance, None),
    };
    borrow(&frame, supplied?)
}

pub(crate) async fn inject_async<T: Injectable>(frame: Frame<'_>, props: Option<Box<Props>>) -> Result<T> {
    let (item, props) = (T::__ITEM, boxed_props_for::<T>(props)?);
    // If `T` is registered as it is annotated, its plan and its predictions hold here too.
    let node = frame.constructor_node(&item.key, &Field::PLAIN);
    if let Some(node) = node.filter(|_| props.is_none()) {
        if !predict::may_await(frame.scope, node, frame.layer.level) {
            return typed::inject(&frame);
        }
        if let Some(dependency) = only_async_dependency(&frame, node) {
            let job = Job::in_layer(frame.layer, dependency.node, dependency.supply);
            let object = Box::pin(get_or_build_async(&frame, &job, &Args::NONE, await_needs_of_job)).await;
            object.map_err(|error| add_path_to_error(&frame, dependency, error))?;
            return typed::inject(&frame);
        }
    }
    let poller = BuildPoller::for_build(
        &frame,
        &item.key,
        &item.label,
        check_before_inject(&frame, item, props.is_some())?,
    );
    let mut constructor_frame = Frame {
        args: Args { props: props.as_deref(), ..Args::NONE },
        routes: &[],
        current_recipe: Frame::INJECTING,
        ..frame
    };
    let needs = node.and_then(|node| frame.layer.plan_of(node).needs.as_deref());
    let awaited = match needs
        .map(|needs| await_needs(&constructor_frame, item.fields, needs.into()))
        .or_else(|| await_needs_of_fields(&constructor_frame, item.fields))
    {
        Some(mut awaiting) => poller.drive(awaiting.as_mut(), || ()).await,
        None => None,
    };
    constructor_frame.ensure_still_open()?;
    constructor_frame.args.awaited = awaited.as_ref();
    // Boxed, since the constructor may await an injection of its own type.
    let mut making: BoxFuture<'_, _> = Box::pin(T::__construct_async(&constructor_frame));
    let built = poller.drive(making.as_mut(), || ()).await.map_err(|error| item.raised(error))?;
    constructor_frame.ensure_still_open().map(|()| built)
}

fn boxed_props_for<T: Injectable>(props: Option<Box<Props>>) -> Result<Option<Box<PassedProps>>> {
    props.map_or(Ok(None), |props| Ok(props_for::<T>(*props)?.map(Box::new)))
}

/// Awaits what `fields` declare, then calls `resolve` with a frame that has the results.
pub(crate) async fn resolve_async<T>(
    frame: Frame<'_>,
    fields: &'static [Field],
    resolve: impl FnOnce(&Frame<'_>) -> Result<T>,
) -> Result<T> {
    let awaited = match await_needs_of_fields(&frame, fields) {
        Some(awaiting) => awaiting.await,
        None => None,
    };
    frame.ensure_still_open()?;
    resolve(&Frame { args: Args { awaited: awaited.as_ref(), ..frame.args }, ..frame })
}

/// `None` if there is nothing to await.
fn await_needs_of_fields<'a>(frame: &'a Frame<'a>, fields: &'static [Field]) -> Option<AwaitingNeeds<'a>> {
    let needs = declare(fields);
    // A type that is built without being registered can be async in a container that has nothing async.
    let may_await = frame.scope.has_async()
        || needs.iter().filter_map(|need| need.implicit()).any(|item| frame.scope.builds_implicitly(item));
    may_await.then(|| await_needs(frame, fields, needs.into()))
}
