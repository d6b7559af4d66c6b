//! The state behind a container, and how a lookup finds its slate.

use std::collections::BTreeMap;
use std::panic::Location;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::cache::Cache;
use crate::Container;
use crate::base::{Object, Result, SharedContext, Supply, TypeKey};
use crate::messages;
use crate::model::Recipe;
use crate::plan::{Binding, Layer, Node, Parent, Placed, Placement, Rules, Slate, arrange};

const DEFAULT_MAX_DEPTH: usize = 256;

/// One container. Its handles differ only in their context.
pub(crate) struct Scope {
    /// Dropped first, so that objects go before what they were built from.
    pub(crate) cache: Cache,
    /// `None` for a child that adds only instances and a context, which plans nothing.
    pub(crate) planned: Option<Box<Layer>>,
    /// The instances of a child that plans nothing.
    pub(crate) given: SmallVec<[Given; 3]>,
    /// The `kind_bit` of each kind in `given`, which spares most lookups a search of that.
    given_bits: u64,
    /// `given` as a layer, made when a list or a description first needs one.
    spelled_out: OnceLock<Box<Layer>>,
    pub(crate) context: Option<SharedContext>,
    pub(crate) parent: Option<Container>,
    /// The number of ancestors.
    pub(crate) level: u32,
    /// The level of the nearest container that is planned.
    pub(crate) planned_level: u32,
    pub(crate) max_depth: usize,
    /// Some kind, here or in an ancestor, has a decorator.
    decorated: bool,
    /// Some lookup may have to await. Final once `build` returns.
    may_suspend: AtomicBool,
}

/// An unnamed, unconditional instance that no decorator wraps.
pub(crate) struct Given {
    pub(crate) supply: &'static Supply,
    pub(crate) object: Object,
    pub(crate) location: &'static Location<'static>,
}

impl Given {
    pub(crate) fn to_recipe(&self) -> Recipe {
        Recipe::instance(self.supply, self.object.clone(), self.location.into())
    }
}

/// The nearest thing that knows of a kind, and the container that has it.
#[derive(Clone, Copy)]
pub(crate) enum Located<'a> {
    Nowhere,
    Given(&'a Arc<Scope>, &'a Given),
    Slate(&'a Arc<Scope>, &'a Slate),
}

impl Default for Scope {
    /// A constant, which `Arc::default` copies straight into its allocation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn default() -> Self {
        const {
            Self {
                cache: Cache::new(),
                planned: None,
                given: SmallVec::new_const(),
                given_bits: 0,
                spelled_out: OnceLock::new(),
                context: None,
                parent: None,
                level: 0,
                planned_level: 0,
                max_depth: DEFAULT_MAX_DEPTH,
                decorated: false,
                may_suspend: AtomicBool::new(false),
            }
        }
    }
}

impl Scope {
    #[inline]
    pub(crate) fn new_child(parent: Container) -> Arc<Self> {
        let mut child = Arc::<Self>::default();
        if let Some(child) = Arc::get_mut(&mut child) {
            child.place_under(parent);
        }
        child
    }

    /// Makes this a child of `parent`, so far one that plans nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn place_under(&mut self, parent: Container) {
        let above = &*parent.scope;
        self.level = above.level + 1;
        self.planned_level = above.planned_level;
        self.max_depth = above.max_depth;
        self.decorated = above.decorated;
        *self.may_suspend.get_mut() = above.may_suspend();
        self.parent = Some(parent);
    }

    #[inline]
    pub(crate) fn give(&mut self, given: Given) {
        self.given_bits |= kind_bit(&given.supply.kind);
        self.given.push(given);
    }

    /// The layer that decides every kind but those of `given`, if that is this container's or its
    /// parent's, and they are open.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn near_layer(&self) -> Option<&Layer> {
        let open_layer = |scope| {
            Some(scope).filter(|scope: &&Self| !scope.cache.is_closed()).map(|scope| scope.planned.as_deref())
        };
        open_layer(self)?.or_else(|| open_layer(self.above()?)?)
    }

    /// Whether `kind` may be in `given`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn may_give(&self, kind: &TypeKey) -> bool {
        self.given_bits & kind_bit(kind) != 0
    }

    /// Takes the parent's context, if it has been given none.
    pub(crate) fn inherit_context(&mut self) {
        self.context = self.context.take().or_else(|| self.parent.as_ref()?.current_context().cloned());
    }

    pub(crate) fn planned(parent: Option<&Container>, context: Option<SharedContext>, layer: Layer) -> Self {
        let mut scope = Self::default();
        if let Some(parent) = parent {
            scope.place_under(parent.clone());
        }
        scope.context = context;
        scope.inherit_context();
        scope.planned_level = scope.level;
        scope.max_depth = layer.rules.max_depth.unwrap_or(DEFAULT_MAX_DEPTH);
        scope.decorated |= !layer.decorated.is_empty();
        *scope.may_suspend.get_mut() |= layer.nodes.iter().any(|node| node.recipe.is_async());
        scope.planned = Some(Box::new(layer));
        scope
    }

    #[inline]
    pub(crate) fn may_suspend(&self) -> bool {
        self.may_suspend.load(Ordering::Relaxed)
    }

    pub(crate) fn set_may_suspend(&self) {
        self.may_suspend.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub(crate) fn above(&self) -> Option<&Arc<Scope>> {
        self.parent.as_ref().map(|parent| &parent.scope)
    }

    /// This container, then its ancestors.
    #[inline]
    pub(crate) fn chain(self: &Arc<Self>) -> impl Iterator<Item = &Arc<Scope>> {
        std::iter::successors(Some(self), |scope| scope.above())
    }

    /// The ancestor at `level`, or this container.
    #[inline]
    pub(crate) fn at(self: &Arc<Self>, level: u32) -> &Arc<Scope> {
        self.chain().find(|scope| scope.level <= level).unwrap_or(self)
    }

    pub(crate) fn planned_layers(self: &Arc<Self>) -> impl Iterator<Item = &Layer> {
        self.chain().filter_map(|scope| scope.planned.as_deref())
    }

    pub(crate) fn rules(&self) -> Option<&Rules> {
        let mut chain = std::iter::successors(Some(self), |scope| scope.above().map(Arc::as_ref));
        chain.find_map(|scope| Some(&scope.planned.as_ref()?.rules))
    }

    /// What this container adds to its parent.
    #[inline]
    pub(crate) fn layer(&self) -> &Layer {
        self.planned.as_deref().unwrap_or_else(|| self.spell_out())
    }

    #[cold]
    fn spell_out(&self) -> &Layer {
        self.spelled_out.get_or_init(|| {
            // Root first, so that a tall stack of children does not recurse.
            let pending = self.above().into_iter().flat_map(Scope::chain);
            let pending =
                pending.take_while(|scope| scope.planned.is_none() && scope.spelled_out.get().is_none());
            for scope in pending.collect::<Vec<_>>().into_iter().rev() {
                scope.layer();
            }
            let placement = Placement { place: None, narrowness: u32::MAX };
            let nodes =
                self.given.iter().map(|given| Node::new(given.to_recipe(), placement.clone())).collect();
            Box::new(arrange(self.above(), Placed { nodes, removals: Vec::new() }))
        })
    }

    #[inline]
    pub(crate) fn node(self: &Arc<Self>, binding: &Binding) -> &Node {
        &self.at(binding.level).layer().nodes[binding.node as usize]
    }

    /// Whether only the order of modules in a scan separates the two.
    pub(crate) fn unordered(self: &Arc<Self>, a: &Binding, b: &Binding) -> bool {
        let place = |binding| self.node(binding).placement.place.as_ref();
        place(a).zip(place(b)).is_some_and(|(a, b)| a.is_unordered_with(b))
    }

    /// The start of every lookup. It fails if it meets a closed container.
    #[inline]
    pub(crate) fn locate(self: &Arc<Self>, kind: &TypeKey, name: Option<&str>) -> Result<Located<'_>> {
        self.locate_open(kind, name).ok_or_else(messages::closed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn locate_open(self: &Arc<Self>, kind: &TypeKey, name: Option<&str>) -> Option<Located<'_>> {
        let mut scope = self;
        while !scope.cache.is_closed() {
            match (scope.locate_here(kind, name), scope.above()) {
                (Located::Nowhere, Some(above)) => scope = above,
                (located, _) => return Some(located),
            }
        }
        None
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn locate_here(self: &Arc<Self>, kind: &TypeKey, name: Option<&str>) -> Located<'_> {
        if let Some(layer) = &self.planned {
            return layer.slate(kind, name).map_or(Located::Nowhere, |slate| Located::Slate(self, slate));
        }
        self.given_for(kind)
            .filter(|_| name.is_none())
            .map_or(Located::Nowhere, |given| Located::Given(self, given))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn given_for(&self, kind: &TypeKey) -> Option<&Given> {
        self.given.iter().rfind(|given| given.supply.kind == *kind)
    }

    #[inline]
    pub(crate) fn ensure_open(&self) -> Result<()> {
        if self.cache.is_closed() { Err(messages::closed()) } else { Ok(()) }
    }

    /// The slate that decides lookups of `kind` under `name`.
    #[inline]
    pub(crate) fn slate(self: &Arc<Self>, kind: &TypeKey, name: Option<&str>) -> Option<&Slate> {
        self.chain().find_map(|scope| scope.locate_here(kind, name).slate())
    }

    /// The slate for each name that `kind` is registered under, by name.
    pub(crate) fn named_slates(self: &Arc<Self>, kind: &TypeKey) -> Vec<&Slate> {
        let mut nearest = BTreeMap::new();
        for slate in self.planned_layers().flat_map(|layer| layer.named_slates(kind)) {
            nearest.entry(&slate.name).or_insert(slate);
        }
        nearest.into_values().collect()
    }

    /// The nearest slate in a planned container. Finding it never makes a layer.
    pub(crate) fn planned_slate(self: &Arc<Self>, kind: &TypeKey, name: Option<&str>) -> Option<&Slate> {
        self.planned_layers().find_map(|layer| layer.slate(kind, name))
    }

    /// Whether a decorator would wrap one of `given`. Its wrapper then needs planning and checking.
    #[inline]
    pub(crate) fn wraps_any(self: &Arc<Self>, given: &[Given]) -> bool {
        let slate = |given: &Given| self.planned_slate(&given.supply.kind, None);
        self.decorated && given.iter().filter_map(slate).any(|slate| !slate.decorators.is_empty())
    }

    /// Whether `kind` is registered, removed or declared an input, under any name.
    pub(crate) fn knows(self: &Arc<Self>, kind: &TypeKey) -> bool {
        self.slate(kind, None).is_some_and(|slate| !slate.listed.is_empty() || slate.input || slate.removed)
            || self.planned_layers().any(|layer| layer.named_slates(kind).next().is_some())
    }
}

impl Parent for Arc<Scope> {
    fn level(&self) -> u32 {
        self.level
    }

    fn nearest_slate(&self, kind: &TypeKey, name: Option<&str>) -> Option<&Slate> {
        self.slate(kind, name)
    }

    fn node_of(&self, binding: &Binding) -> &Node {
        self.node(binding)
    }

    fn layers(&self) -> impl Iterator<Item = (u32, &Layer)> {
        self.chain().filter_map(|scope| Some((scope.level, scope.planned.as_deref()?)))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn kind_bit(kind: &TypeKey) -> u64 {
    1 << (kind.hash() >> 58)
}

impl<'a> Located<'a> {
    #[inline]
    pub(crate) fn slate(self) -> Option<&'a Slate> {
        match self {
            Self::Nowhere => None,
            Self::Given(scope, given) => scope.layer().slate(&given.supply.kind, None),
            Self::Slate(_, slate) => Some(slate),
        }
    }
}
