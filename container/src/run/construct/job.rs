//! One object to get, and the steps before and after its constructor that sync and async lookups share.
//!
//! Cold functions get a copy of the job, as `{ *self }`, so that the caller can keep its own in registers.

use std::sync::Arc;

use super::args::{Args, Inner, PassedProps};
use super::frame::{Dependent, Frame, spans_are_wanted};
use super::guards::{check_before_transient, check_depth, check_scoped_allowed};
use crate::base::{Object, Result, SharedContext, Supply, address};
use crate::model::Recipe;
use crate::plan::{Binding, Caching, Layer, Node};
use crate::run::cache::{Claim, IfReserved, Key, NO_DEPENDENT, NodeId, Read, SlotAccess, SlotRequest, Trace};
use crate::run::hooks::PendingHook;
use crate::run::nesting::Activity;
use crate::run::scope::Scope;

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) recipe: &'a Recipe,
    /// The index of the supply that turns the object into the kind that was asked for.
    supply: u32,
    pub(crate) caching: Caching,
    /// `None` for a type that is built without being registered.
    pub(crate) node: Option<&'a Node>,
    /// The layer that has the node.
    pub(crate) layer: &'a Layer,
    /// As `Key::wraps`. For a transient, the id that `frame_inside_wrapper` has given it.
    wraps: usize,
    /// The object is a wrapper with a hook, which the asked child caches although the object inside is a
    /// transient.
    wraps_transient: bool,
    /// A trusted route led to the node. So the job needs no span, binds no props and uses the caller's layer.
    is_routed: bool,
}

/// An object that was finished after its container closed, with its pending hook if it has a hook.
pub(super) struct BuiltAfterClose(pub(super) Option<PendingHook>);

impl<'a> Job<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(recipe: &'a Recipe, node: Option<&'a Node>, layer: &'a Layer, caching: Caching) -> Self {
        Self { recipe, supply: 0, caching, node, layer, wraps: 0, wraps_transient: false, is_routed: false }
    }

    /// The job for the node at `index` in `layer`, as its supply at `supply`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn in_layer(layer: &'a Layer, index: u32, supply: u32) -> Self {
        Self::of_node(layer, &layer.nodes[index as usize], supply)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn of_node(layer: &'a Layer, node: &'a Node, supply: u32) -> Self {
        Self { supply, ..Self::new(&node.recipe, Some(node), layer, Caching::of(&node.recipe, layer.level)) }
    }

    /// The job for `node`, to which a route of `frame` leads, if no spans are wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn routed(frame: &Frame<'a>, node: &'a Node, caching: Caching) -> Self {
        Self { is_routed: true, ..Self::new(&node.recipe, Some(node), frame.layer, caching) }
    }

    /// The job for `binding`, which `scope` or one of its ancestors holds.
    #[inline]
    pub(crate) fn of(scope: &'a Arc<Scope>, binding: &Binding) -> Result<Self> {
        let owning_scope = scope.at(binding.level);
        owning_scope.ensure_open()?;
        Ok(Self::in_layer(owning_scope.layer(), binding.node, binding.supply))
    }

    /// The job for `recipe`, which was made from an unregistered type for one field of the object being
    /// built.
    pub(crate) fn implicit(frame: &Frame<'a>, recipe: &'a Recipe) -> Self {
        Self::new(recipe, None, frame.layer, Caching::None)
    }

    /// The job that puts `decorator` around this job's `object`, and the argument for its constructor.
    /// `base` is the undecorated winner.
    #[inline]
    pub(crate) fn wrap(
        &self,
        scope: &'a Arc<Scope>,
        object: Object,
        base: NodeId,
        decorator: &Binding,
    ) -> (Self, Inner) {
        let wraps = if self.caching == Caching::None { self.wraps } else { address(&object) };
        let wrapper = self.wrapper(scope, decorator, wraps);
        let singleton = match self.caching {
            Caching::Singleton(level) if !self.recipe.is_instance() => Some((level, self.key())),
            _ => None,
        };
        (wrapper, Inner { object, supply: self.supply().clone(), base, singleton })
    }

    #[inline]
    fn wrapper(&self, scope: &'a Arc<Scope>, decorator: &Binding, wraps: usize) -> Self {
        let wrapper = Self::in_layer(scope.at(decorator.level).layer(), decorator.node, decorator.supply);
        let caching = self.caching.wrapped(wrapper.recipe, decorator.level);
        let wraps_transient = self.caching == Caching::None && caching != Caching::None;
        Self { caching, wraps, wraps_transient, ..wrapper }
    }

    /// The frame for this job's transient and its uncached wrappers, if one of `decorators` has a hook.
    /// That wrapper's slot is made first, so that whatever is used inside it counts as used by it.
    #[inline]
    pub(crate) fn frame_inside_wrapper<'b>(
        &mut self,
        frame: &Frame<'a>,
        mut decorators: impl Iterator<Item = &'b Binding>,
    ) -> Option<Frame<'a>> {
        if self.caching != Caching::None || !frame.scope.registers_hooks {
            return None;
        }
        let decorator = decorators.find(|decorator| frame.scope.node(decorator).recipe.has_hooks())?;
        // A transient's address can be used again once the transient is dropped.
        self.wraps = Recipe::fresh_id();
        let wrapper = self.wrapper(frame.scope, decorator, self.wraps);
        check_scoped_allowed(frame, wrapper.recipe).ok()?;
        let SlotAccess::Claimed(claim) = wrapper.slot_request(frame).try_get_or_claim(IfReserved::Claim)?
        else {
            return None;
        };
        let dependent = wrapper.dependent(&claim, None);
        // The wrapper claims the slot again once the transient is built.
        claim.release_unused();
        let mut inside = Frame { dependent, ..*frame };
        inside.watch_for_singletons();
        Some(inside)
    }

    #[inline]
    pub(crate) fn supply(&self) -> &'a Supply {
        &self.recipe.supplies[self.supply as usize]
    }

    /// Whether its constructor needs neither a span nor bound props.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn needs_no_span_or_props(&self) -> bool {
        self.is_routed || !spans_are_wanted() && self.recipe.terms().props.is_none()
    }

    /// Gives `object` to the lookup that stands at `frame`, unless a container has closed meanwhile.
    /// Inside a constructor a routed job skips this, because the outer object is checked when it is finished.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn return_if_open(&self, frame: &Frame<'_>, object: Object) -> Result<Object> {
        if frame.current_recipe == 0 || !self.is_routed {
            frame.scope.ensure_open_up_to(self.layer.level)?;
        }
        Ok(object)
    }

    pub(crate) fn id(&self) -> NodeId {
        NodeId { level: self.layer.level, recipe: self.recipe.id }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&self) -> Key {
        Key { recipe: self.recipe.id, wraps: self.wraps }
    }

    /// The object, if it is an instance or a built singleton. These take no lock to read.
    #[inline]
    pub(crate) fn ready(&self, frame: &Frame<'_>) -> Option<&'a Object> {
        let Caching::Singleton(level) = self.caching else { return None };
        if !self.recipe.is_instance() {
            frame.note(|| Read::Singleton(level, self.key()));
            if frame.overridden == Frame::NO_ROUTES
                && let Some(scoped) =
                    frame.dependent_beside_singletons().filter(|_| level == frame.scope.level)
            {
                frame.scope.cache.lock().rare().undeclared_uses.insert((scoped, self.key()), ());
            }
        }
        self.node?.built.get()
    }

    /// The job's node, if predictions hold for it. They assume that a built singleton never waits, but props
    /// build a singleton afresh.
    #[cfg(feature = "async")]
    #[inline]
    pub(crate) fn predictable_node(&self) -> Option<&'a Node> {
        self.node.filter(|_| {
            self.recipe.lifetime != crate::Lifetime::Singleton
                && !matches!(self.caching, Caching::Singleton(_))
        })
    }

    /// Merges the registration's bound props with `passed`, which take priority. `None` if it binds none.
    #[inline]
    pub(super) fn bound_props(&self, passed: Option<&PassedProps>) -> Option<Box<PassedProps>> {
        let bound = self.recipe.terms().props.as_ref()?;
        let passed = passed.map(|passed| std::mem::take(&mut *passed.lock())).unwrap_or_default();
        Some(Box::new(PassedProps::new(passed.over((bound.make)(), self.recipe.fields()))))
    }

    /// The frame that the constructor runs in, for a lookup that stands at `cache_frame`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn frame(
        &self,
        cache_frame: &Frame<'a>,
        dependent: Dependent<&'a Arc<Trace>>,
        args: Args<'a>,
    ) -> Frame<'a> {
        let overridden = match dependent {
            Dependent::Singleton(_) if !self.is_routed => Frame::NO_ROUTES,
            _ if self.is_routed || std::ptr::eq(cache_frame.layer, self.layer) => cache_frame.overridden,
            _ if cache_frame.overridden == Frame::NO_ROUTES => Frame::NO_ROUTES,
            _ => cache_frame.scope.overridden_since(self.layer.level),
        };
        let routes = self
            .node
            .filter(|_| self.is_routed || overridden != Frame::NO_ROUTES)
            .map_or(&[][..], |node| &self.layer.plan_of(node).routes);
        Frame {
            scope: cache_frame.scope,
            context: cache_frame.context,
            dependent,
            args,
            layer: self.layer,
            overridden,
            routes,
            current_recipe: self.recipe.id,
        }
    }

    /// The frame of the container that caches the object, if it is a singleton.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn singleton_frame(&self, frame: &Frame<'a>) -> Option<Frame<'a>> {
        let Caching::Singleton(level) = self.caching else { return None };
        let owning_scope = frame.scope.at(level);
        Some(Frame::new(owning_scope, owning_scope.context.as_ref()))
    }

    /// The request to the cache of `cache_frame`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn slot_request(&self, cache_frame: &Frame<'a>) -> SlotRequest<'a> {
        let dependent = match cache_frame.dependent {
            Dependent::Scoped(position) | Dependent::PerContext(position) => position as u32,
            _ => NO_DEPENDENT,
        };
        let is_per_context = self.needs_slot_per_context(cache_frame.scope);
        let (cache, context) = (&cache_frame.scope.cache, SharedContext::identity(cache_frame.context));
        SlotRequest {
            cache,
            key: self.key(),
            context,
            is_per_context,
            dependent,
            notes_use: cache_frame.scope.registers_hooks,
        }
    }

    /// A wrapper around a transient is a part of whatever needs it, so its own predicate makes no slot per
    /// context.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_variants(&self) -> bool {
        !self.wraps_transient && self.node.is_some_and(|node| node.has_variants)
    }

    /// Whether the object is scoped, and competes with candidates that have a context or a predicate.
    /// Those may be in its own layer, or in one that is nearer to `scope`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn needs_slot_per_context(&self, scope: &Scope) -> bool {
        self.caching == Caching::Scoped
            && (self.has_variants()
                || scope.layer_level > self.layer.level
                    && has_variants_in(scope, self.recipe, self.layer.level)
                    && self.wraps == 0)
    }

    /// Checks that the object of `claim` may be built, and gives the activity to enter meanwhile.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn check_before_build(
        &self,
        frame: &Frame<'_>,
        claim: &Claim<'_>,
    ) -> Result<Option<Activity>> {
        // Such a wrapper has a new slot each time, so its slot would never show a cycle.
        if self.wraps_transient {
            return check_before_transient(frame, self.recipe, false);
        }
        check_depth(frame, || self.recipe.label()).map(|()| Some(claim.activity()))
    }

    /// A new trace for the object of `claim`, if it is a singleton.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn trace(&self, claim: &Claim<'_>, inner: Option<&Inner>) -> Option<Arc<Trace>> {
        matches!(self.caching, Caching::Singleton(_)).then(|| { *self }.new_trace(claim.position(), inner))
    }

    /// The dependent for the frame that builds the object of `claim`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn dependent<'t>(
        &self,
        claim: &Claim<'_>,
        trace: Option<&'t Arc<Trace>>,
    ) -> Dependent<&'t Arc<Trace>> {
        match trace {
            Some(trace) => Dependent::Singleton(trace),
            None if self.has_variants() => Dependent::PerContext(claim.position() as usize),
            None => Dependent::Scoped(claim.position() as usize),
        }
    }

    #[inline(never)]
    fn new_trace(&self, position: u32, inner: Option<&Inner>) -> Arc<Trace> {
        let trace = Trace::new(position);
        if let Some(Inner { base, singleton, .. }) = inner {
            singleton.iter().for_each(|&(level, key)| trace.record(Read::Singleton(level, key)));
            let (kind, name) = (self.supply().kind, self.recipe.terms().name.clone());
            trace.record(Read::Wraps { kind, name, base: *base, decorator: self.id() });
        }
        Arc::new(trace)
    }

    /// Stores `object` in the slot of `claim`, and queues its hook. `frame` is the one that it was built in.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn store(
        &self,
        frame: &Frame<'_>,
        claim: Claim<'_>,
        object: &Object,
    ) -> Result<(), BuiltAfterClose> {
        if frame.in_singleton() || self.recipe.has_hooks() {
            return { *self }.store_with_hook_or_trace(frame, claim, object);
        }
        if claim.store(object, || frame.context_unless_own(), |_| {}) {
            Ok(())
        } else {
            Err(BuiltAfterClose(None))
        }
    }

    #[inline(never)]
    fn store_with_hook_or_trace(
        &self,
        frame: &Frame<'_>,
        claim: Claim<'_>,
        object: &Object,
    ) -> Result<(), BuiltAfterClose> {
        let position = claim.position();
        let singleton =
            if let Dependent::Singleton(trace) = frame.dependent { Some(trace.finish()) } else { None };
        let mut is_first_singleton = false;
        let is_stored = claim.store(
            object,
            || frame.context_unless_own(),
            |state| {
                if let Some(pending_hook) = PendingHook::of(self.recipe, position, object) {
                    state.pending_hooks.push(pending_hook);
                }
                if let Some(singleton) = singleton {
                    is_first_singleton = state.rare().singleton_traces.is_empty();
                    state.rare().singleton_traces.push(singleton);
                }
            },
        );
        if let Some(node) = self.node.filter(|_| is_stored && frame.in_singleton() && self.wraps == 0) {
            self.layer.publish_singleton(node, object);
        }
        if is_first_singleton {
            frame.scope.note_holds_singletons();
        }
        if is_stored { Ok(()) } else { Err(BuiltAfterClose(PendingHook::of(self.recipe, position, object))) }
    }
}

/// Whether a container below `level` has added variants by context or predicate to a kind of `recipe`.
#[inline(never)]
fn has_variants_in(scope: &Scope, recipe: &Recipe, level: u32) -> bool {
    let (overridden, name) = (scope.overridden_since(level), recipe.terms().name.as_deref());
    let mut kinds =
        recipe.supplies.iter().map(|supply| &supply.kind).filter(|kind| overridden & kind.bit() != 0);
    kinds.any(|kind| scope.layered_slate(kind, name).is_some_and(|slate| slate.has_variants))
}
