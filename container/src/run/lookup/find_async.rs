//! The async lookups, with their types erased.
//!
//! They choose as the sync ones do. Then they await each object that may have to wait, and get every
//! other object with the sync call. The comment on stack use in `construct/awaited.rs` holds here too.

use std::borrow::Cow;
use std::sync::Arc;

use super::choose::{Choice, Chooser, ChosenMembers, DecoratedWinner, Replay};
use super::find::{implicit_item, locate};
use super::only_async_dependency::{add_path_to_error, only_async_dependency};
use super::winner::{Supplied, winner_job};
use crate::base::{BoxFuture, Name, Object, Result, Supply};
use crate::model::{Field, Lifetime, Need, Needs, Query, Recipe, Shape, Timing, Want};
use crate::plan::{Caching, Node, Route};
use crate::run::construct::{
    Args, AwaitedResults, AwaitingNeeds, BuildPoller, Frame, Job, Member, Members, PassedProps,
    check_before_predicate, get_or_build, get_or_build_async, get_or_build_node,
};
use crate::run::maybe_ready::{self, MaybeReady};
use crate::run::predict::{fields_may_await, may_await};
use crate::run::scope::Located;

/// The object of `job`, by the sync call unless that may have to wait.
fn get_or_build_maybe_async<'a>(
    frame: &'a Frame<'a>,
    job: &'a Job<'a>,
    args: &'a Args<'a>,
) -> MaybeReady<'a, Object> {
    match job.ready(frame) {
        Some(object) => maybe_ready::now(Ok(object.clone())),
        None if job.predictable_node().is_none_or(|node| may_await(frame.scope, node, job.layer.level)) => {
            maybe_ready::boxed(get_or_build_async(frame, job, args, await_needs_of_job))
        }
        None => maybe_ready::now(get_or_build(frame, job, args)),
    }
}

/// As `get_or_build_node`, awaiting what may have to wait.
pub(super) async fn get_or_build_node_async(frame: &Frame<'_>, node: &Node, supply: u32) -> Result<Object> {
    if may_await(frame.scope, node, frame.layer.level) {
        // One `await` serves both cases, so that the compiler inlines it.
        let dependency = only_async_dependency(frame, node);
        let job = match dependency {
            Some(dependency) => Job::in_layer(frame.layer, dependency.node, dependency.supply),
            None => Job::of_node(frame.layer, node, supply),
        };
        let object = get_or_build_async(frame, &job, &Args::NONE, await_needs_of_job).await;
        let Some(dependency) = dependency else { return object };
        // The dependency is now in the cache, where the sync lookup below finds it.
        object.map_err(|error| add_path_to_error(frame, dependency, error))?;
    }
    get_or_build_node(frame, node, supply)
}

/// Adds the objects for `query` to `found`.
pub(super) fn find_async<'a>(
    frame: &'a Frame<'a>,
    query: &'a Query<'a>,
    props: Option<&'a PassedProps>,
    found: &'a mut Members,
) -> BoxFuture<'a, Result<()>> {
    Box::pin(async move {
        let mut chosen = ChosenMembers::default();
        choose(frame, |chooser| choose_into(chooser, frame, query, props, &mut chosen, found)).await?;
        for member in &chosen.members {
            let supplied = get_decorated_async(frame, member, props).await;
            add_member(found, member.slate.name.as_ref(), supplied)?;
        }
        Ok(())
    })
}

/// Adds to `chosen` what has to be built for `query`, and to `found` what a child was given.
fn choose_into<'a>(
    chooser: &mut Chooser<'_, 'a>,
    frame: &Frame<'a>,
    query: &Query<'_>,
    props: Option<&PassedProps>,
    chosen: &mut ChosenMembers<'a>,
    found: &mut Members,
) -> Result<()> {
    if query.shape != Shape::One {
        return chooser.many(query, chosen);
    }
    match chooser.one(locate(frame, query, None)?, query, props)? {
        Some(Choice::Registered(winner)) => chosen.members.push(winner),
        Some(Choice::Instance(instance)) => add_member(found, None, Ok(Supplied::instance(instance)))?,
        None => {}
    }
    Ok(())
}

fn add_member(found: &mut Members, name: Option<&Name>, supplied: Result<Supplied<'_>>) -> Result<()> {
    supplied.map(|Supplied { object, supply }| {
        found.push(Member { name: name.cloned(), object, supply: supply.clone() })
    })
}

/// Runs `attempt`, and runs it again each time a predicate meets an async part, once that is awaited.
pub(super) async fn choose<'a, T>(
    frame: &Frame<'a>,
    mut attempt: impl FnMut(&mut Chooser<'_, 'a>) -> Result<T> + Send,
) -> Result<T> {
    let mut replay = Replay::default();
    loop {
        let (query, recipe) =
            match (attempt(&mut Chooser::replaying(frame, &mut replay)), replay.not_awaited.take()) {
                (result, None) => return result,
                (_, Some(not_awaited)) => not_awaited,
            };
        await_for_predicate(frame, query, recipe, &mut replay.awaited).await?;
    }
}

/// Adds to `awaited` the result of `query`, which the predicate of `recipe` has asked for.
fn await_for_predicate<'a>(
    frame: &'a Frame<'a>,
    query: Query<'static>,
    recipe: &'a Recipe,
    awaited: &'a mut Option<Arc<AwaitedResults>>,
) -> BoxFuture<'a, Result<()>> {
    Box::pin(async move {
        let (poller, mut found) = (BuildPoller::new(check_before_predicate(frame, recipe)?), Members::new());
        let result = poller.drive(find_async(frame, &query, None, &mut found).as_mut(), || ()).await;
        AwaitedResults::add(awaited, &query, result.map(|()| found));
        Ok(())
    })
}

/// Gets the winner's object, and then each of its wrappers.
pub(super) async fn get_decorated_async<'a>(
    frame: &Frame<'a>,
    chosen: &DecoratedWinner<'a>,
    props: Option<&PassedProps>,
) -> Result<Supplied<'a>> {
    let job = winner_job(frame, chosen.winner, props)?;
    if !chosen.slate.decorators.is_empty() {
        return get_with_wrappers_async(frame, chosen, &job, props).await;
    }
    let object = get_or_build_maybe_async(frame, &job, &Args { props, ..Args::NONE }).await?;
    Ok(Supplied { object, supply: job.supply() })
}

fn get_with_wrappers_async<'b, 'a>(
    frame: &'b Frame<'a>,
    chosen: &'b DecoratedWinner<'a>,
    job: &Job<'a>,
    props: Option<&'b PassedProps>,
) -> BoxFuture<'b, Result<Supplied<'a>>> {
    let (mut job, base) = (*job, job.id());
    let inside = job.frame_inside_wrapper(frame, chosen.decorators());
    Box::pin(async move {
        let inside = inside.as_ref().unwrap_or(frame);
        let mut object = get_or_build_maybe_async(inside, &job, &Args { props, ..Args::NONE }).await?;
        for decorator in chosen.decorators() {
            let inner;
            (job, inner) = job.wrap(frame.scope, object, base, decorator);
            let frame = if job.caching == Caching::None { inside } else { frame };
            object =
                get_or_build_maybe_async(frame, &job, &Args { inner: Some(&inner), ..Args::NONE }).await?;
        }
        Ok(Supplied { object, supply: job.supply() })
    })
}

/// The `AwaitNeeds` of every async lookup.
pub(super) fn await_needs_of_job<'a>(frame: &'a Frame<'a>, job: &'a Job<'a>) -> Option<AwaitingNeeds<'a>> {
    if job.predictable_node().is_some_and(|node| !fields_may_await(frame.scope, node, job.layer.level)) {
        return None;
    }
    let fields = job.recipe.fields();
    let planned =
        job.node.filter(|_| !frame.in_singleton()).and_then(|node| job.layer.plan_of(node).needs.as_deref());
    Some(await_needs(frame, fields, planned.map_or_else(|| declare(fields).into(), Cow::Borrowed)))
}

pub(super) fn declare(fields: &'static [Field]) -> Vec<Need> {
    let mut needs = Needs::new();
    needs.declare(fields);
    needs.list
}

/// Makes the lookups of `needs` in order, and gives the results that the constructor cannot find by
/// itself. It stops where the constructor is certain to fail.
///
/// The future is boxed, so that a factory which calls itself reaches the depth limit before it runs out
/// of stack.
pub(super) fn await_needs<'a>(
    frame: &'a Frame<'a>,
    fields: &[Field],
    needs: Cow<'a, [Need]>,
) -> AwaitingNeeds<'a> {
    let unfilled = first_unfilled_prop(frame, fields);
    Box::pin(async move {
        let mut awaited = None;
        for need in needs.iter() {
            let goes_on = match action_for(frame, need) {
                _ if need.field.index > unfilled => break,
                NeedAction::Skip => true,
                NeedAction::Stop => false,
                NeedAction::GetOrBuild(query, node, supply) => {
                    let object = get_or_build_node_async(frame, node, supply).await;
                    let is_cached = node.recipe.lifetime == Lifetime::Scoped;
                    add_object(&mut awaited, query, &node.recipe.supplies[supply as usize], is_cached, object)
                }
                NeedAction::Find(query) => await_need(frame, need, query, &mut awaited).await,
                NeedAction::ListSuppliers(query) => list_suppliers(frame, query, &mut awaited).await,
            };
            // User code may handle the failure, and go on to its other needs.
            if !goes_on && !need.is_by_hand {
                break;
            }
        }
        awaited
    })
}

/// The index of the first field that lacks its required prop, or the highest index if none does.
fn first_unfilled_prop(frame: &Frame<'_>, fields: &[Field]) -> usize {
    let is_unfilled = |field: &&Field| {
        field.requires_prop() && frame.args.props.is_none_or(|props| !props.lock().fills(field))
    };
    fields.iter().find(is_unfilled).map_or(usize::MAX, |field| field.index)
}

/// What to do about one need.
enum NeedAction<'a> {
    /// The constructor can see to it without waiting, and without building anything.
    Skip,
    /// The constructor will fail here.
    Stop,
    GetOrBuild(&'a Query<'static>, &'a Node, u32),
    Find(&'a Query<'static>),
    ListSuppliers(&'a Query<'static>),
}

#[inline]
fn action_for<'a>(frame: &Frame<'a>, need: &'a Need) -> NeedAction<'a> {
    if !matches!(need.timing, Timing::Now | Timing::Supplier)
        || frame.args.props.is_some_and(|props| props.lock().fills(need.field))
    {
        return NeedAction::Skip;
    }
    let query = match &need.want {
        Want::Kind(query) => query,
        Want::Context(wanted)
            if !need.optional && !need.is_by_hand && !frame.context_types().admits(Some(wanted)) =>
        {
            return NeedAction::Stop;
        }
        _ => return NeedAction::Skip,
    };
    if need.timing == Timing::Supplier {
        // Such a field declares a list and a group, and one result serves both.
        return if query.shape == Shape::All { NeedAction::ListSuppliers(query) } else { NeedAction::Skip };
    }
    if query.shape != Shape::One {
        return NeedAction::Find(query);
    }
    let route =
        frame.route(query.kind, query.name(), if need.is_by_hand { &Field::PLAIN } else { need.field });
    match frame.routed_node(route) {
        Some((node, supply)) => NeedAction::GetOrBuild(query, node, supply),
        None if route.and_then(Route::constant_erased).is_some() || has_instance(frame, query) => {
            NeedAction::Skip
        }
        None => NeedAction::Find(query),
    }
}

fn has_instance(frame: &Frame<'_>, query: &Query<'_>) -> bool {
    !frame.in_singleton() && matches!(frame.scope.locate(query.kind, query.name()), Ok(Located::Instance(..)))
}

/// Adds `object` to `awaited`, unless the constructor will find it in the cache. Returns whether
/// `object` is `Ok`.
fn add_object(
    awaited: &mut Option<Arc<AwaitedResults>>,
    query: &Query<'static>,
    supply: &Supply,
    is_cached: bool,
    object: Result<Object>,
) -> bool {
    let is_built = object.is_ok();
    if !is_built || !is_cached {
        let member = |object| Members::from_buf([Member { name: None, object, supply: supply.clone() }]);
        AwaitedResults::add(awaited, query, object.map(member));
    }
    is_built
}

/// Adds the result for `need`, and says whether it lets the constructor go on.
fn await_need<'a>(
    frame: &'a Frame<'a>,
    need: &'a Need,
    query: &'a Query<'static>,
    awaited: &'a mut Option<Arc<AwaitedResults>>,
) -> BoxFuture<'a, bool> {
    Box::pin(async move {
        let mut found = Members::new();
        let result = find_async(frame, query, None, &mut found).await;
        let is_missing = result.is_ok() && found.is_empty() && !need.optional;
        if let Some(item) = is_missing.then(|| implicit_item(frame, query, need.field)).flatten() {
            let recipe = Box::new(Recipe::of(item));
            let job = Box::new(Job::implicit(frame, &recipe));
            let object = get_or_build_maybe_async(frame, &job, &Args::NONE).await;
            return add_object(awaited, query, &item.supplies[0], false, object);
        }
        let goes_on = result.is_ok() && !is_missing;
        AwaitedResults::add(awaited, query, result.map(|()| found));
        goes_on
    })
}

/// As `await_need`, for a list of suppliers.
fn list_suppliers<'a>(
    frame: &'a Frame<'a>,
    query: &'a Query<'static>,
    awaited: &'a mut Option<Arc<AwaitedResults>>,
) -> BoxFuture<'a, bool> {
    Box::pin(async move {
        let chosen = super::suppliers::choose_suppliers(frame, query.kind).await;
        let goes_on = chosen.is_ok();
        AwaitedResults::add_suppliers(awaited, query.kind, chosen);
        goes_on
    })
}
