//! Warns of a `remove` that removes nothing.

use std::any::TypeId;
use std::collections::HashSet;
use std::sync::Arc;

use super::hints::{MOST_HINTED, Registered, subject};
use crate::base::{Error, IdMap, Lint, Site};
use crate::model::{Action, entries};
use crate::plan::{History, Node, Parent, Placed, Removal};
use crate::run::Scope;

type Target<'a> = (TypeId, Option<&'a str>);

/// `placed` must still have the registrations that are inactive, or that a later one took the place
/// of: to remove one of those is no mistake.
pub(super) fn find(placed: &Placed, history: &History, above: Option<&Arc<Scope>>) -> Vec<Error> {
    let new = placed.removals.iter().filter(|removal| removal.call.is_some());
    let kinds: IdMap<TypeId, ()> = new.map(|removal| (removal.kind.id, ())).collect();
    if kinds.is_empty() {
        return Vec::new();
    }
    let wanted = |node| targets(node).filter(|(kind, _)| kinds.contains_key(kind));
    let mut present: HashSet<Target<'_>> = inactive_in(above).flat_map(wanted).collect();
    // No one knows what an inactive `setup` function would have added.
    let mut is_unknown = inactive_in(above).any(|node| node.marked_setup().is_some());
    let (mut removed, mut idle, mut next) = (HashSet::new(), Vec::new(), 0);
    for removal in &placed.removals {
        for node in &placed.nodes[std::mem::replace(&mut next, removal.after)..removal.after] {
            present.extend(wanted(node));
            is_unknown |= node.marked_setup().is_some_and(|setup| history.run_of(setup.key()).is_none());
        }
        let (kind, name) = (&removal.kind, removal.name.as_deref());
        let is_first = removed.insert((kind.id, name));
        let has_target = present.remove(&(kind.id, name))
            || is_first && above.is_some_and(|above| above.has_target_for(kind, name));
        if let Some(site) = removal.call.filter(|_| !has_target && !is_unknown && !is_allowed(removal)) {
            idle.push((removal, site, is_first));
        }
    }
    let registered = Registered { nodes: &placed.nodes, above };
    let warn = |(count, (removal, site, is_first))| match count < MOST_HINTED {
        true => explained(removal, site, is_first, &registered),
        false => (!stops_implicit_building(removal)).then(|| warning(removal, site)),
    };
    idle.into_iter().enumerate().filter_map(warn).collect()
}

fn inactive_in(above: Option<&Arc<Scope>>) -> impl Iterator<Item = &Node> {
    let absent = above.into_iter().flat_map(Parent::layers).flat_map(|(_, layer)| &layer.absent);
    absent.filter(|absent| absent.is_inactive()).map(|absent| &absent.node)
}

/// The kinds and names whose removal takes something from `node`.
fn targets(node: &Node) -> impl Iterator<Item = Target<'_>> {
    let recipe = &node.recipe;
    let name = recipe.terms().name.as_deref();
    // A decorator goes by its item alone, with its name or without.
    let supplied = recipe.supplies.iter().filter(|_| !recipe.decorates).map(|supply| supply.kind);
    let unnamed = recipe.item().filter(|_| recipe.decorates).map(|item| (item.id, None));
    supplied.chain(recipe.item()).map(move |kind| (kind.id, name)).chain(unnamed)
}

fn is_allowed(removal: &Removal) -> bool {
    removal.place.as_ref().is_some_and(|place| place.setups().any(|setup| setup.allows(Lint::IdleRemoval)))
}

fn warning(removal: &Removal, site: Site) -> Error {
    let target = subject(&removal.kind, removal.name.as_deref());
    Error::warning(Lint::IdleRemoval, site, format!("the removal of {target} at {site} removes nothing"))
}

/// The warning with its hints, or `None` if the removal has an effect after all.
fn explained(removal: &Removal, site: Site, is_first: bool, registered: &Registered<'_>) -> Option<Error> {
    let (kind, name) = (&removal.kind, removal.name.as_deref());
    let mut later = registered.nodes[removal.after..].iter();
    let hints = match later.find(|node| targets(node).any(|target| target == (kind.id, name))) {
        _ if !is_first => vec!["it was removed already: leave this call out".to_owned()],
        Some(node) => vec![format!(
            "{} is registered after it, and a removal hides only what comes before: move the call down, or leave it out",
            node.recipe.label().placed()
        )],
        None if stops_implicit_building(removal) => return None,
        None => registered.near_misses(kind, name),
    };
    let fallback = hints.is_empty().then(|| "nothing is registered for it: leave the call out".to_owned());
    Some(hints.into_iter().chain(fallback).fold(warning(removal, site), Error::help))
}

/// Whether a field would have built the removed type without its being registered.
fn stops_implicit_building(removal: &Removal) -> bool {
    removal.name.is_none() && entries().iter().any(|entry| {
        matches!(entry.action, Action::Register(item) if item.key == removal.kind && item.why_not_implicit().is_none())
    })
}
