//! Checks that each lookup has one clear winner, and its decorators a possible order.

use std::cell::LazyCell;
use std::collections::HashMap;

use super::contexts;
use super::faults::{Findings, Spot};
use super::paths::Paths;
use super::wiring::{Vertex, Wiring};
use crate::base::{ContextTypes, ErrorKind};
use crate::messages;
use crate::model::{Lifetime, Recipe};
use crate::plan::{Binding, Slate, Verdict};

/// Two candidates that only the order of modules separates.
type Tie<'a> = (&'a Slate, [Binding; 2]);

pub(super) fn check(wiring: &Wiring<'_>, findings: &mut Findings) {
    if wiring.reached.iter().any(|&vertex| single_lookup(wiring, vertex).is_some_and(Slate::may_tie)) {
        report_ties(wiring, findings);
    }
    for slate in wiring.scope.layer().slates.iter().filter(|slate| !slate.decorator_cycle.is_empty()) {
        let spots = || slate.decorator_cycle.iter().copied().map(Spot::Registration);
        findings.refuse(messages::decorator_cycle(wiring.scope, slate), spots().next());
        findings.faults.extend(spots().map(|spot| (ErrorKind::Cycle, spot)));
    }
}

fn single_lookup<'a>(wiring: &Wiring<'a>, vertex: usize) -> Option<&'a Slate> {
    match wiring.vertices[vertex] {
        Vertex::Lookup { slate, is_list: false } => Some(slate),
        _ => None,
    }
}

/// One problem for each tie, with the fields that meet it.
fn report_ties(wiring: &Wiring<'_>, findings: &mut Findings) {
    let contexts = LazyCell::new(|| contexts::distinct(wiring));
    let mut paths = Paths::new(wiring);
    // The ties that a lookup meets depend only on the contexts that its owner can be built under.
    let mut ties_by_lookup: HashMap<_, Vec<Tie<'_>>> = HashMap::new();
    let mut problems: HashMap<_, usize> = HashMap::new();
    for (vertex, unit) in wiring.units() {
        let is_singleton = unit.recipe.lifetime == Lifetime::Singleton;
        let own_context = unit.recipe.terms().context.map(|context| context.id);
        for link in unit.links.clone().filter(|&link| wiring.links[link].open().is_some()) {
            let Some(target) = wiring.links[link].target() else { continue };
            let ties = ties_by_lookup
                .entry((target, is_singleton, own_context))
                .or_insert_with(|| ties_at(wiring, target, &unit.recipe, || &contexts));
            for &(slate, tied) in &*ties {
                findings.faults.push((ErrorKind::Ambiguous, Spot::Need(link)));
                let pair = tied.map(|binding| (binding.level, binding.node));
                if let Some(&problem) = problems.get(&pair) {
                    wiring.also_through(&mut findings.problems[problem].error, vertex, link);
                    continue;
                }
                findings
                    .faults
                    .extend(tied.map(|binding| (ErrorKind::Ambiguous, Spot::Registration(binding))));
                let error = paths.add_to(messages::ambiguous(wiring.scope, slate, tied), vertex, link);
                problems.insert(pair, findings.refuse(error, Some(Spot::Need(link))));
            }
        }
    }
}

/// The ties that a field of `owner` meets at `target`, which may be a lookup or a group of them.
fn ties_at<'a, 'c>(
    wiring: &Wiring<'a>,
    target: usize,
    owner: &Recipe,
    contexts: impl Fn() -> &'c Vec<ContextTypes<'c>>,
) -> Vec<Tie<'a>> {
    let lookups = match &wiring.vertices[target] {
        Vertex::Group { members } => members.as_slice(),
        _ => std::slice::from_ref(&target),
    };
    let is_singleton = owner.lifetime == Lifetime::Singleton;
    let held = [ContextTypes::of(wiring.scope.context.as_ref())];
    let mut ties: Vec<Tie<'a>> = Vec::new();
    for slate in
        lookups.iter().filter_map(|&vertex| single_lookup(wiring, vertex)).filter(|slate| slate.may_tie())
    {
        let contexts = if is_singleton { &held[..] } else { contexts() };
        let first = ties.len();
        for context in contexts.iter().filter(|it| is_singleton || it.admits(owner.terms().context.as_ref()))
        {
            // Whether two predicates ever hold at once, only a lookup can tell.
            let verdict = slate.best(
                *context,
                |binding| Ok(!binding.has_predicate),
                |a, b| wiring.scope.unordered(a, b),
            );
            if let Ok(Verdict::Tie(a, b)) = verdict
                && !ties[first..].iter().any(|(_, [c, d])| a.is(c) && b.is(d))
            {
                ties.push((slate, [a, b]));
            }
        }
    }
    ties
}
