//! Picks the winner among ranked candidates, and says where it is cached. Checking, looking up and
//! explaining all ask here.

use super::slate::{Binding, RankedLevel, Slate};
use crate::base::{ContextTypes, Result};
use crate::model::{Lifetime, Recipe};

/// The result of a single lookup.
pub(crate) enum Verdict<'a> {
    NoMatch,
    Winner(&'a Binding),
    /// Only the order of modules in a scan separates these two.
    Tie(Binding, Binding),
}

impl Slate {
    /// The best match under `context`.
    ///
    /// `admits` rules a candidate in or out, as its predicate does. It is asked best first, and
    /// no further than is needed. `unordered` says whether two candidates lack a written order.
    #[inline]
    pub(crate) fn best<'a>(
        &'a self,
        context: ContextTypes<'_>,
        mut admits: impl FnMut(&Binding) -> Result<bool>,
        unordered: impl Fn(&Binding, &Binding) -> bool,
    ) -> Result<Verdict<'a>> {
        let mut judge = |group: &'a [Binding]| {
            for (position, candidate) in group.iter().enumerate() {
                if !admits(candidate)? {
                    continue;
                }
                if candidate.may_tie {
                    for rival in peers(group, position) {
                        if unordered(candidate, rival) && admits(rival)? {
                            return Ok(Some(Verdict::Tie(*rival, *candidate)));
                        }
                    }
                }
                return Ok(Some(Verdict::Winner(candidate)));
            }
            Ok(None)
        };
        self.find_in_groups(context, |group| judge(group).transpose()).unwrap_or(Ok(Verdict::NoMatch))
    }

    /// What `best` gives under `context`, if no predicate and no tie has a say in that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn certain_winner(&self, context: ContextTypes<'_>) -> Option<&Binding> {
        let first = if self.fixed_winner.is_some() {
            self.fixed_winner.as_ref()
        } else {
            self.find_in_groups(context, <[Binding]>::first)
        };
        first.filter(|first| !first.has_predicate && !first.may_tie)
    }

    /// Whether the context can change what a single lookup gets, or a list if `is_list`.
    pub(crate) fn depends_on_context(&self, is_list: bool) -> bool {
        let any = |bindings: &[Binding]| bindings.iter().any(|binding| binding.has_context);
        any(&self.decorators) || if is_list { any(&self.candidates) } else { self.has_context_variants }
    }

    /// Visits, best first, each candidate that can win under `context`, whatever predicates say.
    pub(crate) fn each_possible_winner(&self, context: ContextTypes<'_>, mut visit: impl FnMut(&Binding)) {
        self.find_in_groups(context, |group| visit_until_certain(group, &mut visit).then_some(()));
    }

    /// Whether any candidate applies under `context`, predicates aside.
    pub(crate) fn has_match_for(&self, context: ContextTypes<'_>) -> bool {
        self.find_in_groups(context, |group| group.first().map(drop)).is_some()
    }

    /// The candidates that can win under some context, in list order.
    pub(crate) fn possible_winners(&self) -> smallvec::SmallVec<[Binding; 1]> {
        if self.levels.is_empty() {
            return self.candidates.clone();
        }
        let mut all = smallvec::SmallVec::new();
        for level in &self.levels {
            let mut add = |binding: &Binding| all.push(*binding);
            for group in level.by_context.values() {
                visit_until_certain(group, &mut add);
            }
            if visit_until_certain(&level.plain, &mut add) {
                break;
            }
        }
        all.sort_unstable_by_key(Binding::list_order);
        all
    }

    /// Whether `best` can be a tie under some context.
    pub(crate) fn may_tie(&self) -> bool {
        self.fixed_winner.is_none() && self.possible_winners().iter().any(|binding| binding.may_tie)
    }

    /// The first answer of `visit`, which is given the groups that apply: the nearest container's
    /// first, and in each container the closest context's first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_in_groups<'a, T>(
        &'a self,
        context: ContextTypes<'_>,
        mut visit: impl FnMut(&'a [Binding]) -> Option<T>,
    ) -> Option<T> {
        if self.levels.is_empty() {
            return visit(&self.candidates);
        }
        // A loop, because `find_map` would not be inlined.
        for level in &self.levels {
            if let found @ Some(_) = level.find_in_groups(context, &mut visit) {
                return found;
            }
        }
        None
    }
}

impl RankedLevel {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_in_groups<'a, T>(
        &'a self,
        context: ContextTypes<'_>,
        mut visit: impl FnMut(&'a [Binding]) -> Option<T>,
    ) -> Option<T> {
        context.find_map(|key| visit(self.by_context.get(&key.id)?)).or_else(|| visit(&self.plain))
    }
}

/// The later candidates that have the same precedence as `group[position]`.
pub(super) fn peers(group: &[Binding], position: usize) -> impl Iterator<Item = &Binding> {
    let precedence = group[position].precedence();
    group[position + 1..].iter().take_while(move |rival| rival.precedence() == precedence)
}

/// Visits `group` up to its first candidate without a predicate, and says whether it has one.
fn visit_until_certain(group: &[Binding], visit: &mut impl FnMut(&Binding)) -> bool {
    group.iter().inspect(|binding| visit(binding)).any(|binding| !binding.has_predicate)
}

/// Which container caches an object. A decorator or props can make that differ from what its lifetime says.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Caching {
    None,
    /// The child that was asked.
    Scoped,
    /// The container at this level, for as long as it lives. An instance counts as this too.
    Singleton(u32),
}

impl Caching {
    /// The caching of what `recipe` supplies, if the container at `level` holds it.
    #[inline]
    pub(crate) fn of(recipe: &Recipe, level: u32) -> Self {
        match recipe.lifetime {
            _ if recipe.is_instance() => Self::Singleton(level),
            Lifetime::Transient => Self::None,
            Lifetime::Scoped => Self::Scoped,
            Lifetime::Singleton => Self::Singleton(level),
        }
    }

    /// The caching of the wrapper of `decorator`, held at `level`, where `self` is that of the wrapped
    /// object.
    pub(crate) fn wrapped(self, decorator: &Recipe, level: u32) -> Self {
        match self {
            // A hook needs a container that caches the wrapper until it closes.
            Self::None if decorator.has_hooks() => Self::Scoped,
            Self::Singleton(_) if decorator.lifetime == Lifetime::Scoped => Self::Scoped,
            Self::Singleton(inner) => Self::Singleton(inner.max(level)),
            shorter => shorter,
        }
    }
}
