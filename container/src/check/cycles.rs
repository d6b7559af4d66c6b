//! Finds the cycles that exist under some one context.

use std::collections::BTreeSet;

use super::wiring::{Edge, Lens, Wiring};
use super::{Findings, Spot, contexts};
use crate::base::{Ancestry, Error, ErrorKind};
use crate::messages;
use crate::model::{Timing, Want};
use crate::plan::Home;

pub(super) fn check(wiring: &Wiring<'_>, findings: &mut Findings) {
    // A cycle under one context is one under all at once. Usually there is none, and so the
    // contexts need not be gone through.
    let mut suspects = BTreeSet::new();
    search(wiring, wiring.reached.iter().copied(), None, true, |cycle| {
        suspects.extend(cycle.first().map(|edge| edge.from))
    });
    if suspects.is_empty() {
        return;
    }
    // Beneath a singleton the context is the container's own, so only there can a cycle have one.
    let own = (Ancestry::of(wiring.scope.context.as_ref()), true);
    let mut reported = BTreeSet::new();
    for (context, is_own) in
        std::iter::once(own).chain(contexts::distinct(wiring).into_iter().map(|context| (context, false)))
    {
        search(wiring, suspects.iter().copied(), Some(context), is_own, |cycle| {
            if reported.insert(cycle.iter().map(|edge| edge.from).collect::<BTreeSet<_>>()) {
                findings.problems.extend(describe(wiring, cycle, context));
                findings.faults.extend(cycle.iter().map(|&edge| (ErrorKind::Cycle, Spot::Step(edge))));
            }
        });
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    /// It is on the path, where this many edges lead to it.
    Open(usize),
    Done,
}

/// Walks depth first from `starts`, and gives `found` the edges of each cycle that it closes.
/// It keeps its own stack, since a chain of dependencies can be of any length.
fn search(
    wiring: &Wiring<'_>,
    starts: impl Iterator<Item = usize>,
    lens: Lens<'_>,
    through_singletons: bool,
    mut found: impl FnMut(&[Edge]),
) {
    let follows = |edge: &Edge| {
        edge.link.is_none_or(|link| wiring.links[link].timing == Timing::Now)
            && (through_singletons || !matches!(edge.home, Home::Holder(_)))
    };
    let mut visits = vec![Visit::NotYet; wiring.vertices.len()];
    let (mut path, mut pending): (Vec<Edge>, Vec<Edge>) = (Vec::new(), Vec::new());
    let open = |vertex: usize, depth: usize, visits: &mut [Visit], pending: &mut Vec<Edge>| {
        visits[vertex] = Visit::Open(depth);
        let before = pending.len();
        wiring.edges(vertex, lens, pending);
        pending[before..].reverse();
    };
    for start in starts {
        if visits[start] != Visit::NotYet {
            continue;
        }
        open(start, 0, &mut visits, &mut pending);
        loop {
            let current = path.last().map_or(start, |edge| edge.to);
            let Some(edge) = pending.pop_if(|edge| edge.from == current) else {
                visits[current] = Visit::Done;
                if path.pop().is_none() {
                    break;
                }
                continue;
            };
            match visits[edge.to] {
                Visit::NotYet if follows(&edge) => {
                    path.push(edge);
                    open(edge.to, path.len(), &mut visits, &mut pending);
                }
                Visit::Open(depth) if follows(&edge) => {
                    path.push(edge);
                    found(&path[depth..]);
                    path.pop();
                }
                _ => {}
            }
        }
    }
}

fn describe(wiring: &Wiring<'_>, cycle: &[Edge], context: Ancestry<'_>) -> Option<Error> {
    let units: Vec<_> =
        cycle.iter().filter_map(|edge| Some((&wiring.unit(edge.from)?.recipe, edge.link?))).collect();
    let labels: Vec<_> = units.iter().map(|(recipe, _)| *recipe.label()).collect();
    let is_conditional = units.iter().any(|(recipe, _)| recipe.terms().context.is_some());
    let mut error = messages::cycle(&labels, context.exact().filter(|_| is_conditional));
    if let [(recipe, link)] = units[..]
        && let Want::Kind(query) = &wiring.links[link].need().want
    {
        error = error.help(messages::wrap_instead(query.kind, recipe.decorates));
    }
    (!units.is_empty())
        .then(|| cycle.iter().rev().fold(error, |error, edge| wiring.through(error, edge.from, edge.link)))
}
