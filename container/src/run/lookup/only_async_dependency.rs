//! Spares a lookup most of its futures when one async scoped object is all that it has to wait for.
//!
//! That is the usual request: a handler over repositories over one transaction. If the transaction is
//! the first thing that a sync lookup would build, then to await it alone and to make the sync lookup
//! afterwards builds the same objects in the same order.

use std::sync::atomic::Ordering;

use crate::base::Error;
use crate::model::{Lifetime, Shape, Timing, Want};
use crate::plan::{Node, OnlyAsyncDependency, Plan, Target};
use crate::run::construct::{Frame, is_shallow, spans_are_wanted};
use crate::run::predict;
use crate::run::scope::Located;

/// The most fields that lead to the async object. A longer chain takes the general path.
const LONGEST_PATH: usize = 8;

/// The one object that building `node`, to which a route of `frame` leads, has to await, if there is one.
#[inline]
pub(super) fn only_async_dependency<'a>(
    frame: &Frame<'a>,
    node: &'a Node,
) -> Option<&'a OnlyAsyncDependency> {
    let scope = frame.scope;
    // The plan does not know of a nearer layer's registrations, and a root caches nothing scoped.
    if scope.layer_level != frame.layer.level || scope.level == 0 {
        return None;
    }
    let plan = frame.layer.plan_of(node);
    if plan.only_async_dependency.get().is_none() {
        store_in_plan(frame, node, plan);
    }
    let dependency = plan.only_async_dependency.get()?.as_ref()?;
    let has_instance =
        |kind| matches!(scope.override_since(frame.layer.level, kind, None), Located::Instance(..));
    // The object must not be built where the constructors on the way would not have reached it: past an
    // override, a refusal of request state, the depth limit or a missing input. Its span must be in theirs.
    let applies = frame.overridden & dependency.kinds == 0
        && !frame.is_for_singleton()
        && is_shallow(frame)
        && scope.max_depth > 4 * LONGEST_PATH
        && !spans_are_wanted()
        && dependency.inputs.iter().copied().all(has_instance);
    applies.then_some(dependency)
}

/// Adds to the async object's `error` the constructors that it would have passed through.
#[cold]
pub(super) fn add_path_to_error(frame: &Frame<'_>, dependency: &OnlyAsyncDependency, error: Error) -> Error {
    dependency.path.iter().rev().fold(error, |error, &(field, node)| {
        frame.layer.nodes[node as usize].recipe.raised(error.at_field(field.name, field.site))
    })
}

/// Fills `plan.only_async_dependency`, unless that depends on a singleton that is not built yet.
#[cold]
fn store_in_plan(frame: &Frame<'_>, node: &Node, plan: &Plan) {
    let built = frame.scope.singletons_built();
    if plan.singletons_built_at_last_try.swap(built, Ordering::Relaxed) == built {
        return;
    }
    let dependency = find(frame, node);
    let is_only_await = dependency.as_ref().map_or(Some(false), |dependency| {
        predict::awaits_only(frame.scope, node, &frame.layer.nodes[dependency.node as usize])
    });
    if let Some(is_only_await) = is_only_await {
        plan.only_async_dependency.get_or_init(|| dependency.filter(|_| is_only_await));
    }
}

/// Follows the first field that builds anything, down to an async scoped node.
fn find(frame: &Frame<'_>, start: &Node) -> Option<OnlyAsyncDependency> {
    let layer = frame.layer;
    let mut index = layer.nodes.element_offset(start)? as u32;
    let (mut path, mut inputs, mut kinds) = (Vec::new(), Vec::new(), 0);
    while path.len() < LONGEST_PATH {
        let node = &layer.nodes[index as usize];
        let plan = layer.plan_of(node);
        if node.recipe.looks_up_by_hand || node.recipe.fields().iter().any(|field| field.requires_prop()) {
            return None;
        }
        let mut needs = plan
            .needs
            .as_deref()?
            .iter()
            .filter(|need| matches!(need.timing, Timing::Now | Timing::Supplier));
        let (field, node, supply) = loop {
            let need = needs.next()?;
            let Want::Kind(query) = &need.want else { return None };
            let route = plan
                .routes
                .get(need.field.index)
                .filter(|_| need.timing == Timing::Now && query.shape == Shape::One)?;
            let slate = layer.slates.get(route.slate as usize)?;
            match route.target {
                Target::MustChoose if slate.input && slate.candidates.is_empty() && query.name.is_none() => {
                    inputs.push(query.kind)
                }
                Target::Constant if slate.decorators.is_empty() => {}
                Target::Node { node, supply, .. } => {
                    kinds |= query.kind.bit();
                    break (need.field, node, supply);
                }
                _ => return None,
            }
        };
        path.push((field, index));
        index = node;
        let next = &layer.nodes[index as usize];
        if next.recipe.is_async() {
            return (next.recipe.lifetime == Lifetime::Scoped).then(|| OnlyAsyncDependency {
                node: index,
                supply,
                path: path.into(),
                inputs: inputs.into(),
                kinds,
            });
        }
    }
    None
}
