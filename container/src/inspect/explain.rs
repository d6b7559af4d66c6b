//! Watches the engine choose, and words what it saw. No winner is decided here.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::entry::Entry;
use super::explanation::{Candidate, Explanation};
use super::info::RegistrationInfo;
use super::standing::{Rule, Standing};
use crate::base::Result;
use crate::messages;
use crate::model::{Field, Query};
use crate::plan::{Absence, Binding, Parent, Slate, Verdict};
use crate::run::lookup::{Chooser, not_found};
use crate::run::{Frame, Scope};

pub(super) fn explain(frame: Frame<'_>, query: &Query<'_>) -> Explanation {
    let mut trial = Trial { frame, query, seen: BTreeMap::new(), leader: None };
    let error = trial.run().err();

    let entries = Entry::all(frame.scope).filter(|entry| entry.declared_kinds().any(|k| k == *query.kind));
    let present = entries.map(|entry| ((entry.level, entry.node), trial.candidate(&entry)));
    let (mut decorators, mut candidates): (Vec<_>, Vec<_>) = present
        .chain(absent(&frame, query))
        .partition(|(_, candidate)| candidate.registration.is_decorator());
    candidates.sort_by_key(|(held, candidate)| (closeness(candidate.standing), Reverse(*held)));
    let wrapping = frame.scope.slate(query.kind, query.name()).map_or(&[][..], |slate| &slate.decorators);
    decorators.sort_by_key(|(held, _)| {
        wrapping.iter().position(|binding| (binding.level, binding.node) == *held).unwrap_or(usize::MAX)
    });

    Explanation {
        question: question(&frame, query),
        candidates: candidates.into_iter().map(|(_, candidate)| candidate).collect(),
        decorators: decorators.into_iter().map(|(_, candidate)| candidate).collect(),
        error,
    }
}

/// The inactive and replaced registrations for the kind, each with its level and an index past the nodes.
fn absent<'a>(
    frame: &Frame<'a>,
    query: &Query<'_>,
) -> impl Iterator<Item = ((u32, u32), Candidate)> + use<'a> {
    let kind = *query.kind;
    frame.scope.layers().flat_map(move |(level, layer)| {
        layer.absent.iter().zip(layer.nodes.len() as u32..).filter_map(move |(absent, index)| {
            let recipe = &absent.node.recipe;
            recipe.supplies.iter().skip(recipe.decorates.into()).find(|supply| supply.kind == kind)?;
            let standing = if absent.is_inactive() { Standing::Inactive } else { Standing::Replaced };
            let registration = RegistrationInfo::new(recipe, level, Vec::new());
            Some(((level, index), Candidate { registration, standing, reason: Some(absent.why.to_string()) }))
        })
    })
}

fn question(frame: &Frame<'_>, query: &Query<'_>) -> String {
    let place = match frame.scope.level {
        0 => "the root".to_owned(),
        depth => format!("a child at depth {depth}"),
    };
    match frame.context_types().exact() {
        Some(context) => format!("{query}, asked of {place}, with the context `{context}`"),
        None => format!("{query}, asked of {place}, with no context"),
    }
}

/// Sorts those that came nearest to winning first.
fn closeness(standing: Standing) -> (u8, Option<Reverse<Rule>>) {
    match standing {
        Standing::Wins | Standing::Ties | Standing::PredicateFailed => (0, None),
        Standing::Loses(rule) => (1, Some(Reverse(rule))),
        Standing::NotReached => (2, None),
        Standing::PredicateFalse => (3, None),
        Standing::OtherContext | Standing::Input => (4, None),
        Standing::Replaced | Standing::Inactive => (5, None),
        Standing::OtherName => (6, None),
        _ => (7, None),
    }
}

/// One lookup, up to the point where it would build.
struct Trial<'a> {
    frame: Frame<'a>,
    query: &'a Query<'a>,
    /// What the lookup found out, by level and node.
    seen: BTreeMap<(u32, u32), Standing>,
    /// The winner, or one of two that tie.
    leader: Option<Binding>,
}

impl Trial<'_> {
    fn run(&mut self) -> Result<()> {
        let (frame, query) = (self.frame, self.query);
        let no_match = || not_found(&frame, query, &Field::PLAIN);
        let slate = frame.scope.locate(query.kind, query.name())?.slate().ok_or_else(no_match)?;
        let admits = |binding: &Binding| self.ask(binding);
        match slate.best(frame.context_types(), admits, |a, b| frame.scope.unordered(a, b))? {
            Verdict::NoMatch => Err(no_match()),
            Verdict::Tie(a, b) => {
                self.leader = Some(b);
                [a, b].iter().for_each(|tied| self.record(tied, Standing::Ties));
                Err(messages::ambiguous(frame.scope, slate, [a, b]))
            }
            Verdict::Winner(&winner) => {
                self.leader = Some(winner);
                self.record(&winner, Standing::Wins);
                self.wrap(slate)
            }
        }
    }

    fn wrap(&mut self, slate: &Slate) -> Result<()> {
        if !slate.decorator_cycle.is_empty() {
            slate.decorator_cycle.iter().for_each(|decorator| self.record(decorator, Standing::Contradicts));
            return Err(messages::decorator_cycle(self.frame.scope, slate));
        }
        for decorator in &slate.decorators {
            if self.fits_context(&Entry::of(self.frame.scope, decorator)) && self.ask(decorator)? {
                self.record(decorator, Standing::Wraps);
            }
        }
        Ok(())
    }

    fn ask(&mut self, binding: &Binding) -> Result<bool> {
        let answer = Chooser::new(&self.frame).holds(binding);
        match answer {
            Ok(true) => {}
            Ok(false) => self.record(binding, Standing::PredicateFalse),
            Err(_) => self.record(binding, Standing::PredicateFailed),
        }
        answer
    }

    fn record(&mut self, binding: &Binding, standing: Standing) {
        self.seen.insert((binding.level, binding.node), standing);
    }

    fn fits_context(&self, entry: &Entry<'_>) -> bool {
        self.frame.context_types().admits(entry.recipe.terms().context.as_ref())
    }

    fn candidate(&self, entry: &Entry<'_>) -> Candidate {
        let mut layers = self.frame.scope.layers();
        let replacement = layers.find_map(|(_, layer)| layer.replaced_above.get(&(entry.level, entry.node)));
        Candidate {
            registration: entry.describe(),
            standing: replacement.map_or_else(|| self.standing(entry), |_| Standing::Replaced),
            reason: replacement.map(|by| Absence::Replaced(*by).to_string()),
        }
    }

    fn standing(&self, entry: &Entry<'_>) -> Standing {
        let kind = self.query.kind;
        if let Some(&seen) = self.seen.get(&(entry.level, entry.node)) {
            return seen;
        }
        if !entry.is_in_force(kind) {
            return if entry.is_removed(kind) { Standing::Removed } else { Standing::Hidden };
        }
        match (entry.binding(kind), &self.leader) {
            _ if entry.recipe.terms().name.as_deref() != self.query.name() => Standing::OtherName,
            (None, _) => Standing::Input,
            _ if !self.fits_context(entry) => Standing::OtherContext,
            (Some(loser), Some(leader)) if !entry.recipe.decorates => {
                Standing::Loses(first_difference(self.frame.scope, leader, loser))
            }
            _ => Standing::NotReached,
        }
    }
}

/// The engine has put `leader` first, so the first rule that tells the two apart favours it.
pub(super) fn first_difference(scope: &Arc<Scope>, leader: &Binding, loser: &Binding) -> Rule {
    let context = |binding| scope.node(binding).recipe.terms().context;
    let place = |binding| scope.node(binding).placement.place.as_ref();
    let is_switched_on = leader.node < loser.node
        || place(leader).zip(place(loser)).is_some_and(|(own, other)| own.is_switched_on_over(other));
    let differences = [
        (leader.level != loser.level, Rule::NearerContainer),
        (context(leader) != context(loser), Rule::CloserContext),
        (leader.has_predicate != loser.has_predicate, Rule::Predicate),
        (leader.is_instance != loser.is_instance, Rule::Instance),
        (leader.priority != loser.priority, Rule::Priority),
        (is_switched_on, Rule::SwitchedOn),
    ];
    differences.into_iter().find_map(|(differs, rule)| differs.then_some(rule)).unwrap_or(Rule::Later)
}
