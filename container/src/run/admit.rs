//! The guards that a build must pass first: depth, cycles and lifetimes.

use super::active::{self, Level, Mark};
use super::frame::Frame;
use super::job::Job;
use super::once::mark;
use super::slots::Key;
use crate::base::{Label, Result};
use crate::messages;
use crate::model::{Item, Recipe};

/// From this depth on, even transients with declared needs are watched for cycles. `build` has
/// ruled most of those out, and shallow lookups are spared the cost.
const WATCHED_DEPTH: usize = 16;

// The sorts of work that are not cached, as they stand in a mark. No object has these addresses.
const FRESH: usize = 1;
const INJECTED: usize = 2;
const PREDICATE: usize = 3;

impl Frame<'_> {
    #[inline]
    pub(super) fn admit_depth(&self, label: &Label) -> Result<()> {
        if active::depth() < self.scope.max_depth {
            Ok(())
        } else {
            Err(messages::too_deep(label, self.scope.max_depth))
        }
    }

    /// Lets a build that is not cached begin, and gives its mark if it is to be watched.
    #[inline]
    pub(super) fn admit_fresh(&self, job: &Job<'_>, has_props: bool) -> Result<Option<Mark>> {
        if self.is_shallow() && !job.recipe.opaque {
            return Ok(None);
        }
        self.admit_watched(job.recipe.id, FRESH, job.recipe.label(), has_props)
    }

    /// As `admit_fresh`, for `inject`.
    #[inline]
    pub(super) fn admit_injected(&self, item: &'static Item, has_props: bool) -> Result<Option<Mark>> {
        if self.is_shallow() && !item.options.opaque {
            return Ok(None);
        }
        self.admit_watched(std::ptr::from_ref(item).addr(), INJECTED, &item.label, has_props)
    }

    #[inline]
    pub(super) fn is_shallow(&self) -> bool {
        active::depth() < WATCHED_DEPTH.min(self.scope.max_depth)
    }

    #[inline(never)]
    fn admit_watched(
        &self,
        recipe: usize,
        work: usize,
        label: &Label,
        has_props: bool,
    ) -> Result<Option<Mark>> {
        let key = Key { recipe, wraps: work, context: self.context_identity() };
        // Props can end a recursion, as when a tree renders its branches.
        let mark = (!has_props).then(|| mark(&self.scope.cache, key));
        if mark.as_ref().is_some_and(active::is_active) {
            return Err(messages::cycle_at_run_time(&[*label]));
        }
        self.admit_depth(label).map(|()| mark)
    }

    pub(super) fn enter_predicate(&self, recipe: &Recipe) -> Result<Level> {
        self.admit_watched(recipe.id, PREDICATE, recipe.label(), false).map(active::enter)
    }

    /// As `admit_fresh`, for a lookup that is awaited on behalf of a predicate.
    #[cfg(feature = "async")]
    pub(super) fn admit_lookup(&self, query: &crate::model::Query<'_>) -> Result<Option<Mark>> {
        let Some(slate) = self.scope.slate(query.kind, query.name()) else { return Ok(None) };
        let site = slate
            .listed
            .last()
            .map_or(crate::model::Field::PLAIN.site, |binding| self.scope.node(binding).recipe.label().site);
        let label = Label { subject: crate::base::Subject::Type(slate.kind), site };
        self.admit_watched(std::ptr::from_ref(slate).addr(), PREDICATE, &label, false)
    }

    /// A hook makes even the wrapper of a transient a part of the child.
    pub(super) fn admit_hooked(&self, job: &Job<'_>) -> Result<()> {
        if job.recipe.has_hooks() { self.admit_scoped(job.recipe.label()) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn admit_scoped(&self, label: &Label) -> Result<()> {
        if self.in_singleton() {
            Err(messages::captive(None, Some(messages::State::Scoped(label))))
        } else if self.scope.level == 0 {
            Err(messages::outside_scope(label))
        } else {
            Ok(())
        }
    }
}
