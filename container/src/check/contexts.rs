//! The contexts that a container may meet.

use super::wiring::{Vertex, Wiring};
use crate::base::{ContextTypes, IdMap, Lineage, TypeKey};
use crate::model::lineages;

/// One context for each way in which the registrations can tell contexts apart: none, each type
/// that they name, and each type in the program that descends from one of those.
pub(super) fn distinct<'a>(wiring: &'a Wiring<'_>) -> Vec<ContextTypes<'a>> {
    // An ancestor's singleton is no unit, but its context still decides who wins.
    let candidates = wiring.vertices.iter().flat_map(|vertex| match vertex {
        Vertex::Lookup { slate, .. } => slate.candidates.as_slice(),
        _ => &[],
    });
    let candidates = candidates.map(|binding| &wiring.scope.node(binding).recipe);
    let recipes = wiring.units().map(|(_, unit)| &*unit.recipe).chain(candidates);
    let contexts = recipes.filter_map(|recipe| recipe.terms().context.as_ref());
    let mut named: IdMap<_, &TypeKey> = contexts.map(|key| (key.id, key)).collect();
    let known: Vec<_> =
        lineages().iter().filter(|lineage| lineage.iter().any(|key| named.contains_key(&key.id))).collect();
    for key in known.iter().filter_map(|lineage| lineage.own.first()) {
        named.remove(&key.id);
    }
    let mut all: Vec<_> = known
        .into_iter()
        .map(|lineage| ContextTypes::Known(lineage))
        .chain(named.into_values().map(ContextTypes::Alone))
        .collect();
    // A message names the first that shows a fault: the plainest, and never by link or hash order.
    all.sort_by_cached_key(|context| {
        let ancestors = if let ContextTypes::Known(lineage) = context { lineage.iter().count() } else { 0 };
        (ancestors, context.exact().map(|key| key.full_name()))
    });
    all.insert(0, ContextTypes::None);
    all
}

/// Whether no context can be both an `a` and a `b`.
///
/// A type has one base at most, so two types exclude each other unless one descends from the
/// other. Of traits nothing is certain.
pub(super) fn exclude_each_other(a: &TypeKey, b: &TypeKey) -> bool {
    let lineage = |key: &TypeKey| {
        lineages().iter().copied().find(|lineage: &&Lineage| lineage.own.first() == Some(key))
    };
    a != b
        && lineage(a).is_some_and(|of_a| !of_a.contains(b))
        && lineage(b).is_some_and(|of_b| !of_b.contains(a))
}
