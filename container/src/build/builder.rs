//! The calls that describe a container.

use std::fmt;
use std::panic::Location;
use std::sync::Arc;

use super::draft::{Draft, Step};
use super::{Registration, Scan};
use crate::base::{IntoContext, Label, Lint, Object, Result, SharedContext, Site, Subject, Supply, TypeKey};
use crate::model::{Annotated, Field, Make, Recipe, Source};
use crate::plan::{LintLevel, Rules};
use crate::run::{ChildInstance, Scope};
use crate::{Container, Dependency, messages};

/// A child searches this many instances one by one. With more, it plans a table.
const MOST_INSTANCES: usize = 16;

/// Describes a container. Calls count in their order: where nothing else decides, the later wins.
///
/// ```
/// use container::{Container, Injectable};
/// use std::sync::Arc;
///
/// struct DatabaseUrl(&'static str);
///
/// #[derive(Injectable)]
/// #[injectable(singleton)]
/// struct Database(Arc<DatabaseUrl>);
///
/// let wiring = || Container::builder().register::<Database>();
/// assert!(wiring().build().is_err()); // Nothing supplies the URL.
///
/// let app = wiring().instance(DatabaseUrl("sqlite::memory:")).build()?;
/// assert_eq!(app.get::<Database>()?.0.0, "sqlite::memory:");
/// # Ok::<(), container::Error>(())
/// ```
#[must_use = "a builder does nothing until `build` is called"]
pub struct Builder {
    /// Holds the parent, the context and, for as long as there is no draft, the instances. It is
    /// filled where it will stay, since copying it would cost a child more than all else.
    scope: Arc<Scope>,
    /// Most children never need one.
    draft: Option<Box<Draft>>,
}

impl Builder {
    pub(crate) fn root() -> Self {
        Self { scope: Arc::default(), draft: None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn under(parent: Container) -> Self {
        Self { scope: Scope::new_child(parent), draft: None }
    }

    /// A builder for the generation after `previous`.
    pub(crate) fn succeeding(previous: &Container) -> Self {
        let mut builder = previous.parent().map_or_else(Self::root, Self::under);
        builder.draft().previous = Some(previous.clone());
        builder
    }

    /// Registers the annotated items under a path: a module with its submodules, or one item.
    ///
    /// An item that several scans cover counts once, at the narrowest of them. A path that matches
    /// nothing fails `build`.
    #[track_caller]
    pub fn scan(self, scan: impl Into<Scan>) -> Self {
        self.step(Step::Scan(Box::new(scan.into()), Site::caller()))
    }

    /// Registers every annotated item in the program.
    #[track_caller]
    pub fn scan_all(self) -> Self {
        self.scan(Scan::all())
    }

    /// Registers `T` as it is annotated. If it is registered already, it moves to the end.
    pub fn register<T: Annotated>(self) -> Self {
        self.step(Step::Add(Box::new(Recipe::of(T::__ITEM))))
    }

    /// Supplies `value` as its own type. Pass the value itself: an `Arc` of it is another type,
    /// for which there is [`instance_as`](Self::instance_as).
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    pub fn instance<T: Send + Sync + 'static>(self, value: T) -> Self {
        self.give(const { &Supply::sized::<T>() }, Arc::new(value))
    }

    /// Supplies `value` as a `K`, which may be a trait object.
    #[inline]
    #[track_caller]
    pub fn instance_as<K: ?Sized + Send + Sync + 'static>(self, value: Arc<K>) -> Self {
        self.give(const { &Supply::wrapped::<K>() }, Arc::new(value))
    }

    /// Adds a registration that was put together by hand.
    #[expect(clippy::should_implement_trait, reason = "it adds to a list; it is not arithmetic")]
    pub fn add<K: ?Sized + Send + Sync + 'static>(self, registration: Registration<K>) -> Self {
        self.step(registration.into_step())
    }

    /// Sets the context. A child that is given none has its parent's.
    #[inline]
    pub fn context(mut self, context: impl IntoContext) -> Self {
        self.edit(|scope| scope.context = Some(context.erase()));
        self
    }

    /// Says that children will supply `K`, so that `build` does not miss it here.
    #[track_caller]
    pub fn input<K: ?Sized + Send + Sync + 'static>(self) -> Self {
        let label = Label { subject: Subject::Type(TypeKey::of::<K>()), site: Site::caller() };
        let supplies = std::slice::from_ref(const { &Supply::wrapped::<K>() });
        self.step(Step::Add(Box::new(Recipe::new(label, Source::Item(Make::Input), supplies, &[]))))
    }

    /// Makes `build` fail unless `K` can be supplied. It is for kinds that only code asks for.
    #[track_caller]
    pub fn require<K: ?Sized + Send + Sync + 'static>(self) -> Self {
        let label = Label { subject: Subject::Function("Builder::require"), site: Site::caller() };
        let fields = const { &[Field { declare: Arc::<K>::declare, ..Field::PLAIN }] };
        self.step(Step::Add(Box::new(Recipe::new(label, Source::Item(Make::Nothing), &[], fields))))
    }

    /// Gives the settings that `param` and `expr` read. They lie over those of an earlier call, and
    /// over a parent's: tables merge, and any other value replaces. After
    /// [`rebuild`](Container::rebuild), they take the place of the old container's own.
    #[cfg(feature = "config")]
    pub fn config(mut self, config: config::Config) -> Self {
        let settings = &mut self.rules().settings;
        *settings = crate::settings::Settings::new(config).over(settings);
        self
    }

    /// Passes the builder through an add-on's entry point.
    pub fn setup(self, setup: impl FnOnce(Builder) -> Builder) -> Self {
        setup(self)
    }

    /// Hides the earlier unnamed suppliers of `K`, in any context, a parent's too.
    ///
    /// If `K` is an implementation's own type, the implementation is hidden under all its kinds.
    /// If it is a decorator, that no longer wraps.
    #[track_caller]
    pub fn remove<K: ?Sized + 'static>(self) -> Self {
        self.step(Step::Remove(TypeKey::of::<K>(), None, Site::caller()))
    }

    /// As [`remove`](Self::remove), for the suppliers called `name`.
    #[track_caller]
    pub fn remove_named<K: ?Sized + 'static>(self, name: impl AsRef<str>) -> Self {
        self.step(Step::Remove(TypeKey::of::<K>(), Some(name.as_ref().into()), Site::caller()))
    }

    /// Makes four sorts of [warning](Container::warnings) errors, here and in children, whatever is
    /// allowed: [`Lint::HiddenRegistration`], [`Lint::WrappedInstance`], [`Lint::FixedContext`] and
    /// [`Lint::IdleFilter`]. That set never grows; [`deny`](Self::deny) covers the rest.
    pub fn strict(mut self) -> Self {
        self.rules().strict = true;
        self
    }

    /// Makes the warnings of `lint` fail `build`, here and in children. Of two calls of `deny` or
    /// [`allow`](Self::allow) that cover a lint, the later wins.
    ///
    /// [`Lint::All`] covers the lints of later releases too, so it belongs in a test.
    pub fn deny(mut self, lint: Lint) -> Self {
        self.rules().lints.set(lint, LintLevel::Deny);
        self
    }

    /// Silences the warnings of `lint`, here and in children. It does not lift [`strict`](Self::strict).
    pub fn allow(mut self, lint: Lint) -> Self {
        self.rules().lints.set(lint, LintLevel::Allow);
        self
    }

    /// Sets how deep dependencies, and containers, may nest, here and in children.
    ///
    /// The default of 256 fits a 2 MiB stack in a debug build. A higher limit needs a larger stack.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.rules().max_depth = Some(depth);
        self
    }

    /// Gives this container and its children an executor for the async hooks that no one awaits,
    /// as when a container is dropped without being closed.
    #[cfg(feature = "async")]
    pub fn spawner(mut self, spawn: impl Fn(crate::BoxFuture<'static, ()>) + Send + Sync + 'static) -> Self {
        self.rules().spawner = Some(Arc::new(spawn));
        self
    }

    /// Checks the wiring and makes the container. No constructor runs.
    ///
    /// # Errors
    /// Every problem at once, as [`Error::problems`](crate::Error::problems): failed scans, missing
    /// and ambiguous dependencies, cycles, and singletons that need request state.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn build(self) -> Result<Container> {
        self.finish(true)
    }

    /// Makes the container without checking the wiring, whose errors then wait for the lookup.
    ///
    /// # Errors
    /// If a scan fails, or a registration's options conflict.
    #[inline]
    pub fn build_unchecked(self) -> Result<Container> {
        self.finish(false)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(mut self, checked: bool) -> Result<Container> {
        let scope = &*self.scope;
        let Some(parent) = scope
            .parent
            .as_ref()
            .filter(|parent| self.draft.is_none() && !parent.scope.wraps_any(&scope.instances))
        else {
            return self.plan(checked);
        };
        parent.scope.ensure_open()?;
        if scope.level as usize > scope.max_depth {
            return Err(messages::too_many_children(scope.max_depth));
        }
        if scope.context.is_none() && parent.current_context().is_some() {
            self.edit(Scope::inherit_context);
        }
        // There is no draft, so this spares a call that would drop nothing.
        std::mem::forget(self.draft);
        Ok(Container { scope: self.scope, context: None })
    }

    #[inline(never)]
    fn plan(mut self, checked: bool) -> Result<Container> {
        let (draft, context) = self.take_draft();
        draft.build(self.scope, context, checked)
    }

    /// Changes the scope. That always succeeds, since no one else has it before `build`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn edit<T>(&mut self, change: impl FnOnce(&mut Scope) -> T) -> Option<T> {
        Arc::get_mut(&mut self.scope).map(change)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    fn give(mut self, supply: &'static Supply, object: Object) -> Self {
        self.give_from(supply, object, Location::caller());
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn give_from(&mut self, supply: &'static Supply, object: Object, location: &'static Location<'static>) {
        if self.draft.is_none() && self.scope.instances.len() < MOST_INSTANCES {
            self.edit(move |scope| scope.add_instance(ChildInstance { supply, object, location }));
        } else {
            self.draft_instance(&ChildInstance { supply, object, location });
        }
    }

    #[cold]
    fn draft_instance(&mut self, given: &ChildInstance) {
        self.draft().steps.push(Step::Add(Box::new(given.to_recipe())));
    }

    pub(crate) fn step(mut self, step: Step) -> Self {
        self.draft().steps.push(step);
        self
    }

    /// Starts from what `other` adds to its own parent: registrations, options and context.
    #[cfg(any(feature = "tower", feature = "actix-web"))]
    pub(crate) fn with_additions_of(mut self, other: &Container) -> Self {
        let inherited = other.scope.parent.as_ref().and_then(Container::current_context);
        if SharedContext::identity(other.current_context()) != SharedContext::identity(inherited) {
            self.edit(|scope| scope.context = other.current_context().cloned());
        }
        if other.scope.own_layer.is_some() {
            self.draft().model = Some(other.clone());
        }
        for given in &other.scope.instances {
            self.give_from(given.supply, given.object.clone(), given.location);
        }
        self
    }

    /// The options that this builder sets.
    pub(crate) fn rules(&mut self) -> &mut Rules {
        &mut self.draft().rules
    }

    pub(super) fn draft(&mut self) -> &mut Draft {
        let given =
            self.draft.is_none().then(|| self.edit(|scope| std::mem::take(&mut scope.instances))).flatten();
        let draft = self.draft.get_or_insert_default();
        draft.steps.extend(given.iter().flatten().map(|given| Step::Add(Box::new(given.to_recipe()))));
        draft
    }

    /// What the builder has been told, and its context.
    pub(super) fn take_draft(&mut self) -> (Draft, Option<SharedContext>) {
        (std::mem::take(self.draft()), self.edit(|scope| scope.context.take()).flatten())
    }
}

impl Default for Builder {
    /// The same as [`Container::builder`].
    fn default() -> Self {
        Self::root()
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps = self.draft.as_ref().map_or(self.scope.instances.len(), |draft| draft.steps.len());
        f.debug_struct("Builder")
            .field("parent", &self.scope.parent)
            .field("steps", &steps)
            .finish_non_exhaustive()
    }
}
