//! The short way through the commonest lookups.
//!
//! It takes those that the plan has settled: no name, predicate, tie or decorator, and no singleton
//! being built. Whatever it does not take goes the general way, which gives the same result.

use super::active;
use super::frame::{Frame, Supplied};
use super::job::Job;
use super::scope::{Given, Located};
use crate::base::{Object, Result, Supply, TypeKey};
use crate::model::Field;
use crate::plan::{Layer, Node, Route, Shortcut, Slate};

/// What a settled lookup gets.
pub(super) enum Settled<'a> {
    Given(&'a Given),
    /// A registration, as a supplier of the kind, with the level of the container that holds it.
    Node(u32, &'a Node, &'a Supply),
}

impl<'a> Frame<'a> {
    /// The best match for `field`, or else an object of the annotated type that it names.
    #[inline(never)]
    pub(crate) fn find_required(
        &self,
        kind: &'static TypeKey,
        field: &'static Field,
    ) -> Result<Supplied<'a>> {
        if self.extras.is_none()
            && field.qualifier.is_none()
            && let Some(settled) = self.settled(kind)
        {
            return self.take(settled);
        }
        self.find_required_by_rules(kind, field)
    }

    #[inline]
    pub(super) fn builds_itself(&self, kind: &TypeKey) -> bool {
        self.field_route(kind).is_some_and(|(_, route)| route.shortcut == Shortcut::OwnFresh)
            && self.is_shallow()
    }

    /// Whether the winner for `kind` is an instance or a built singleton.
    #[cfg(feature = "async")]
    pub(super) fn has_at_hand(&self, kind: &TypeKey) -> bool {
        self.shortcut(kind, Shortcut::Kept).is_some_and(|node| node.built.get().is_some())
    }

    /// The one possible winner for `kind`, if `shortcut` leads to its object.
    #[inline]
    pub(super) fn shortcut(&self, kind: &TypeKey, shortcut: Shortcut) -> Option<&'a Node> {
        let (layer, route) = self.field_route(kind).filter(|(_, route)| route.shortcut == shortcut)?;
        layer.nodes.get(route.node as usize)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field_route(&self, kind: &TypeKey) -> Option<(&'a Layer, &'a Route)> {
        // Props and answers are for the general way.
        if self.extras.is_some() || spans_are_wanted() { None } else { self.route(kind) }
    }

    /// The route of `kind`, if the near layer is known to decide it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn route(&self, kind: &TypeKey) -> Option<(&'a Layer, &'a Route)> {
        let layer = self.layer_deciding(kind)?;
        Some((layer, layer.unnamed.find(kind)?))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn layer_deciding(&self, kind: &TypeKey) -> Option<&'a Layer> {
        self.layer.filter(|_| !self.scope.may_give(kind))
    }

    /// The winner for `kind`, if the plan has settled it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn settled(&self, kind: &TypeKey) -> Option<Settled<'a>> {
        let (level, layer, slate) = match self.route(kind) {
            Some((layer, route)) => {
                (self.scope.planned_level, layer, layer.slates.get(route.slate as usize)?)
            }
            None if self.in_singleton() => return None,
            None => match self.scope.locate_open(kind, None)? {
                Located::Slate(holder, slate) => (holder.level, holder.planned.as_deref()?, slate),
                Located::Given(_, given) => return Some(Settled::Given(given)),
                Located::Nowhere => return None,
            },
        };
        let (node, supply) = match slate.own_sole.or_else(|| slate.own_winner_for(self.context?.exact()?)) {
            Some(winner) => winner,
            None => self.settled_by_context(slate)?,
        };
        if slate.varies {
            self.note_varies();
        }
        let node = layer.nodes.get(node as usize)?;
        Some(Settled::Node(level, node, node.recipe.supplies.get(supply as usize)?))
    }

    #[inline(never)]
    fn settled_by_context(&self, slate: &Slate) -> Option<(u32, u32)> {
        slate.own_winner_by_context(self.ancestry()).map(|winner| (winner.node, winner.supply))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take(&self, settled: Settled<'a>) -> Result<Supplied<'a>> {
        let (level, node, supply) = match settled {
            Settled::Given(given) => {
                return Ok(Supplied { object: given.object.clone(), supply: given.supply });
            }
            Settled::Node(level, node, supply) => (level, node, supply),
        };
        let object = match node.built.get() {
            Some(object) => object.clone(),
            // A planned child in between may have added variants.
            None if node.shortcut == Shortcut::Scoped
                && self.scope.planned_level == level
                && !spans_are_wanted() =>
            {
                self.take_scoped(node)?
            }
            None => self.take_fresh(level, node, supply)?,
        };
        Ok(Supplied { object, supply })
    }

    #[inline(never)]
    fn take_fresh(&self, level: u32, node: &Node, supply: &Supply) -> Result<Object> {
        if node.shortcut != Shortcut::Fresh || !self.is_shallow() {
            return self.take_slowly(level, node, supply);
        }
        let _level = active::enter(None);
        self.make(&node.recipe, supply)
    }

    #[cold]
    pub(super) fn take_slowly(&self, level: u32, node: &Node, supply: &Supply) -> Result<Object> {
        self.run(&Job::of(node, supply, level), None)
    }
}

/// The short ways for annotated and scoped objects open no spans.
#[cfg_attr(not(debug_assertions), inline(always))]
fn spans_are_wanted() -> bool {
    #[cfg(feature = "tracing")]
    return tracing::level_filters::LevelFilter::current() >= tracing::Level::DEBUG;
    #[cfg(not(feature = "tracing"))]
    false
}
