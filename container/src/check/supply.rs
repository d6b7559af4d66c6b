//! Checks that each need has a supplier. Needs that fail for one cause make one problem.

use std::any::TypeId;
use std::collections::HashMap;

use super::contexts;
use super::faults::{Findings, Spot};
use super::link::Open;
use super::paths::Paths;
use super::wiring::{Unit, Wiring};
use crate::base::{ContextTypes, Error, ErrorKind, TypeKey};
use crate::messages;
use crate::model::{Field, Lifetime, Query, Recipe, Shape, Timing, Want};

/// Showing a hint searches every registration, so only the first missing kinds get one.
const MOST_HINTED: usize = 20;

/// What the needs of one problem have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Cause {
    /// A kind and name that nothing supplies, or nothing under the given context.
    Missing(TypeId, Option<String>, Option<TypeId>),
    /// The unit at this vertex needs a prop.
    Prop(usize),
    /// Any other problem, by its text.
    Text(String),
}

struct Problem {
    error: Error,
    /// Each need that fails, as its unit's vertex and its link.
    needs: Vec<(usize, usize)>,
}

pub(super) fn check(wiring: &Wiring<'_>, findings: &mut Findings) {
    let mut checker = Checker { wiring, problems: Vec::new(), by_cause: HashMap::new(), missing: 0 };
    for (vertex, unit) in wiring.units() {
        for link in unit.links.clone() {
            if let Some(open) = wiring.links[link].open() {
                checker.examine(unit, open, (vertex, link));
            }
        }
    }
    let mut paths = Paths::new(wiring);
    for Problem { mut error, needs } in checker.problems {
        findings.faults.extend(needs.iter().map(|&(_, link)| (error.kind(), Spot::Need(link))));
        let (vertex, link) = needs[0];
        let conditional =
            |vertex: usize| wiring.unit(vertex).filter(|unit| unit.recipe.terms().when.is_some());
        if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Config)
            && needs.iter().all(|&(vertex, _)| conditional(vertex).is_some())
            && let Some(unit) = conditional(vertex)
        {
            error = messages::despite_predicate(error, unit.recipe.label());
        }
        needs[1..].iter().for_each(|&(vertex, link)| wiring.also_through(&mut error, vertex, link));
        findings.refuse(paths.add_to(error, vertex, link), Some(Spot::Need(link)));
    }
}

struct Checker<'a> {
    wiring: &'a Wiring<'a>,
    problems: Vec<Problem>,
    /// Positions in `problems`.
    by_cause: HashMap<Cause, usize>,
    /// How many of the problems are missing kinds.
    missing: usize,
}

impl<'a> Checker<'a> {
    fn examine(&mut self, unit: &Unit<'_>, open: &Open<'_>, at: (usize, usize)) {
        let (scope, need) = (self.wiring.scope, &open.need);
        // A singleton's dependencies are chosen under its holder's context, not its own.
        let own =
            unit.recipe.terms().context.as_ref().filter(|_| unit.recipe.lifetime != Lifetime::Singleton);
        match &need.want {
            Want::Kind(query) if self.is_missing(open, own) => {
                let has_candidates = open.slate.is_some_and(|slate| !slate.candidates.is_empty());
                let context = own.filter(|_| has_candidates).map(|own| own.id);
                let cause = Cause::Missing(query.kind.id, query.name().map(str::to_owned), context);
                self.missing += usize::from(!self.by_cause.contains_key(&cause));
                let is_hinted = self.missing <= MOST_HINTED;
                self.note(cause, at, || match is_hinted {
                    true => messages::not_found(
                        scope,
                        query,
                        own.map_or(ContextTypes::None, ContextTypes::Alone),
                        need.implicit(),
                    ),
                    false => messages::nothing_provides(query),
                });
            }
            Want::Kind(query) => {
                if let Some((target, recipe, field)) = self.unpassed_prop(open, query) {
                    let error = || {
                        messages::prop_from_field(field).needed_by(*recipe.label(), field.name, field.site)
                    };
                    self.note(Cause::Prop(target), at, error);
                }
            }
            Want::Context(wanted) => {
                if let Some(own) =
                    own.filter(|own| !need.optional && contexts::exclude_each_other(own, wanted))
                {
                    self.note_by_text(messages::no_context(wanted, ContextTypes::Alone(own)), at);
                }
            }
            Want::Inner(wanted) => {
                let wrapped = unit.recipe.supplies.last().filter(|_| unit.recipe.decorates);
                if !need.optional && wrapped.is_none_or(|wrapped| wrapped.kind != **wanted) {
                    self.note_by_text(messages::no_inner(wanted), at);
                }
            }
            #[cfg(feature = "config")]
            Want::Setting(key, reader) => {
                for error in reader.check(scope.settings(), key, need.optional) {
                    self.note_by_text(error, at);
                }
            }
        }
    }

    fn note(&mut self, cause: Cause, at: (usize, usize), error: impl FnOnce() -> Error) {
        let position = *self.by_cause.entry(cause).or_insert_with(|| {
            self.problems.push(Problem { error: error(), needs: Vec::new() });
            self.problems.len() - 1
        });
        self.problems[position].needs.push(at);
    }

    fn note_by_text(&mut self, error: Error, at: (usize, usize)) {
        self.note(Cause::Text(error.to_string()), at, || error);
    }

    /// Whether no context can supply `open`, whose owner is built only under the context `own`.
    fn is_missing(&self, open: &Open<'_>, own: Option<&TypeKey>) -> bool {
        if open.need.optional || open.slate.is_some_and(|slate| slate.input || slate.fixed_winner.is_some()) {
            return false;
        }
        match (open.slate.filter(|slate| !slate.candidates.is_empty()), own) {
            (None, _) => open.target.is_none(),
            (Some(_), None) => false,
            (Some(slate), Some(own)) => {
                let mut contexts = slate
                    .candidates
                    .iter()
                    .map(|binding| self.wiring.scope.node(binding).recipe.terms().context);
                !slate.has_match_for(ContextTypes::Alone(own))
                    && contexts
                        .all(|it| it.is_some_and(|context| contexts::exclude_each_other(own, &context)))
            }
        }
    }

    /// The unit that `open` gets and a prop that it requires, since a field cannot pass props.
    fn unpassed_prop(
        &self,
        open: &Open<'_>,
        query: &Query<'_>,
    ) -> Option<(usize, &'a Recipe, &'static Field)> {
        if open.need.timing == Timing::LaterWithProps || query.shape != Shape::One {
            return None;
        }
        let target = open.target?;
        let recipe = &*self.wiring.unit(target)?.recipe;
        Some((target, recipe, recipe.required_prop()?))
    }
}
