//! Where a lookup stands.

use std::sync::Arc;

use super::args::Args;
use crate::base::{ContextTypes, Result, SharedContext, TypeKey};
use crate::model::Field;
use crate::plan::{Layer, Node, Route, Target};
use crate::run::cache::{CurrentScope, LaterLookup, Read, Trace};
use crate::run::scope::Scope;

/// The container, the context and the arguments that a constructor's fields are filled from.
// The fields that a new frame inherits alternate with those that it sets. Side by side they would be copied
// with wide loads, which stall behind the narrow stores that have just written them.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Frame<'a> {
    pub(in crate::run) dependent: Dependent<&'a Arc<Trace>>,
    /// The id of the registration being built, or `INJECTING`, or zero outside any constructor.
    pub(in crate::run) current_recipe: usize,
    pub(crate) scope: &'a Arc<Scope>,
    /// From the plan of the registration being built: one route for each field.
    pub(in crate::run) routes: &'a [Route],
    pub(crate) context: Option<&'a SharedContext>,
    pub(in crate::run) args: Args<'a>,
    /// The layer that has the registration being built, or else the nearest one.
    pub(in crate::run) layer: &'a Layer,
    /// The bits of the kinds for which the routes of `layer` cannot be trusted, because a container
    /// between `scope` and `layer` may override them.
    pub(in crate::run) overridden: u64,
}

/// The nearest cached object that is being built, and so depends on what is looked up. Whatever is read
/// counts as read by that object.
#[derive(Clone, Copy)]
pub(crate) enum Dependent<T> {
    None,
    /// With the position of its slot. Each variant holds one whole word, so that a frame is copied in words.
    Scoped(usize),
    /// As `Scoped`, for a slot that is known to serve one context only.
    PerContext(usize),
    Singleton(T),
    /// The lookup is made through a handle that a singleton holds, so it may not take request state.
    SingletonsHandle,
}

impl<T> Dependent<T> {
    #[inline]
    pub(super) fn map<'a, U>(&'a self, convert: impl FnOnce(&'a T) -> U) -> Dependent<U> {
        match self {
            Self::None => Dependent::None,
            Self::SingletonsHandle => Dependent::SingletonsHandle,
            &Self::Scoped(position) => Dependent::Scoped(position),
            &Self::PerContext(position) => Dependent::PerContext(position),
            Self::Singleton(trace) => Dependent::Singleton(convert(trace)),
        }
    }
}

impl<'a> Frame<'a> {
    /// A value of `overridden` with which every lookup searches the scopes, which notices a closed
    /// container and records what a singleton reads.
    pub(in crate::run) const NO_ROUTES: u64 = u64::MAX;

    /// The `current_recipe` of an `inject`. A recipe's id is odd or is an item's address, so it is never 2.
    pub(in crate::run) const INJECTING: usize = 2;

    /// A frame for a caller outside any constructor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(scope: &'a Arc<Scope>, context: Option<&'a SharedContext>) -> Self {
        let (layer, overridden) = match scope.nearest_open_layer() {
            Some(layer) => (layer, scope.instance_kinds),
            None => (scope.nearest_layer(), Self::NO_ROUTES),
        };
        Self {
            scope,
            context,
            dependent: Dependent::None,
            args: Args::NONE,
            layer,
            overridden,
            routes: &[],
            current_recipe: 0,
        }
    }

    /// The route for `field`, which asks for `kind` under `name`, if it can be trusted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::run) fn route(
        &self,
        kind: &TypeKey,
        name: Option<&str>,
        field: &Field,
    ) -> Option<&'a Route> {
        if self.overridden & kind.bit() != 0 {
            return None;
        }
        self.trusted_route(kind, name, field)
    }

    /// As `route`, for a kind that is known not to be overridden.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::run) fn trusted_route(
        &self,
        kind: &TypeKey,
        name: Option<&str>,
        field: &Field,
    ) -> Option<&'a Route> {
        match self.routes.get(field.index) {
            // A lookup that no field makes has no planned route, so it asks the layer's table.
            None if name.is_none() => self.layer.unnamed.find(kind),
            planned => planned,
        }
    }

    /// The plan's route for `field`, if it can be trusted. Only a plan has routes for lists and settings.
    #[inline]
    pub(in crate::run) fn planned_route(&self, kind: &TypeKey, field: &Field) -> Option<&'a Route> {
        self.routes.get(field.index).filter(|_| self.overridden & kind.bit() == 0)
    }

    /// The node that `route` leads to and the index of its supply, if there is nothing to choose and no
    /// awaited result to take.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::run) fn routed_node(&self, route: Option<&Route>) -> Option<(&'a Node, u32)> {
        match route?.target {
            Target::Node { node, supply, .. } if self.args.awaited.is_none() => {
                Some((self.layer.nodes.get(node as usize)?, supply))
            }
            _ => None,
        }
    }

    /// Whether an instance that a child was given can be taken as it is, with no awaited result to
    /// prefer and no trace to record.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::run) fn trusts_instances(&self) -> bool {
        self.overridden != Self::NO_ROUTES && self.args.awaited.is_none()
    }

    /// The registration of the annotated type `kind`, if calling its constructor is all that it takes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::run) fn constructor_node(&self, kind: &TypeKey, field: &Field) -> Option<&'a Node> {
        let Target::Node { node, is_constructor: true, .. } = self.route(kind, None, field)?.target else {
            return None;
        };
        self.layer.nodes.get(node as usize)
    }

    #[inline]
    pub(crate) fn context_types(&self) -> ContextTypes<'static> {
        ContextTypes::of(self.context)
    }

    #[inline]
    pub(in crate::run) fn in_singleton(&self) -> bool {
        matches!(self.dependent, Dependent::Singleton(_))
    }

    /// The context, unless it is the container's own and so lives as long as the container.
    #[inline]
    pub(super) fn context_unless_own(&self) -> Option<&'a SharedContext> {
        self.context.filter(|_| {
            SharedContext::identity(self.context) != SharedContext::identity(self.scope.context.as_ref())
        })
    }

    /// Whether what is looked up would outlive every request.
    #[inline]
    pub(crate) fn is_for_singleton(&self) -> bool {
        matches!(self.dependent, Dependent::Singleton(_) | Dependent::SingletonsHandle)
    }

    /// The same frame, for a handle that a singleton holds if `is_for_singleton`.
    #[inline]
    pub(crate) fn for_handle(self, is_for_singleton: bool) -> Self {
        Self {
            dependent: if is_for_singleton { Dependent::SingletonsHandle } else { Dependent::None },
            ..self
        }
    }

    /// Fails if a container whose routes this frame trusts has been closed since the frame was made.
    #[inline]
    pub(crate) fn ensure_still_open(&self) -> Result<()> {
        let level = if self.overridden == Self::NO_ROUTES { self.scope.level } else { self.layer.level };
        self.scope.ensure_open_up_to(level)
    }

    /// Notes that the object being built depends on the context.
    #[inline]
    pub(in crate::run) fn mark_per_context(&self) {
        if let Dependent::Scoped(position) = self.dependent {
            self.scope.cache.make_per_context(position as u32);
        }
    }

    /// Records a read in the trace of the singleton being built, if there is one.
    #[inline]
    pub(in crate::run) fn note(&self, read: impl FnOnce() -> Read) {
        if let Dependent::Singleton(trace) = self.dependent {
            trace.record(read());
        }
    }

    /// The position of the scoped object being built, if its container may have singletons of its own and
    /// so has to order the two when it closes.
    #[inline]
    pub(super) fn dependent_beside_singletons(&self) -> Option<u32> {
        let (Dependent::Scoped(position) | Dependent::PerContext(position)) = self.dependent else {
            return None;
        };
        (self.scope.own_layer.is_some() && self.scope.registers_hooks).then_some(position as u32)
    }

    /// For lookups that no declaration foretells. If the object being built has to learn which singletons
    /// it uses, this turns the routes off, since they would skip noting that.
    #[inline]
    pub(super) fn watch_for_singletons(&mut self) {
        if self.in_singleton() || self.dependent_beside_singletons().is_some() {
            self.overridden = Self::NO_ROUTES;
        }
    }

    /// Notes that the object being built gets a `Lazy`, or a `Provider` if it `takes_props`.
    pub(crate) fn note_handle_to(&self, kind: &'static TypeKey, field: &'static Field, takes_props: bool) {
        self.mark_per_context_if_target_is(kind, field, takes_props);
        self.note(|| Read::Generation);
        let later_lookup = if takes_props { LaterLookup::WithProps } else { LaterLookup::Kind };
        self.note_later_lookup(later_lookup(kind, field.qualifier));
    }

    /// Notes that the object being built gets a `PerChild`, and gives the parent of its children.
    pub(crate) fn note_children_for(
        &self,
        kind: &'static TypeKey,
        field: &'static Field,
    ) -> Arc<CurrentScope> {
        let parent = Arc::new(CurrentScope::new(self.scope));
        self.mark_per_context_if_target_is(kind, field, false);
        self.note_later_lookup(LaterLookup::InChild(kind, field.qualifier, Arc::clone(&parent)));
        parent
    }

    /// A `Lazy` or a `Provider` captures the context. If its target depends on that, so does its holder.
    fn mark_per_context_if_target_is(&self, kind: &TypeKey, field: &Field, takes_props: bool) {
        if matches!(self.dependent, Dependent::Scoped(_))
            && let Some(slate) = self.scope.slate(kind, field.qualifier)
            && crate::run::predict::may_depend_on_context(self.scope, slate, false, takes_props)
        {
            self.mark_per_context();
        }
    }

    /// Notes that the object being built gets a handle through which it can look up anything under
    /// this context. Returns what `note_later_lookup` does.
    pub(crate) fn note_container_handle(&self, is_used: bool) -> Option<u32> {
        self.mark_per_context();
        self.note(|| Read::Generation);
        self.note_later_lookup(LaterLookup::Anything { is_used })
    }

    /// Notes what the object being built can look up later. Returns the position of its slot, unless
    /// no order of closing or stopping can depend on this.
    pub(crate) fn note_later_lookup(&self, later_lookup: LaterLookup) -> Option<u32> {
        let position = match self.dependent {
            Dependent::Scoped(position) | Dependent::PerContext(position) if self.scope.registers_hooks => {
                position as u32
            }
            Dependent::Singleton(trace) => trace.position,
            _ => return None,
        };
        self.scope.cache.note_later_lookup(position, later_lookup);
        Some(position)
    }

    /// The span for building what `label` names as a `kind`.
    #[cfg(feature = "tracing")]
    #[inline]
    pub(super) fn span(&self, kind: &TypeKey, label: &crate::base::Label) -> tracing::Span {
        let (container, depth) = (self.scope.address(), self.scope.level);
        tracing::debug_span!(target: "container", "construct", kind = %kind, implementation = %label, container, depth)
    }
}

/// Whether a subscriber may want the spans of constructions.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn spans_are_wanted() -> bool {
    #[cfg(feature = "tracing")]
    return tracing::level_filters::LevelFilter::current() >= tracing::Level::DEBUG;
    #[cfg(not(feature = "tracing"))]
    false
}
