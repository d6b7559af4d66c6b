//! Checks that each need has a supplier, and one clear winner.

use std::cell::{Cell, OnceCell};

use super::link::Open;
use super::wiring::{Edge, Unit, Vertex, Wiring};
use super::{Findings, Spot, contexts};
use crate::base::{Ancestry, Error, ErrorKind, IdMap, TypeKey};
use crate::messages;
use crate::model::{Lifetime, Query, Shape, Timing, Want};
use crate::plan::{Binding, Slate, Verdict};

/// Each hint searches every registration, so only the first missing needs get one.
const MOST_HINTED: usize = 20;

pub(super) fn check(wiring: &Wiring<'_>, findings: &mut Findings) {
    let mut checker = Checker {
        wiring,
        dependents: OnceCell::new(),
        contexts: OnceCell::new(),
        may_tie: IdMap::default(),
        ties: Vec::new(),
        missed: Cell::new(0),
    };
    for (vertex, unit) in wiring.units() {
        if unit.recipe.is_instance() {
            findings.warnings.extend(messages::wrapped_instance(wiring.scope, unit.recipe.label()));
        }
        for link in unit.links.clone() {
            let Some(open) = wiring.links[link].open() else { continue };
            let mut problems = checker.new_ties(unit, open);
            problems.extend(checker.unsupplied(unit, open));
            findings.faults.extend(problems.iter().map(|error| (error.kind(), Spot::Need(link))));
            findings
                .problems
                .extend(problems.into_iter().map(|error| checker.with_path(error, vertex, link)));
        }
    }
    let mark = |kind| move |binding: &Binding| (kind, Spot::Registration(*binding));
    findings.faults.extend(checker.ties.iter().flatten().map(mark(ErrorKind::Ambiguous)));
    for slate in
        wiring.scope.layer().slates.iter().filter(|slate| slate.listed.len() > 1 || !slate.tangle.is_empty())
    {
        findings.problems.extend((!slate.tangle.is_empty()).then(|| messages::tangle(wiring.scope, slate)));
        findings.faults.extend(slate.tangle.iter().map(mark(ErrorKind::Cycle)));
        for (hidden, warning) in hidden_by_instances(wiring, slate) {
            findings.faults.push((warning.kind(), Spot::Registration(hidden)));
            findings.warnings.push(warning);
        }
    }
}

struct Checker<'a> {
    wiring: &'a Wiring<'a>,
    /// For each vertex, the first edge that leads to it.
    dependents: OnceCell<Vec<Option<Edge>>>,
    contexts: OnceCell<Vec<Ancestry<'a>>>,
    /// By lookup vertex.
    may_tie: IdMap<usize, bool>,
    /// The pairs that have been reported.
    ties: Vec<[Binding; 2]>,
    /// How many needs have been found missing.
    missed: Cell<usize>,
}

impl Checker<'_> {
    fn unsupplied(&self, unit: &Unit<'_>, open: &Open<'_>) -> Vec<Error> {
        let need = &open.need;
        match &need.want {
            Want::Kind(query) => {
                Vec::from_iter(self.missing(unit, open, query).or_else(|| self.missing_prop(open, query)))
            }
            Want::Context(wanted) => {
                let own = unit.recipe.terms().context.as_ref().filter(|own| {
                    !need.optional
                        && unit.recipe.lifetime != Lifetime::Singleton
                        && contexts::exclude_each_other(own, wanted)
                });
                Vec::from_iter(own.map(|own| messages::no_context(wanted, Ancestry::Alone(own))))
            }
            Want::Inner(wanted) => {
                let wrapped = unit.recipe.supplies.last().filter(|_| unit.recipe.decorates);
                let has_it = need.optional || wrapped.is_some_and(|wrapped| wrapped.kind == **wanted);
                Vec::from_iter((!has_it).then(|| messages::no_inner(wanted)))
            }
            #[cfg(feature = "config")]
            Want::Setting(key, check) => check(self.wiring.scope.settings(), key, need.optional),
        }
    }

    fn missing(&self, unit: &Unit<'_>, open: &Open<'_>, query: &Query<'_>) -> Option<Error> {
        let (scope, need) = (self.wiring.scope, &open.need);
        if need.optional || open.slate.is_some_and(|slate| slate.input || slate.sole.is_some()) {
            return None;
        }
        // A singleton's dependencies are chosen under its holder's context, not its own.
        let own =
            unit.recipe.terms().context.as_ref().filter(|_| unit.recipe.lifetime != Lifetime::Singleton);
        let is_missing = match (open.slate.filter(|slate| !slate.listed.is_empty()), own) {
            (None, _) => open.targets.is_empty(),
            (Some(_), None) => false,
            (Some(slate), Some(own)) => {
                let contexts =
                    || slate.listed.iter().map(|binding| scope.node(binding).recipe.terms().context);
                let excluded = |context: Option<TypeKey>| {
                    context.is_some_and(|context| contexts::exclude_each_other(own, &context))
                };
                !slate.has_match_for(Ancestry::Alone(own)) && contexts().all(excluded)
            }
        };
        is_missing.then(|| {
            if self.missed.replace(self.missed.get() + 1) >= MOST_HINTED {
                return messages::nothing_provides(query);
            }
            messages::not_found(scope, query, own.map_or(Ancestry::None, Ancestry::Alone), need.implicit())
        })
    }

    /// A field cannot pass props, so what it gets must be able to do without.
    fn missing_prop(&self, open: &Open<'_>, query: &Query<'_>) -> Option<Error> {
        let wiring = self.wiring;
        if open.need.timing == Timing::LaterWithProps || query.shape != Shape::One {
            return None;
        }
        let recipe = &wiring.unit(open.targets.first()?.0 as usize)?.recipe;
        let field = recipe.required_prop()?;
        Some(
            messages::missing_prop(field)
                .help("a field cannot pass props: make it a `Provider`, and call `get_with`")
                .at_field(field.name, field.site)
                .leaving(*recipe.label()),
        )
    }

    /// The ties that `open` can meet and that have not been reported.
    fn new_ties(&mut self, unit: &Unit<'_>, open: &Open<'_>) -> Vec<Error> {
        let wiring = self.wiring;
        let mut errors = Vec::new();
        for target in open.targets.iter().map(|&(target, _)| target as usize) {
            let Vertex::Lookup { slate, is_list: false } = wiring.vertices[target] else { continue };
            if !*self.may_tie.entry(target).or_insert_with(|| slate.may_tie()) {
                continue;
            }
            let held = [Ancestry::of(wiring.scope.context.as_ref())];
            let is_singleton = unit.recipe.lifetime == Lifetime::Singleton;
            let contexts = if is_singleton {
                &held[..]
            } else {
                self.contexts.get_or_init(|| contexts::distinct(wiring))
            };
            for context in contexts
                .iter()
                .filter(|context| is_singleton || context.admits(unit.recipe.terms().context.as_ref()))
            {
                // Whether two predicates ever hold at once, only a lookup can tell.
                let verdict = slate.best(
                    *context,
                    |binding| Ok(!binding.has_predicate),
                    |a, b| wiring.scope.unordered(a, b),
                );
                if let Ok(Verdict::Tie(a, b)) = verdict
                    && !self.ties.iter().any(|[c, d]| a.is(c) && b.is(d))
                {
                    self.ties.push([a, b]);
                    errors.push(messages::ambiguous(wiring.scope, slate, [a, b]));
                }
            }
        }
        errors
    }

    /// Adds a path from `link` back to something that nothing else needs.
    fn with_path(&self, error: Error, vertex: usize, link: usize) -> Error {
        let wiring = self.wiring;
        let dependents = self.dependents.get_or_init(|| {
            let mut edges = Vec::new();
            wiring.reached.iter().for_each(|&from| wiring.edges(from, None, &mut edges));
            let mut first = vec![None; wiring.vertices.len()];
            edges.into_iter().rev().for_each(|edge| first[edge.to] = Some(edge));
            first
        });
        let mut error = wiring.through(error, vertex, Some(link));
        let mut seen = vec![vertex];
        while let Some(edge) = dependents[seen[seen.len() - 1]]
            .filter(|edge| !seen.contains(&edge.from) && seen.len() < wiring.scope.max_depth)
        {
            error = wiring.through(error, edge.from, edge.link);
            seen.push(edge.from);
        }
        error
    }
}

/// A warning for each registration that comes after an instance, and still loses to it.
fn hidden_by_instances(wiring: &Wiring<'_>, slate: &Slate) -> Vec<(Binding, Error)> {
    let recipe = |binding: &Binding| &wiring.scope.node(binding).recipe;
    let is_own = |binding: &&Binding| binding.level == wiring.scope.level && !binding.has_predicate;
    let contenders = slate.contenders_in_any_context();
    let hidden =
        contenders.iter().filter(is_own).filter(|binding| binding.is_instance).flat_map(|instance| {
            let later = slate
                .listed
                .iter()
                .filter(is_own)
                .filter(move |later| !later.is_instance && later.node > instance.node);
            later
                .filter(move |later| recipe(later).terms().context == recipe(instance).terms().context)
                .map(move |later| (instance, later))
        });
    hidden
        .map(|(instance, later)| {
            (*later, messages::instance_hides(slate, recipe(instance).label(), recipe(later).label()))
        })
        .collect()
}
