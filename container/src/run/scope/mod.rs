//! The state behind a container.

mod locate;

use std::mem::ManuallyDrop;
use std::panic::Location;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

pub(crate) use self::locate::Located;
use super::cache::Cache;
use super::hooks::Generation;
use crate::base::{Object, Result, SharedContext, Supply};
use crate::messages;
use crate::model::Recipe;
use crate::plan::{Layer, Rules, Spawner};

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
    pub(crate) instances: SmallVec<[ChildInstance; 3]>,
    /// The bits of the kinds that are given here, or to an ancestor below the nearest layer.
    pub(super) instance_kinds: u64,
    /// State that few containers need, made on first use. `drop_rare` empties it, which spares the
    /// other containers a call.
    rare: ManuallyDrop<OnceLock<Box<Rare>>>,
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
    pub(super) registers_hooks: bool,
}

#[derive(Default)]
struct Rare {
    /// `instances` as a layer, for a list or a description.
    lazy_layer: OnceLock<Layer>,
    /// Set on a root only.
    generation: OnceLock<Generation>,
}

/// An unnamed, unconditional instance that no decorator wraps.
pub(crate) struct ChildInstance {
    pub(crate) supply: &'static Supply,
    pub(crate) object: Object,
    pub(crate) location: &'static Location<'static>,
}

impl ChildInstance {
    pub(crate) fn to_recipe(&self) -> Recipe {
        Recipe::instance(self.supply, self.object.clone(), self.location.into())
    }
}

impl Default for Scope {
    /// `Arc::default` writes this straight into its allocation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn default() -> Self {
        Self {
            cache: Cache::new(),
            own_layer: None,
            instances: SmallVec::new(),
            instance_kinds: 0,
            rare: ManuallyDrop::new(OnceLock::new()),
            context: None,
            parent: None,
            level: 0,
            layer_level: 0,
            max_depth: DEFAULT_MAX_DEPTH,
            has_decorators: false,
            registers_hooks: false,
        }
    }
}

/// Making a scope.
impl Scope {
    /// A child of `parent`, so far without a layer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new_child(parent: Container) -> Arc<Self> {
        let mut child = Arc::<Self>::default();
        if let Some(child) = Arc::get_mut(&mut child) {
            let above = &*parent.scope;
            child.level = above.level + 1;
            child.layer_level = above.layer_level;
            child.max_depth = above.max_depth;
            child.instance_kinds = above.instance_kinds;
            (child.has_decorators, child.registers_hooks) = (above.has_decorators, above.registers_hooks);
            child.parent = Some(parent);
        }
        child
    }

    #[inline]
    pub(crate) fn add_instance(&mut self, instance: ChildInstance) {
        self.instance_kinds |= instance.supply.kind.bit();
        self.instances.push(instance);
    }

    /// Takes the parent's context, if it has been given none.
    pub(crate) fn inherit_context(&mut self) {
        self.context = self.context.take().or_else(|| self.parent.as_ref()?.current_context().cloned());
    }

    /// Gives this scope its layer, which has taken over any instances that it was given.
    pub(crate) fn set_layer(&mut self, context: Option<SharedContext>, mut layer: Box<Layer>) {
        #[cfg(feature = "config")]
        if self.above().is_some_and(|above| !layer.rules.settings.is(above.settings())) {
            layer.kinds |= crate::base::key_of::<crate::settings::Settings>().bit();
        }
        self.context = context;
        self.inherit_context();
        (self.layer_level, self.instance_kinds) = (self.level, 0);
        self.max_depth = layer.rules.max_depth.unwrap_or(DEFAULT_MAX_DEPTH);
        self.has_decorators |= !layer.decorated.is_empty();
        for node in layer.nodes.iter().filter(|node| node.is_candidate || node.recipe.decorates) {
            self.registers_hooks |= node.recipe.has_hooks();
            *layer.async_to_build.get_mut() += u32::from(node.recipe.is_async());
        }
        layer.registers_async = *layer.async_to_build.get_mut() > 0;
        self.own_layer = Some(layer);
    }

    /// Whether a decorator would wrap one of `instances`. Its wrapper then needs a layer, and checking.
    #[inline]
    pub(crate) fn wraps_any(&self, instances: &[ChildInstance]) -> bool {
        let slate = |instance: &ChildInstance| self.layered_slate(&instance.supply.kind, None);
        self.has_decorators && instances.iter().filter_map(slate).any(|slate| !slate.decorators.is_empty())
    }

    /// Notes that a type which is built without being registered may be async.
    pub(crate) fn note_hidden_async(&self) {
        /// Counts as more async registrations than building could ever take away.
        const NEVER_BUILT: u32 = 1 << 31;
        self.layer().async_to_build.fetch_or(NEVER_BUILT, Ordering::Relaxed);
    }

    /// Makes this the generation after `previous`.
    pub(super) fn set_previous_generation(&self, previous: &Self) {
        if self.level == 0 && self.rare().generation.set(previous.generation().next()).is_ok() {
            self.cache.lock().rare().awaits_background = true;
        }
    }

    /// Called when the scope is dropped.
    #[inline]
    pub(super) fn drop_rare(&mut self) {
        drop(self.rare.take());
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
        while scope.own_layer.is_none() && !scope.cache.is_closed() {
            scope = scope.above()?;
        }
        scope.own_layer.as_deref().filter(|_| !scope.cache.is_closed())
    }

    /// The bits of the kinds that this container, or an ancestor that is nearer than `level`, may override.
    #[inline(never)]
    pub(super) fn overridden_since(&self, level: u32) -> u64 {
        let below = self.ancestry().take_while(|scope| scope.level > level);
        below.fold(0, |kinds, scope| {
            kinds | scope.own_layer.as_ref().map_or(scope.instance_kinds, |layer| layer.kinds)
        })
    }

    /// Whether an instance that was given below the nearest layer takes the place of a registration.
    pub(super) fn overrides_a_candidate(&self) -> bool {
        let mut instances =
            self.ancestry().take_while(|scope| scope.own_layer.is_none()).flat_map(|scope| &scope.instances);
        instances.any(|instance| {
            self.layered_slate(&instance.supply.kind, None).is_some_and(|slate| !slate.candidates.is_empty())
        })
    }

    /// How many singletons this container and its ancestors have built.
    pub(super) fn singletons_built(&self) -> u32 {
        self.own_layers().map(|layer| layer.singletons_built.load(Ordering::Relaxed)).sum()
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
        self.hosting().add_singleton_scope(Arc::downgrade(self) as _);
    }

    /// Whether some lookup may have to await: something async is registered, and is not a built singleton.
    #[cfg(feature = "async")]
    #[inline]
    pub(super) fn has_async(&self) -> bool {
        self.own_layers().any(|layer| layer.async_to_build.load(Ordering::Acquire) != 0)
    }

    /// As `has_async`, for a lookup with `props`. Those build even a singleton afresh.
    #[cfg(feature = "async")]
    pub(super) fn has_async_with(&self, props: &super::Props) -> bool {
        self.has_async() || !props.is_empty() && self.own_layers().any(|layer| layer.registers_async)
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
