//! The contexts that a container may meet.

use super::wiring::Wiring;
use crate::base::{Ancestry, IdMap, Lineage, TypeKey};
use crate::build::lineages;

/// One context for each way in which the registrations can tell contexts apart: none, each type
/// that they name, and each type in the program that descends from one of those.
pub(super) fn distinct<'a>(wiring: &'a Wiring<'_>) -> Vec<Ancestry<'a>> {
    let contexts = wiring.units().filter_map(|(_, unit)| unit.recipe.context.as_ref());
    let mut named: IdMap<_, &TypeKey> = contexts.map(|key| (key.id, key)).collect();
    let known: Vec<_> =
        lineages().iter().filter(|lineage| lineage.iter().any(|key| named.contains_key(&key.id))).collect();
    for key in known.iter().filter_map(|lineage| lineage.own.first()) {
        named.remove(&key.id);
    }
    let mut all: Vec<_> = known
        .into_iter()
        .map(|lineage| Ancestry::Known(lineage))
        .chain(named.into_values().map(Ancestry::Alone))
        .collect();
    // Link order and hash order must not show in messages.
    all.sort_by_key(|context| context.exact().map(|key| key.full_name()));
    all.insert(0, Ancestry::None);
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
