//! Decides what a lookup gets, by asking predicates. Nothing else is built here.

use std::sync::Arc;

use crate::base::Result;
use crate::messages;
use crate::model::{Field, Query, Recipe, Shape};
use crate::plan::{Binding, Caching, Slate, Verdict};
use crate::run::cache::Read;
use crate::run::construct::{Args, AwaitedResults, Frame, PassedProps, check_before_predicate};
use crate::run::nesting;
use crate::run::scope::{ChildInstance, Located, Scope};

/// One object that a lookup is to get.
pub(super) enum Choice<'a> {
    Instance(&'a ChildInstance),
    Registered(DecoratedWinner<'a>),
}

pub(super) struct DecoratedWinner<'a> {
    pub(super) slate: &'a Slate,
    pub(super) winner: &'a Binding,
    /// The positions of the slate's decorators that do not apply, in ascending order.
    pub(super) skipped: Box<[usize]>,
}

impl<'a> DecoratedWinner<'a> {
    /// The decorators that apply, innermost first.
    #[inline]
    pub(super) fn decorators(&self) -> impl Iterator<Item = &'a Binding> {
        let applies = |(position, _): &(usize, _)| self.skipped.binary_search(position).is_err();
        self.slate.decorators.iter().enumerate().filter(applies).map(|(_, decorator)| decorator)
    }

    /// How the outermost object is cached.
    pub(super) fn caching(&self, scope: &Scope) -> Caching {
        let wrap = |caching: Caching, decorator: &Binding| {
            caching.wrapped(&scope.node(decorator).recipe, decorator.level)
        };
        self.decorators().fold(Caching::of(&scope.node(self.winner).recipe, self.winner.level), wrap)
    }
}

/// The members of a list or a group, as far as they have been chosen.
#[derive(Default)]
pub(super) struct ChosenMembers<'a> {
    pub(super) members: Vec<DecoratedWinner<'a>>,
    /// The number of candidates, or of names, that have been decided.
    decided: usize,
    /// For a group, the slate of each name.
    slates: Option<Vec<&'a Slate>>,
}

/// The state that lets an async lookup stop choosing when a predicate meets an async part, await that part,
/// and choose again without asking any other predicate twice.
#[derive(Default)]
pub(super) struct Replay<'a> {
    /// What the predicates have said so far, in the order in which they are asked.
    verdicts: Vec<bool>,
    /// How many of `verdicts` this attempt has used.
    pub(super) replayed: usize,
    /// The lookups that have been awaited for the predicate that is next to be asked.
    #[cfg(feature = "async")]
    pub(super) awaited: Option<Arc<AwaitedResults>>,
    /// The lookup that has still to be awaited for this predicate, with the registration that has the
    /// predicate.
    pub(super) not_awaited: Option<(Query<'static>, &'a Recipe)>,
}

pub(crate) struct Chooser<'f, 'a> {
    frame: &'f Frame<'a>,
    replay: Option<&'f mut Replay<'a>>,
}

impl<'f, 'a> Chooser<'f, 'a> {
    #[inline]
    pub(crate) fn new(frame: &'f Frame<'a>) -> Self {
        Self { frame, replay: None }
    }

    #[cfg(feature = "async")]
    pub(super) fn replaying(frame: &'f Frame<'a>, replay: &'f mut Replay<'a>) -> Self {
        replay.replayed = 0;
        Self { frame, replay: Some(replay) }
    }

    /// The best match. With `props`, it is one that can be built afresh with them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn one(
        &mut self,
        located: Located<'a>,
        query: &Query<'_>,
        props: Option<&PassedProps>,
    ) -> Result<Option<Choice<'a>>> {
        let frame = self.frame;
        if let Located::Instance(_, instance) = located
            && props.is_none()
            && !frame.in_singleton()
        {
            return Ok(Some(Choice::Instance(instance)));
        }
        let slate = located.slate();
        let winner = if let Some(slate) = slate { self.winner(slate, props.is_some()) } else { Ok(None) };
        // An attempt that stops to await a predicate's dependency is made again, and noted then.
        if self.replay.as_ref().is_none_or(|replay| replay.not_awaited.is_none()) {
            frame.note(|| read_of(frame.scope, query, &winner, props.is_some()));
        }
        let (Some(slate), Some(winner)) = (slate, winner?) else {
            return slate
                .map_or(Ok(()), |slate| self.refuse_miss(slate, query, props.is_some()))
                .map(|()| None);
        };
        if let Some(props) = props.filter(|_| !winner.is_replacement) {
            self.check_props(slate, winner, props)?;
        }
        self.decorate(slate, winner).map(|registered| Some(Choice::Registered(registered)))
    }

    /// Adds the members of a list or a group to `chosen`, in order.
    pub(super) fn many(&mut self, query: &Query<'_>, chosen: &mut ChosenMembers<'a>) -> Result<()> {
        let scope = self.frame.scope;
        let nearest = scope.locate(query.kind, query.name())?.slate();
        self.frame.note(|| Read::Lookup { query: query.to_static(), winner: None });
        if query.shape == Shape::Group {
            for &slate in
                &chosen.slates.get_or_insert_with(|| scope.named_slates(query.kind))[chosen.decided..]
            {
                if let Some(winner) = self.winner(slate, false)? {
                    chosen.members.push(self.decorate(slate, winner)?);
                }
                self.move_on(&mut chosen.decided);
            }
            chosen.members.sort_unstable_by_key(|member| member.winner.list_order());
        } else if let Some(slate) = nearest {
            chosen.members.reserve_exact(slate.candidates.len() - chosen.members.len());
            for binding in &slate.candidates[chosen.decided..] {
                if self.applies(binding)? {
                    chosen.members.push(self.decorate(slate, binding)?);
                }
                self.move_on(&mut chosen.decided);
            }
            if chosen.members.is_empty() {
                return self.refuse_miss(slate, query, false);
            }
        }
        Ok(())
    }

    /// What `slate` adds to a list of suppliers: its best match if it has a name, and otherwise its
    /// member at `position` if that applies.
    pub(super) fn supplier(&mut self, slate: &'a Slate, position: usize) -> Result<Option<&'a Binding>> {
        if slate.name.is_some() {
            return self.winner(slate, false);
        }
        Ok(self.applies(&slate.candidates[position])?.then_some(&slate.candidates[position]))
    }

    /// Notes that one more member is decided for good, so its verdicts need not be replayed.
    #[inline]
    fn move_on(&mut self, decided: &mut usize) {
        *decided += 1;
        if let Some(replay) = &mut self.replay {
            replay.verdicts.clear();
            replay.replayed = 0;
        }
    }

    /// The best match on `slate`. A lookup with props passes over instances.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn winner(&mut self, slate: &'a Slate, has_props: bool) -> Result<Option<&'a Binding>> {
        match self.certain_winner(slate) {
            Some(winner) if !has_props || slate.fixed_winner.is_some() && !winner.is_instance => {
                Ok(Some(winner))
            }
            _ => self.search(slate, has_props),
        }
    }

    /// The best match on `slate` for a lookup without props, if no predicate and no tie has a say.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn certain_winner(&self, slate: &'a Slate) -> Option<&'a Binding> {
        if slate.has_context_variants {
            self.frame.mark_per_context();
        }
        slate.certain_winner(self.frame.context_types())
    }

    fn search(&mut self, slate: &'a Slate, has_props: bool) -> Result<Option<&'a Binding>> {
        let frame = self.frame;
        if has_props && slate.candidates.iter().any(|binding| binding.has_context) {
            frame.mark_per_context();
        }
        let admits = |binding: &Binding| {
            Ok((!has_props || !binding.is_instance || binding.is_replacement) && self.holds(binding)?)
        };
        match slate.best(frame.context_types(), admits, |a, b| frame.scope.unordered(a, b))? {
            Verdict::NoMatch => Ok(None),
            Verdict::Winner(winner) => Ok(Some(winner)),
            Verdict::Tie(a, b) => Err(messages::ambiguous(frame.scope, slate, [a, b])),
        }
    }

    /// `winner` with the decorators of `slate` that apply.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn decorate(&mut self, slate: &'a Slate, winner: &'a Binding) -> Result<DecoratedWinner<'a>> {
        let is_certain = slate.decorators.is_empty()
            || slate.decorator_cycle.is_empty() && !slate.decorators.iter().any(Binding::is_conditional);
        let skipped = if is_certain { Box::default() } else { self.skipped_decorators(slate)? };
        Ok(DecoratedWinner { slate, winner, skipped })
    }

    fn skipped_decorators(&mut self, slate: &Slate) -> Result<Box<[usize]>> {
        if !slate.decorator_cycle.is_empty() {
            return Err(messages::decorator_cycle(self.frame.scope, slate));
        }
        let mut skipped = Vec::new();
        for (position, decorator) in slate.decorators.iter().enumerate() {
            if !self.applies(decorator)? {
                skipped.push(position);
            }
        }
        Ok(skipped.into())
    }

    /// Whether a list member or a decorator applies.
    #[inline]
    fn applies(&mut self, binding: &Binding) -> Result<bool> {
        if binding.has_context {
            self.frame.mark_per_context();
            if !self
                .frame
                .context_types()
                .admits(self.frame.scope.node(binding).recipe.terms().context.as_ref())
            {
                return Ok(false);
            }
        }
        self.holds(binding)
    }

    /// Whether a candidate's predicate holds, if it has one.
    #[inline]
    pub(crate) fn holds(&mut self, binding: &Binding) -> Result<bool> {
        if !binding.has_predicate {
            return Ok(true);
        }
        let recipe = &self.frame.scope.node(binding).recipe;
        match &mut self.replay {
            #[cfg(feature = "async")]
            Some(replay) => replay.ask(self.frame, recipe),
            _ => ask(self.frame, recipe, None),
        }
    }

    /// Fails if finding nothing on `slate` is worse than a plain miss.
    #[cold]
    fn refuse_miss(&self, slate: &Slate, query: &Query<'_>, has_props: bool) -> Result<()> {
        if slate.input && self.frame.is_for_singleton() {
            Err(messages::captive(None, Some(messages::State::Input(query))))
        } else if has_props && slate.candidates.iter().any(|binding| binding.is_instance) {
            Err(messages::props_for_instance(query))
        } else {
            Ok(())
        }
    }

    pub(super) fn check_props(&self, slate: &Slate, winner: &Binding, props: &PassedProps) -> Result<()> {
        let scope = self.frame.scope;
        let recipe = &scope.node(winner).recipe;
        if recipe.has_hooks() {
            return Err(messages::props_for_hooked(recipe.label()));
        }
        let props = props.lock();
        props.check_against(recipe.label(), recipe.fields(), || {
            // The result now depends on registrations that no lookup has read.
            if self.frame.in_singleton() {
                props.names().for_each(|name| self.frame.note(|| Read::Prop(slate.kind, name)));
            }
            scope.fields_of_candidates(&slate.kind)
        })
    }
}

fn ask(frame: &Frame<'_>, recipe: &Recipe, awaited: Option<&Arc<AwaitedResults>>) -> Result<bool> {
    let Some(predicate) = &recipe.terms().when else { return Ok(true) };
    let _nested = nesting::enter(check_before_predicate(frame, recipe)?);
    let resolver = Frame { args: Args { awaited, ..Args::NONE }, ..*frame }.lend(&Field::PLAIN);
    predicate(&resolver).map_err(|error| error.leaving_predicate(*recipe.label()))
}

#[cfg(feature = "async")]
impl<'a> Replay<'a> {
    fn ask(&mut self, frame: &Frame<'_>, recipe: &'a Recipe) -> Result<bool> {
        if self.replayed == self.verdicts.len() {
            let awaited = self.awaited.get_or_insert_default();
            let verdict = ask(frame, recipe, Some(awaited));
            // The verdict does not count even if the predicate has swallowed the failure. The limit
            // stops a predicate that asks for something new each time.
            if let Some(query) = awaited.rewind().filter(|_| awaited.len() < frame.scope.max_depth) {
                self.not_awaited = Some((query, recipe));
                return Err(messages::cannot_make(recipe));
            }
            self.awaited.take_if(|awaited| awaited.len() > 0);
            self.verdicts.push(verdict?);
        }
        self.replayed += 1;
        Ok(self.verdicts[self.replayed - 1])
    }
}

#[cold]
fn read_of(scope: &Scope, query: &Query<'_>, winner: &Result<Option<&Binding>>, has_props: bool) -> Read {
    let winner = winner.as_ref().ok().copied().flatten().map(|winner| scope.node_id(winner));
    // Props pass over instances, so more than the usual possible winners count.
    let shape = if has_props { Shape::All } else { Shape::One };
    Read::Lookup { query: Query { shape, ..query.to_static() }, winner }
}
