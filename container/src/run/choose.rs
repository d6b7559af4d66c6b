//! Decides what a lookup gets, by asking predicates. Nothing else is built here.

use std::sync::Arc;

use super::extras::{Extras, Member};
use super::frame::{Frame, Supplied};
use super::job::Job;
use super::scope::{Given, Located, Scope};
use super::trace::Read;
use crate::base::Result;
use crate::messages;
use crate::model::{Field, Item, Query, Shape};
use crate::plan::{Binding, Home, Slate, Verdict};

/// One object that a lookup is to get.
pub(crate) enum Choice<'a> {
    Given(&'a Given),
    /// With the decorators that apply, innermost first.
    Build(Job<'a>, Vec<Binding>),
}

/// The answers that an async lookup has prepared for predicates.
type Prepared<'a> = Option<&'a Arc<Extras>>;

impl Choice<'_> {
    pub(super) fn member(&self, supplied: Supplied<'_>) -> Member {
        let name = match self {
            Self::Given(_) => None,
            Self::Build(job, _) => job.recipe.terms().name.clone(),
        };
        Member { name, object: supplied.object, supply: supplied.supply.clone() }
    }
}

impl<'a> Frame<'a> {
    /// The best match. With `props` it is one that can be built afresh with them.
    #[inline]
    pub(super) fn choose_one(
        &self,
        query: &Query<'_>,
        props: Option<&Extras>,
        prepared: Prepared<'_>,
    ) -> Result<Option<Choice<'a>>> {
        let located = self.scope.locate(query.kind, query.name())?;
        if let Located::Given(_, given) = located
            && props.is_none()
            && !self.in_singleton()
        {
            return Ok(Some(Choice::Given(given)));
        }
        let slate = located.slate();
        let winner = slate.map_or(Ok(None), |slate| self.winner(slate, props.is_some(), prepared));
        self.note(|| {
            let winner =
                winner.as_ref().ok().copied().flatten().map(|winner| self.scope.node(&winner).recipe.id);
            // Props pass over instances, so more than the usual contenders count.
            let shape = if props.is_some() { Shape::All } else { Shape::One };
            Read::Lookup { query: Query { shape, ..query.to_static() }, winner }
        });
        match (slate, winner?, props) {
            (Some(slate), Some(winner), None) => self.choice(slate, &winner, prepared).map(Some),
            (Some(slate), Some(winner), Some(props)) => {
                self.choice_with_props(slate, &winner, props, prepared).map(Some)
            }
            (Some(slate), None, _) if slate.input && self.in_singleton() => {
                Err(messages::captive(None, Some(messages::State::Input(query))))
            }
            (Some(slate), None, Some(_)) if slate.listed.iter().any(|binding| binding.is_instance) => {
                Err(messages::props_for_instance(query))
            }
            _ => Ok(None),
        }
    }

    /// The members of a list or a group, in order.
    pub(super) fn choose_many(&self, query: &Query<'_>, prepared: Prepared<'_>) -> Result<Vec<Choice<'a>>> {
        let nearest = self.scope.locate(query.kind, query.name())?.slate();
        self.note(|| Read::Lookup { query: query.to_static(), winner: None });
        let mut members: Vec<(&Slate, Binding)> = Vec::new();
        if query.shape == Shape::Group {
            for slate in self.scope.named_slates(query.kind) {
                members.extend(self.winner(slate, false, prepared)?.map(|winner| (slate, winner)));
            }
            members.sort_unstable_by_key(|(_, binding)| binding.list_order());
        } else if let Some(slate) = nearest {
            for binding in &slate.listed {
                if self.applies(binding, prepared)? {
                    members.push((slate, *binding));
                }
            }
            if members.is_empty() && slate.input && self.in_singleton() {
                return Err(messages::captive(None, Some(messages::State::Input(query))));
            }
        }
        members.iter().map(|(slate, binding)| self.choice(slate, binding, prepared)).collect()
    }

    /// The best match on `slate`.
    #[inline]
    pub(crate) fn winner(
        &self,
        slate: &Slate,
        built_only: bool,
        prepared: Prepared<'_>,
    ) -> Result<Option<Binding>> {
        if slate.varies
            || built_only
                && slate.listed.iter().any(|binding| self.scope.node(binding).recipe.is_conditional())
        {
            self.note_varies();
        }
        let admits =
            |binding: &Binding| Ok(!(built_only && binding.is_instance) && self.holds(binding, prepared)?);
        match slate.best(self.ancestry(), admits, |a, b| self.scope.unordered(a, b))? {
            Verdict::NoMatch => Ok(None),
            Verdict::Winner(winner) => Ok(Some(winner)),
            Verdict::Tie(a, b) => Err(messages::ambiguous(self.scope, slate, [a, b])),
        }
    }

    /// Whether a list member or a decorator applies.
    pub(crate) fn applies(&self, binding: &Binding, prepared: Prepared<'_>) -> Result<bool> {
        let recipe = &self.scope.node(binding).recipe;
        if !recipe.is_conditional() {
            return Ok(true);
        }
        self.note_varies();
        Ok(self.ancestry().admits(recipe.terms().context.as_ref()) && self.holds(binding, prepared)?)
    }

    /// Whether a candidate's predicate holds, if it has one.
    #[inline]
    pub(crate) fn holds(&self, binding: &Binding, prepared: Prepared<'_>) -> Result<bool> {
        if binding.has_predicate { self.ask(binding, prepared) } else { Ok(true) }
    }

    fn ask(&self, binding: &Binding, prepared: Prepared<'_>) -> Result<bool> {
        let recipe = &self.scope.node(binding).recipe;
        let Some(predicate) = &recipe.terms().when else { return Ok(true) };
        let _level = self.enter_predicate(recipe)?;
        let frame = Frame { extras: prepared, ..*self };
        predicate(&frame.lend(&Field::PLAIN)).map_err(|error| error.leaving_predicate(*recipe.label()))
    }

    #[inline]
    fn choice(&self, slate: &Slate, binding: &Binding, prepared: Prepared<'_>) -> Result<Choice<'a>> {
        Ok(Choice::Build(self.job(self.scope, binding)?, self.decorators(slate, prepared)?))
    }

    fn choice_with_props(
        &self,
        slate: &Slate,
        winner: &Binding,
        props: &Extras,
        prepared: Prepared<'_>,
    ) -> Result<Choice<'a>> {
        let job = self.job(self.scope, winner)?;
        if job.recipe.has_hooks() {
            return Err(messages::props_for_hooked(job.recipe.label()));
        }
        if let Some(props) = props.props() {
            let slates = || {
                self.scope.named_slates(&slate.kind).into_iter().chain(
                    self.scope.chain().filter_map(|scope| scope.planned.as_ref()?.slate(&slate.kind, None)),
                )
            };
            let others = || {
                slates()
                    .flat_map(|slate| &slate.listed)
                    .flat_map(|binding| self.scope.node(binding).recipe.fields())
            };
            props.check_against(job.recipe.label(), job.recipe.fields(), others)?;
        }
        Ok(Choice::Build(Job::fresh(job.recipe, job.supply), self.decorators(slate, prepared)?))
    }

    #[inline]
    pub(super) fn decorators(&self, slate: &Slate, prepared: Prepared<'_>) -> Result<Vec<Binding>> {
        if !slate.tangle.is_empty() {
            return Err(messages::tangle(self.scope, slate));
        }
        let mut applied = Vec::new();
        for decorator in &slate.decorators {
            if self.applies(decorator, prepared)? {
                applied.push(*decorator);
            }
        }
        Ok(applied)
    }

    /// Whether the chosen object outlives the lookup and every child.
    pub(super) fn is_long_lived(&self, choice: &Choice<'_>) -> bool {
        let Choice::Build(job, decorators) = choice else { return true };
        let wrap = |home: Home, decorator: &Binding| {
            home.wrapped(&self.scope.node(decorator).recipe, decorator.level)
        };
        matches!(decorators.iter().fold(job.home, wrap), Home::Holder(_))
    }
}

impl Scope {
    /// Whether `item` is built for a field that needs it, without being registered.
    pub(crate) fn builds_implicitly(self: &Arc<Self>, item: &Item) -> bool {
        item.why_not_implicit().is_none() && !self.knows(&item.key)
    }
}
