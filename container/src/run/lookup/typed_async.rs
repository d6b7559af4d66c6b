//! The async lookups, with their types put back on.
//!
//! Where nothing may have to wait they are the sync ones. The other way is boxed, which keeps the
//! callers' futures small.

use std::pin::pin;
use std::sync::Arc;

use super::awaiting::{choose, declare, deliver_async, find_async, obtain_routed, prepare};
use super::choose::Choice;
use super::find::{Supplied, deliver, fixed_job, locate, not_found};
use super::typed::{self, lend_ref, lendable, props_for};
use crate::base::{BoxFuture, Name, Result, key_of};
use crate::model::{Field, Injectable, Item, Query, Shape};
use crate::plan::{Route, Target};
use crate::run::construct::{
    Answers, Args, Frame, Member, Members, PassedProps, Soon, Work, admit_injection,
};
use crate::run::props::Props;

/// The best match under `name`, if there is one.
pub(crate) fn get_optional_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    name: Option<&'a str>,
) -> Soon<'a, Option<Arc<K>>> {
    let (frame, route) = (*frame, frame.route(key_of::<K>(), name, &Field::PLAIN));
    if !may_await(&frame, route) {
        return Soon::now(typed::get_optional(&frame, name, &Field::PLAIN));
    }
    Soon::later(async move {
        let mut found = Members::new();
        find_async(&frame, &Query::new(key_of::<K>(), name, Shape::One), None, &mut found).await?;
        sole(&mut found, route)
    })
}

/// The best match under `name`. `field` only says whether a default would take the place of an error.
pub(crate) fn get_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    name: Option<&'a str>,
    field: &'a Field,
) -> Soon<'a, Arc<K>> {
    let (frame, route) = (*frame, frame.route(key_of::<K>(), name, field));
    if !may_await(&frame, route) {
        return Soon::now(typed::get_named(&frame, name, field));
    }
    let Some(job) = fixed_job(&frame, route) else { return find_required(frame, name, route, None, field) };
    Soon::later(async move {
        let object = obtain_routed(&frame, &job).await?;
        Supplied { object, supply: job.supply() }.typed()
    })
}

pub(crate) fn get_with_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    name: Option<&'a str>,
    props: Props,
    field: &'a Field,
) -> Soon<'a, Arc<K>> {
    if props.is_empty() {
        get_async(frame, name, field)
    } else if frame.scope.may_suspend() {
        find_required(*frame, name, None, Some(Box::new(PassedProps::new(props))), field)
    } else {
        Soon::now(typed::get_with(frame, name, props, field))
    }
}

/// Whether a lookup that has `route` may have to wait.
#[inline]
fn may_await(frame: &Frame<'_>, route: Option<&Route>) -> bool {
    route.and_then(Route::kept_erased).is_none()
        && frame.scope.may_suspend()
        && fixed_job(frame, route).is_none_or(|job| job.may_await(frame))
}

fn find_required<'a, K: ?Sized + Send + Sync + 'static>(
    frame: Frame<'a>,
    name: Option<&'a str>,
    route: Option<&'a Route>,
    props: Option<Box<PassedProps>>,
    field: &'a Field,
) -> Soon<'a, Arc<K>> {
    Soon::later(async move {
        let (query, mut found) = (Query::new(key_of::<K>(), name, Shape::One), Members::new());
        find_async(&frame, &query, props.as_deref(), &mut found).await?;
        sole(&mut found, route)?.ok_or_else(|| not_found(&frame, &query, field))
    })
}

fn sole<K: ?Sized + Send + Sync + 'static>(
    found: &mut Members,
    route: Option<&Route>,
) -> Result<Option<Arc<K>>> {
    found.pop().map(|member| typed(member).inspect(|winner| Route::keep(route, winner))).transpose()
}

fn typed<K: ?Sized + 'static>(member: Member) -> Result<Arc<K>> {
    Supplied { object: member.object, supply: &member.supply }.typed()
}

pub(crate) fn get_all_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    name: Option<&'a str>,
) -> Soon<'a, Vec<Arc<K>>> {
    if !frame.scope.may_suspend() {
        return Soon::now(typed::get_all(frame, name, &Field::PLAIN));
    }
    find_many(*frame, Query::new(key_of::<K>(), name, Shape::All), typed)
}

/// The members of a group, each with its name.
pub(crate) fn get_group_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
) -> Soon<'a, Vec<(Name, Arc<K>)>> {
    if !frame.scope.may_suspend() {
        return Soon::now(typed::get_group(frame));
    }
    let named = |mut member: Member| Ok((member.name.take().unwrap_or_default(), typed(member)?));
    find_many(*frame, Query::new(key_of::<K>(), None, Shape::Group), named)
}

fn find_many<'a, T: 'a>(
    frame: Frame<'a>,
    query: Query<'a>,
    convert: fn(Member) -> Result<T>,
) -> Soon<'a, Vec<T>> {
    Soon::later(async move {
        let mut found = Members::new();
        find_async(&frame, &query, None, &mut found).await?;
        found.into_iter().map(convert).collect()
    })
}

pub(crate) async fn get_ref_async<'a, K: ?Sized + Send + Sync + 'static>(frame: Frame<'a>) -> Result<&'a K> {
    if let Some(kept) = typed::kept::<K>(&frame) {
        return Ok(kept);
    }
    let (query, mut choice) = (Query::new(key_of::<K>(), None, Shape::One), None);
    choose(&frame, |chooser| {
        chooser.one(locate(&frame, &query, None)?, &query, None).map(|chosen| choice = chosen)
    })
    .await?;
    let supplied = match &lendable(&frame, &query, choice)? {
        Choice::Registered(chosen) => deliver_async(&frame, chosen, None).await,
        given => deliver(&frame, given, None),
    };
    lend_ref(&frame, supplied?)
}

pub(crate) async fn inject_async<T: Injectable>(frame: Frame<'_>, props: Option<Box<Props>>) -> Result<T> {
    let props = boxed_props_for::<T>(props)?;
    let item = T::__ITEM;
    let work =
        Work::building(&frame, &item.key, &item.label, admit_injection(&frame, item, props.is_some())?);
    let mut building =
        Frame { args: Args { props: props.as_deref(), ..Args::NONE }, routes: &[], building: 0, ..frame };
    let answers = work.drive(pin!(prepare_item(&building, item)), || ()).await;
    building.ensure_still_open()?;
    building.args.answers = answers.as_ref();
    let built =
        work.drive(pin!(T::__construct_async(&building)), || ()).await.map_err(|error| item.raised(error))?;
    building.ensure_still_open().map(|()| built)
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
    let answers = match prepare_fields(&frame, fields) {
        Some(preparing) => preparing.await,
        None => None,
    };
    frame.ensure_still_open()?;
    resolve(&Frame { args: Args { answers: answers.as_ref(), ..frame.args }, ..frame })
}

/// As `prepare_fields`. If `item` is registered as it is annotated, its plan has the needs already.
async fn prepare_item(frame: &Frame<'_>, item: &'static Item) -> Option<Arc<Answers>> {
    let node = match frame.layer.unnamed.find(&item.key).map(|route| route.target) {
        Some(Target::Constructor(node)) => frame.layer.nodes.get(node as usize),
        _ => None,
    };
    match node.and_then(|node| frame.layer.plan_of(node).needs.as_deref()) {
        Some(_) if !frame.scope.may_suspend() => None,
        Some(needs) => prepare(frame, item.fields, needs.into()).await,
        None => prepare_fields(frame, item.fields)?.await,
    }
}

/// `None` if there is nothing to await. The future is boxed, so that a factory which calls itself
/// through `call_async` reaches the depth limit before it runs out of stack.
fn prepare_fields<'a>(
    frame: &'a Frame<'a>,
    fields: &'static [Field],
) -> Option<BoxFuture<'a, Option<Arc<Answers>>>> {
    let needs = declare(fields);
    // A type that is built without being registered can be async in a container that has nothing async.
    let may_await = frame.scope.may_suspend()
        || needs.iter().filter_map(|need| need.implicit()).any(|item| frame.scope.builds_implicitly(item));
    may_await.then(|| Box::pin(prepare(frame, fields, needs.into())) as _)
}
