//! One object to get, and the steps before and after its constructor that every path shares.

use std::sync::Arc;

use super::args::{Args, Inner, PassedProps};
use super::frame::{Frame, Owner};
use super::guards::admit_scoped;
use crate::base::{Object, Result, SharedContext, Supply, address};
use crate::model::{Item, Recipe};
use crate::plan::{Binding, Home, Layer, Node};
use crate::run::cache::{Claim, Key, NodeId, Reach, Read, Request, Trace};
use crate::run::hooks::Closer;
use crate::run::scope::Scope;

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) recipe: &'a Recipe,
    /// The way from the object to the kind that was asked for.
    pub(crate) supply: &'a Supply,
    pub(crate) home: Home,
    /// `None` for a type that is built without being registered.
    pub(crate) node: Option<&'a Node>,
    /// The layer that has the node.
    pub(crate) layer: &'a Layer,
    /// As `Key::wraps`.
    wraps: usize,
    /// It is a wrapper with a hook, which the asked child keeps although the object inside is a transient.
    wraps_transient: bool,
}

/// An object that was finished after its container closed, with its closer if it has a hook.
pub(super) struct Late(pub(super) Option<Closer>);

impl<'a> Job<'a> {
    /// For the node at `index` in `layer`, as its supply at `supply`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn in_layer(layer: &'a Layer, index: u32, supply: u32) -> Self {
        let node = &layer.nodes[index as usize];
        let (recipe, home) = (&node.recipe, Home::of(&node.recipe, layer.level));
        Self {
            recipe,
            supply: &recipe.supplies[supply as usize],
            home,
            node: Some(node),
            layer,
            wraps: 0,
            wraps_transient: false,
        }
    }

    /// For `binding`, which `scope` or one of its ancestors holds.
    #[inline]
    pub(crate) fn of(scope: &'a Arc<Scope>, binding: &Binding) -> Result<Self> {
        let holder = scope.at(binding.level);
        holder.ensure_open()?;
        Ok(Self::in_layer(holder.layer(), binding.node, binding.supply))
    }

    /// For `recipe`, which was made from `item` for one field of what `frame` builds.
    pub(crate) fn implicit(frame: &Frame<'a>, item: &'static Item, recipe: &'a Recipe) -> Self {
        Self {
            wraps_transient: false,
            recipe,
            supply: &item.supplies[0],
            home: Home::Nowhere,
            node: None,
            layer: frame.layer,
            wraps: 0,
        }
    }

    /// The job that puts `decorator` around this job's `object`, and the argument for its constructor.
    /// `base` is the supplier at the centre.
    #[inline]
    pub(crate) fn wrap(
        &self,
        scope: &'a Arc<Scope>,
        object: Object,
        base: NodeId,
        decorator: &Binding,
    ) -> (Self, Inner) {
        let mut wrapper = Self::in_layer(scope.at(decorator.level).layer(), decorator.node, decorator.supply);
        wrapper.home = self.home.wrapped(wrapper.recipe, decorator.level);
        wrapper.wraps_transient = self.home == Home::Nowhere && wrapper.home != Home::Nowhere;
        // A transient's address can be used again once the transient is dropped.
        wrapper.wraps = if wrapper.wraps_transient { Recipe::fresh_id() } else { address(&object) };
        let singleton = match self.home {
            Home::Holder(level) if !self.recipe.is_instance() => Some((level, self.key())),
            _ => None,
        };
        (wrapper, Inner { object, supply: self.supply.clone(), base, singleton })
    }

    pub(crate) fn id(&self) -> NodeId {
        NodeId { level: self.layer.level, recipe: self.recipe.id }
    }

    #[inline]
    fn key(&self) -> Key {
        Key { recipe: self.recipe.id, wraps: self.wraps }
    }

    /// The object, if it is an instance or a built singleton. These take no lock to read.
    #[inline]
    pub(crate) fn ready(&self, frame: &Frame<'_>) -> Option<&'a Object> {
        let Home::Holder(level) = self.home else { return None };
        if !self.recipe.is_instance() {
            frame.note(|| Read::Singleton(level, self.key()));
        }
        self.node?.built.get()
    }

    /// Whether getting the object from `frame` may have to wait, unless it is `ready`.
    #[cfg(feature = "async")]
    #[inline]
    pub(crate) fn may_await(&self, frame: &Frame<'_>) -> bool {
        match self.node {
            // A singleton that is built afresh with props has not been foreseen.
            Some(node)
                if self.recipe.lifetime != crate::Lifetime::Singleton
                    && !matches!(self.home, Home::Holder(_)) =>
            {
                crate::run::predict::may_await(frame.scope, node, self.layer.level)
            }
            _ => true,
        }
    }

    /// The props for the constructor, if the registration binds some: those, under the `passed` ones.
    #[inline]
    pub(super) fn bound_props(&self, passed: Option<&PassedProps>) -> Option<Box<PassedProps>> {
        let bound = self.recipe.terms().props.as_ref()?;
        let passed = passed.map(|passed| std::mem::take(&mut *passed.lock())).unwrap_or_default();
        Some(Box::new(PassedProps::new(passed.over((bound.make)(), self.recipe.fields()))))
    }

    /// The frame that the constructor runs in, for a lookup that stands at `home`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn frame(&self, home: &Frame<'a>, owner: Owner<&'a Arc<Trace>>, args: Args<'a>) -> Frame<'a> {
        let overridden = match owner {
            Owner::Singleton(_) => Frame::NO_ROUTES,
            _ if std::ptr::eq(home.layer, self.layer) => home.overridden,
            _ => home.scope.overridden_since(self.layer.level),
        };
        let routes = self
            .node
            .filter(|_| overridden != Frame::NO_ROUTES)
            .map_or(&[][..], |node| &self.layer.plan_of(node).routes);
        Frame {
            scope: home.scope,
            context: home.context,
            owner,
            args,
            layer: self.layer,
            overridden,
            routes,
            building: self.recipe.id,
        }
    }

    /// The frame of the container that keeps the object, if that is not the asked child.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn holder(&self, frame: &Frame<'a>) -> Result<Option<Frame<'a>>> {
        let Home::Holder(level) = self.home else { return admit_scoped(frame, self.recipe).map(|()| None) };
        let holder = frame.scope.at(level);
        Ok(Some(Frame::new(holder, holder.context.as_ref())))
    }

    /// The request to the cache of `home`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn request(&self, home: &Frame<'a>) -> Request<'a> {
        let user = if let Owner::Scoped { position, .. } = home.owner { Some(position) } else { None };
        let varies = self.home == Home::Asked
            && (self.node.is_some_and(|node| node.varies)
                || home.scope.planned_level > self.layer.level && self.has_variants_in(home.scope));
        let (cache, context) = (&home.scope.cache, SharedContext::identity(home.context));
        Request { cache, key: self.key(), context, varies, user, label: self.recipe.label() }
    }

    /// Whether a child has added variants by context or predicate to one of the object's kinds.
    #[inline(never)]
    fn has_variants_in(&self, scope: &Scope) -> bool {
        let overridden = scope.overridden_since(self.layer.level);
        let mut kinds = self
            .recipe
            .supplies
            .iter()
            .map(|supply| &supply.kind)
            .filter(|kind| overridden & kind.bit() != 0);
        let name = self.recipe.terms().name.as_deref();
        self.wraps == 0 && kinds.any(|kind| scope.planned_slate(kind, name).is_some_and(|slate| slate.varies))
    }

    /// What follows the building of the object in the slot of `claim`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn owner(&self, claim: &Claim<'_>, inner: Option<&Inner>) -> Owner<Arc<Trace>> {
        match self.home {
            Home::Holder(_) => Owner::Singleton(self.trace(claim.position, inner)),
            _ => Owner::Scoped { position: claim.position, is_narrow: claim.is_narrow },
        }
    }

    #[inline(never)]
    fn trace(&self, position: u32, inner: Option<&Inner>) -> Arc<Trace> {
        let trace = Trace::new(position);
        if let Some(Inner { base, singleton, .. }) = inner {
            singleton.iter().for_each(|&(level, key)| trace.record(Read::Singleton(level, key)));
            let (kind, name) = (self.supply.kind, self.recipe.terms().name.clone());
            trace.record(Read::Wraps { kind, name, base: *base, decorator: self.id() });
        }
        Arc::new(trace)
    }

    /// Stores `object` in the slot of `claim`. `frame` is the one that it was built in.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn store(&self, frame: &Frame<'_>, claim: Claim<'_>, object: &Object) -> Result<(), Late> {
        let is_own =
            SharedContext::identity(frame.context) == SharedContext::identity(frame.scope.context.as_ref());
        let context = frame.context.filter(|_| !is_own);
        if frame.in_singleton() || self.recipe.has_hooks() {
            return self.store_with_records(frame, claim, object, context);
        }
        if claim.store(object, context, |_| {}) { Ok(()) } else { Err(Late(None)) }
    }

    #[inline(never)]
    fn store_with_records(
        &self,
        frame: &Frame<'_>,
        claim: Claim<'_>,
        object: &Object,
        context: Option<&SharedContext>,
    ) -> Result<(), Late> {
        if self.wraps_transient {
            frame.note_reach(Reach::Inside(self.supply.kind, self.recipe.terms().name.clone()));
        }
        let mut closer = Closer::of(self.recipe, claim.position, object);
        let singleton = if let Owner::Singleton(trace) = frame.owner { Some(trace.finish()) } else { None };
        let mut is_first_singleton = false;
        let is_stored = claim.store(object, context, |state| {
            let rare = state.rare();
            if let Some(closer) = closer.take() {
                rare.closers.push(closer);
            }
            if let Some(singleton) = singleton {
                is_first_singleton = rare.singletons.is_empty();
                rare.singletons.push(singleton);
            }
        });
        if let Some(node) = self.node.filter(|_| is_stored && frame.in_singleton() && self.wraps == 0) {
            self.layer.keep_singleton(node, object);
        }
        if is_first_singleton {
            frame.scope.note_holds_singletons();
        }
        if is_stored { Ok(()) } else { Err(Late(closer)) }
    }
}
