//! The state behind a container, and how a lookup finds its slate.

use std::collections::BTreeMap;
use std::panic::Location;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::cache::Cache;
use super::hooks::Generation;
use crate::base::{Object, Result, SharedContext, Supply, TypeKey};
use crate::messages;
use crate::model::{Item, Recipe};
use crate::plan::{Binding, Layer, Node, Parent, Placed, Placement, Rules, Slate, Spawner, arrange};

const DEFAULT_MAX_DEPTH: usize = 256;

/// Registrations, and the objects built from them.
///
/// A container never changes once it is built. Clones are handles to the same one, and dropping
/// the last of them closes it with [`Outcome::Dropped`](crate::Outcome::Dropped).
///
/// ```
/// use container::{Container, Injectable};
/// use std::sync::Arc;
///
/// struct User(&'static str);
///
/// #[derive(Injectable)]
/// #[injectable(scoped)]
/// struct Cart(Arc<User>);
///
/// let app = Container::builder().input::<User>().register::<Cart>().build()?;
/// let request = app.child().instance(User("Ann")).build()?;
/// assert_eq!(request.get::<Cart>()?.0.0, "Ann");
/// # Ok::<(), container::Error>(())
/// ```
#[derive(Clone)]
pub struct Container {
    pub(crate) scope: Arc<Scope>,
    /// Set by `with_context`. Otherwise the scope's own context counts. It is behind a pointer so
    /// that a handle fits in two registers.
    pub(crate) context: Option<Arc<SharedContext>>,
}

impl Container {
    #[inline]
    pub(crate) fn current_context(&self) -> Option<&SharedContext> {
        self.context.as_deref().or(self.scope.context.as_ref())
    }
}

/// One container. Its handles differ only in their context.
pub(crate) struct Scope {
    /// Dropped first, so that objects go before what they were built from.
    pub(crate) cache: Cache,
    /// `None` for a child that adds only instances and a context, which needs no layer.
    pub(crate) own_layer: Option<Box<Layer>>,
    /// The instances of a child that has no layer.
    pub(crate) given: SmallVec<[Given; 3]>,
    /// The bits of the kinds that are given here, or to an ancestor below the nearest layer.
    pub(super) given_kinds: u64,
    /// What few containers need, which is made on first use.
    rare: OnceLock<Box<Rare>>,
    pub(crate) context: Option<SharedContext>,
    pub(crate) parent: Option<Container>,
    /// The number of ancestors.
    pub(crate) level: u32,
    /// The level of the nearest container that has a layer.
    pub(crate) layer_level: u32,
    pub(crate) max_depth: usize,
    /// Some kind, here or in an ancestor, has a decorator.
    has_decorators: bool,
    /// Some registration, here or in an ancestor, has a close hook.
    pub(super) has_hooks: bool,
}

#[derive(Default)]
struct Rare {
    /// `given` as a layer, for a list or a description.
    lazy_layer: OnceLock<Layer>,
    /// For a root.
    generation: OnceLock<Generation>,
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

/// The nearest thing that knows of a kind.
#[derive(Clone, Copy)]
pub(crate) enum Located<'a> {
    Nowhere,
    Given(&'a Scope, &'a Given),
    Slate(&'a Slate),
}

impl<'a> Located<'a> {
    #[inline]
    pub(crate) fn slate(self) -> Option<&'a Slate> {
        match self {
            Self::Nowhere => None,
            Self::Given(scope, given) => scope.layer().slate(&given.supply.kind, None),
            Self::Slate(slate) => Some(slate),
        }
    }
}

impl Default for Scope {
    /// `Arc::default` writes this straight into its allocation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn default() -> Self {
        Self {
            cache: const { Cache::new() },
            own_layer: None,
            given: SmallVec::new_const(),
            given_kinds: 0,
            rare: OnceLock::new(),
            context: None,
            parent: None,
            level: 0,
            layer_level: 0,
            max_depth: DEFAULT_MAX_DEPTH,
            has_decorators: false,
            has_hooks: false,
        }
    }
}

/// Making a scope.
impl Scope {
    #[inline]
    pub(crate) fn new_child(parent: Container) -> Arc<Self> {
        let mut child = Arc::<Self>::default();
        if let Some(child) = Arc::get_mut(&mut child) {
            child.place_under(parent);
        }
        child
    }

    /// Makes this a child of `parent`, so far one without a layer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn place_under(&mut self, parent: Container) {
        let above = &*parent.scope;
        self.level = above.level + 1;
        self.layer_level = above.layer_level;
        self.max_depth = above.max_depth;
        self.given_kinds = above.given_kinds;
        (self.has_decorators, self.has_hooks) = (above.has_decorators, above.has_hooks);
        self.parent = Some(parent);
    }

    #[inline]
    pub(crate) fn give(&mut self, given: Given) {
        self.given_kinds |= given.supply.kind.bit();
        self.given.push(given);
    }

    /// Takes the parent's context, if it has been given none.
    pub(crate) fn inherit_context(&mut self) {
        self.context = self.context.take().or_else(|| self.parent.as_ref()?.current_context().cloned());
    }

    pub(crate) fn with_layer(
        parent: Option<&Container>,
        context: Option<SharedContext>,
        mut layer: Layer,
    ) -> Self {
        let mut scope = Self::default();
        if let Some(parent) = parent {
            scope.place_under(parent.clone());
            #[cfg(feature = "config")]
            if !layer.rules.settings.is(parent.scope.settings()) {
                layer.kinds |= crate::base::key_of::<crate::settings::Settings>().bit();
            }
        }
        scope.context = context;
        scope.inherit_context();
        (scope.layer_level, scope.given_kinds) = (scope.level, 0);
        scope.max_depth = layer.rules.max_depth.unwrap_or(DEFAULT_MAX_DEPTH);
        scope.has_decorators |= !layer.decorated.is_empty();
        for node in layer.nodes.iter().filter(|node| node.is_listed || node.recipe.decorates) {
            scope.has_hooks |= node.recipe.has_hooks();
            *layer.async_left.get_mut() += u32::from(node.recipe.is_async());
        }
        scope.own_layer = Some(Box::new(layer));
        scope
    }

    /// Whether a decorator would wrap one of `given`. Its wrapper then needs a layer, and checking.
    #[inline]
    pub(crate) fn wraps_any(&self, given: &[Given]) -> bool {
        let slate = |given: &Given| self.layered_slate(&given.supply.kind, None);
        self.has_decorators && given.iter().filter_map(slate).any(|slate| !slate.decorators.is_empty())
    }

    /// Notes that a type which is built without being registered may be async.
    pub(crate) fn set_may_suspend(&self) {
        self.layer().async_left.fetch_or(1 << 31, Ordering::Relaxed);
    }

    /// Makes this the generation after `previous`.
    pub(super) fn follow(&self, previous: &Self) {
        if self.level == 0 && self.rare().generation.set(previous.generation().next()).is_ok() {
            self.cache.lock().rare().awaits_background = true;
        }
    }

    fn rare(&self) -> &Rare {
        self.rare.get_or_init(Box::default)
    }
}

/// The ancestors, and what they hold.
impl Scope {
    #[inline]
    pub(crate) fn above(&self) -> Option<&Arc<Scope>> {
        self.parent.as_ref().map(|parent| &parent.scope)
    }

    /// This container, then its ancestors.
    #[inline]
    pub(crate) fn chain(self: &Arc<Self>) -> impl Iterator<Item = &Arc<Scope>> {
        std::iter::successors(Some(self), |scope| scope.above())
    }

    /// As `chain`, for a scope that may be being dropped.
    #[inline]
    pub(super) fn ancestry(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.above().map(Arc::as_ref))
    }

    /// The ancestor at `level`, or this container.
    #[inline]
    pub(crate) fn at(self: &Arc<Self>, level: u32) -> &Arc<Scope> {
        self.chain().find(|scope| scope.level <= level).unwrap_or(self)
    }

    pub(super) fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    pub(crate) fn own_layers(&self) -> impl Iterator<Item = &Layer> {
        self.ancestry().filter_map(|scope| scope.own_layer.as_deref())
    }

    /// The layer of the nearest container that has one.
    #[inline(never)]
    pub(super) fn nearest_layer(&self) -> &Layer {
        self.own_layers().next().unwrap_or_else(|| self.lazy_layer())
    }

    /// As `nearest_layer`, unless that container or one below it is closed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn nearest_open_layer(&self) -> Option<&Layer> {
        let mut scope = self;
        while !scope.cache.is_closed() {
            match &scope.own_layer {
                Some(layer) => return Some(layer),
                None => scope = scope.above()?,
            }
        }
        None
    }

    /// The bits of the kinds that the containers below `level` may override.
    #[inline(never)]
    pub(super) fn overridden_since(&self, level: u32) -> u64 {
        let below = self.ancestry().take_while(|scope| scope.level > level);
        below.fold(0, |kinds, scope| {
            kinds | scope.own_layer.as_ref().map_or(scope.given_kinds, |layer| layer.kinds)
        })
    }

    /// Whether an instance that was given below the nearest layer takes the place of a registration.
    pub(super) fn overrides_a_supplier(&self) -> bool {
        let mut given =
            self.ancestry().take_while(|scope| scope.own_layer.is_none()).flat_map(|scope| &scope.given);
        given.any(|given| {
            self.layered_slate(&given.supply.kind, None).is_some_and(|slate| !slate.listed.is_empty())
        })
    }

    pub(crate) fn rules(&self) -> Option<&Rules> {
        self.own_layers().next().map(|layer| &layer.rules)
    }

    /// This container's settings, laid over its ancestors'.
    #[cfg(feature = "config")]
    pub(crate) fn settings(&self) -> &crate::settings::Settings {
        &self.nearest_layer().rules.settings
    }

    /// The executor for hooks that no one awaits.
    pub(super) fn spawner(&self) -> Option<Spawner> {
        let own = self.rules()?.spawner.clone();
        #[cfg(feature = "host")]
        let own = own.or_else(|| Some(Arc::clone(&self.started_hosting()?.executor.get()?.spawner)));
        own
    }

    /// What the root shares with its host, if one has been started. It allocates nothing.
    #[cfg(feature = "host")]
    pub(super) fn started_hosting(&self) -> Option<&Arc<super::hooks::Hosting>> {
        let generation = self.ancestry().last()?.rare.get()?.generation.get()?;
        generation.hosting.get().filter(|hosting| hosting.executor.get().is_some())
    }

    /// The root's place among its generations.
    pub(crate) fn generation(&self) -> &Generation {
        self.ancestry().last().unwrap_or(self).rare().generation.get_or_init(Generation::default)
    }

    /// Called once, when the container first holds a built singleton.
    pub(super) fn note_holds_singletons(self: &Arc<Self>) {
        #[cfg(feature = "host")]
        self.hosting().add_holder(Arc::downgrade(self) as _);
    }

    /// Whether some lookup may have to await: something async is registered, and is not a built singleton.
    #[cfg(feature = "async")]
    #[inline]
    pub(super) fn may_suspend(&self) -> bool {
        self.own_layers().any(|layer| layer.async_left.load(Ordering::Acquire) != 0)
    }

    #[inline]
    pub(crate) fn ensure_open(&self) -> Result<()> {
        if self.cache.is_closed() { Err(messages::closed()) } else { Ok(()) }
    }

    /// Fails if this container is closed, or an ancestor up to the one at `level`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn ensure_open_up_to(&self, level: u32) -> Result<()> {
        let mut scope = self;
        while !scope.cache.is_closed() {
            match scope.above() {
                Some(above) if scope.level > level => scope = above,
                _ => return Ok(()),
            }
        }
        Err(messages::closed())
    }
}

/// The registrations, as this container sees them.
impl Scope {
    /// What this container adds to its parent.
    #[inline]
    pub(crate) fn layer(&self) -> &Layer {
        self.own_layer.as_deref().unwrap_or_else(|| self.lazy_layer())
    }

    #[cold]
    fn lazy_layer(&self) -> &Layer {
        self.rare().lazy_layer.get_or_init(|| {
            // Root first, so that a tall stack of children does not recurse.
            let lacks_layer =
                |scope: &&Self| scope.own_layer.is_none() && scope.rare().lazy_layer.get().is_none();
            for scope in self.ancestry().skip(1).take_while(lacks_layer).collect::<Vec<_>>().into_iter().rev()
            {
                scope.layer();
            }
            let placement = Placement { place: None, narrowness: u32::MAX };
            let nodes =
                self.given.iter().map(|given| Node::new(given.to_recipe(), placement.clone())).collect();
            arrange(self.above(), Placed { nodes, removals: Vec::new() })
        })
    }

    #[inline]
    pub(crate) fn node(&self, binding: &Binding) -> &Node {
        let holder = self.ancestry().find(|scope| scope.level <= binding.level).unwrap_or(self);
        &holder.layer().nodes[binding.node as usize]
    }

    /// Whether only the order of modules in a scan separates the two.
    pub(crate) fn unordered(&self, a: &Binding, b: &Binding) -> bool {
        let place = |binding| self.node(binding).placement.place.as_ref();
        place(a).zip(place(b)).is_some_and(|(a, b)| a.is_unordered_with(b))
    }

    /// Searches for what decides lookups of `kind` under `name`. It fails if it meets a closed container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn locate(&self, kind: &TypeKey, name: Option<&str>) -> Result<Located<'_>> {
        let mut scope = self;
        while !scope.cache.is_closed() {
            match (scope.locate_here(kind, name), scope.above()) {
                (Located::Nowhere, Some(above)) => scope = above,
                (located, _) => return Ok(located),
            }
        }
        Err(messages::closed())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn locate_here(&self, kind: &TypeKey, name: Option<&str>) -> Located<'_> {
        match &self.own_layer {
            Some(layer) => layer.slate(kind, name).map_or(Located::Nowhere, Located::Slate),
            None if name.is_some() => Located::Nowhere,
            None => self.given_for(kind).map_or(Located::Nowhere, |given| Located::Given(self, given)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn given_for(&self, kind: &TypeKey) -> Option<&Given> {
        self.given.iter().rfind(|given| given.supply.kind == *kind)
    }

    /// What the containers below `level` have for `kind`, which overrides what the one at `level` has.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn override_since(&self, level: u32, kind: &TypeKey, name: Option<&str>) -> Located<'_> {
        let mut scope = self;
        while scope.level > level {
            match (scope.locate_here(kind, name), scope.above()) {
                (Located::Nowhere, Some(above)) => scope = above,
                (located, _) => return located,
            }
        }
        Located::Nowhere
    }

    /// The slate that decides lookups of `kind` under `name`.
    #[inline]
    pub(crate) fn slate(&self, kind: &TypeKey, name: Option<&str>) -> Option<&Slate> {
        self.ancestry().find_map(|scope| scope.locate_here(kind, name).slate())
    }

    /// The slate for each name that `kind` is registered under, by name.
    pub(crate) fn named_slates(&self, kind: &TypeKey) -> Vec<&Slate> {
        let mut nearest = BTreeMap::new();
        for slate in self.own_layers().flat_map(|layer| layer.named_slates(kind)) {
            nearest.entry(&slate.name).or_insert(slate);
        }
        nearest.into_values().collect()
    }

    /// The nearest slate in a container that has a layer. Finding it never makes a layer.
    pub(crate) fn layered_slate(&self, kind: &TypeKey, name: Option<&str>) -> Option<&Slate> {
        self.own_layers().find_map(|layer| layer.slate(kind, name))
    }

    /// Whether `kind` is registered, removed or declared an input, under any name.
    pub(crate) fn knows(&self, kind: &TypeKey) -> bool {
        self.slate(kind, None).is_some_and(|slate| !slate.listed.is_empty() || slate.input || slate.removed)
            || self.own_layers().any(|layer| layer.named_slates(kind).next().is_some())
    }

    /// Whether `item` is built for a field that needs it, without being registered.
    pub(crate) fn builds_implicitly(&self, item: &Item) -> bool {
        item.why_not_implicit().is_none() && !self.knows(&item.key)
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
        self.own_layers().map(|layer| (layer.level, layer))
    }
}
