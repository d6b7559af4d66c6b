//! Finds scoped objects with a close hook that one child keeps several of, for no visible reason.
//!
//! A transaction that is kept for each context commits once for each, which is rarely meant.

use crate::check::faults::Findings;
use crate::check::wiring::{Vertex, Wiring};
use crate::messages::{self, Variation};
use crate::model::{Field, Lifetime, Needs, Want, lineages};
use crate::plan::Caching;

pub(super) fn per_context(wiring: &Wiring<'_>, findings: &mut Findings) {
    let own_units = wiring.units().filter(|&(vertex, _)| vertex < wiring.scope.layer().nodes.len());
    let hooked: Vec<_> = own_units
        .filter(|(_, unit)| unit.recipe.lifetime == Lifetime::Scoped && unit.recipe.has_hooks())
        .collect();
    // A program that has no context type never has two contexts.
    if hooked.is_empty() || cfg!(feature = "discovery") && lineages().is_empty() {
        return;
    }
    let dependents = dependents_of_each(wiring);
    let readers = spread(wiring, &dependents, |vertex| may_read_context(wiring, vertex).then_some(()));
    let handles = spread(wiring, &dependents, |vertex| Some((vertex, container_handle(wiring, vertex)?)));
    for (vertex, unit) in hooked.into_iter().filter(|&(vertex, _)| readers[vertex].is_none()) {
        let handle = handles[vertex].and_then(|(holder, field)| Some((wiring.unit(holder)?, field)));
        let variation = match handle {
            _ if unit.recipe.terms().when.is_some() => Variation::OwnPredicate,
            Some((holder, field)) => Variation::Handle(holder.recipe.label(), field),
            None => continue,
        };
        let warning = messages::hook_per_context(unit.recipe.label(), &variation);
        findings.warn(warning, wiring.spot_of_own(vertex), &[&unit.recipe]);
    }
}

/// For each vertex, those that pass their context to it. A singleton takes none from its dependents.
fn dependents_of_each(wiring: &Wiring<'_>) -> Vec<Vec<usize>> {
    let mut edges = Vec::new();
    wiring.reached.iter().for_each(|&vertex| wiring.edges(vertex, None, &mut edges));
    let mut dependents = vec![Vec::new(); wiring.vertices.len()];
    for edge in edges.iter().filter(|edge| !matches!(edge.caching, Caching::Singleton(_))) {
        dependents[edge.to].push(edge.from);
    }
    dependents
}

/// For each vertex, what `find` gives for it or else for something that it leads to.
fn spread<T: Copy>(
    wiring: &Wiring<'_>,
    dependents: &[Vec<usize>],
    find: impl Fn(usize) -> Option<T>,
) -> Vec<Option<T>> {
    let mut found = vec![None; wiring.vertices.len()];
    wiring.reached.iter().for_each(|&vertex| found[vertex] = find(vertex));
    let mut pending: Vec<_> =
        wiring.reached.iter().copied().filter(|&vertex| found[vertex].is_some()).collect();
    while let Some(vertex) = pending.pop() {
        for &dependent in &dependents[vertex] {
            if found[dependent].is_none() {
                found[dependent] = found[vertex];
                pending.push(dependent);
            }
        }
    }
    found
}

fn may_read_context(wiring: &Wiring<'_>, vertex: usize) -> bool {
    match &wiring.vertices[vertex] {
        Vertex::Unit(unit) => {
            let mut needs = unit.links.clone().filter_map(|link| wiring.links[link].open());
            unit.recipe.looks_up_by_hand
                || unit.recipe.terms().context.is_some()
                || needs.any(|open| matches!(open.need.want, Want::Context(_)))
        }
        Vertex::Lookup { slate, .. } => {
            slate.candidates.iter().chain(&slate.decorators).any(|it| it.has_context)
        }
        Vertex::Group { .. } => false,
    }
}

/// A field of the unit `vertex` that is a `WeakContainer`.
fn container_handle(wiring: &Wiring<'_>, vertex: usize) -> Option<&'static Field> {
    let mut needs = Needs::new();
    needs.declare(wiring.unit(vertex)?.recipe.unbound_fields());
    needs.container_handles.first().copied()
}
