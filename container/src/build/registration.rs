//! Registrations that are put together by hand.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::draft::Step;
use crate::base::{
    BoxError, Context, Error, Label, Lint, Object, Result, Site, Subject, Supply, TypeKey, key_of,
};
use crate::inject::Arguments;
use crate::model::{Annotated, BoundProps, Field, Lifetime, Outcome, Recipe, Source, Supplies};
use crate::{Frame, InjectFn, Props, Resolver, Startup, messages};

/// One way to supply a `K`, for [`Builder::add`](crate::Builder::add). Its methods say what the
/// options of `#[injectable(..)]` say.
///
/// ```
/// use container::{Container, Registration};
/// use std::sync::Arc;
///
/// struct Url(&'static str);
/// struct Pool(&'static str);
/// trait Database: Send + Sync {}
/// impl Database for Pool {}
///
/// let pool = Registration::from_fn(|url: Arc<Url>| Arc::new(Pool(url.0)));
/// let app = Container::builder()
///     .instance(Url("sqlite::memory:"))
///     .add(pool.kind::<dyn Database>(|it| it).singleton())
///     .build()?;
/// assert_eq!(app.get::<Pool>()?.0, "sqlite::memory:");
/// # Ok::<(), container::Error>(())
/// ```
#[must_use = "a registration does nothing until it is passed to `Builder::add`"]
pub struct Registration<K: ?Sized> {
    pub(super) recipe: Recipe,
    /// `init` was called on what is never built.
    has_idle_init: bool,
    /// Why the bound props do not fit the fields.
    unfit_props: Option<Error>,
    product: PhantomData<fn() -> Arc<K>>,
}

impl<K: ?Sized + Send + Sync + 'static> Registration<K> {
    /// Starts from the annotation of `T`. It takes the place of an earlier registration of `T`
    /// with the same name and context.
    pub fn of<T: Annotated<Product = K>>() -> Self {
        let mut recipe = Recipe::of(T::__ITEM);
        recipe.id = Recipe::fresh_id();
        Self::new(recipe)
    }

    /// Supplies a ready object.
    #[track_caller]
    pub fn instance(value: Arc<K>) -> Self {
        Self::new(Recipe::instance(const { &Supply::wrapped::<K>() }, Arc::new(value), Site::caller()))
    }

    /// Builds with a function whose parameters are injected, and checked by `build`.
    #[track_caller]
    pub fn from_fn<F, Args: Arguments>(function: F) -> Self
    where
        F: InjectFn<Args, Output = Arc<K>> + Send + Sync + 'static,
    {
        Self::closure(Args::FIELDS, move |frame| Ok(function.apply(Args::resolve(frame)?)))
    }

    /// As [`from_fn`](Self::from_fn), for a function that can fail.
    #[track_caller]
    pub fn try_from_fn<F, Args: Arguments, E: Into<BoxError>>(function: F) -> Self
    where
        F: InjectFn<Args, Output = Result<Arc<K>, E>> + Send + Sync + 'static,
    {
        Self::closure(Args::FIELDS, move |frame| function.apply(Args::resolve(frame)?).map_err(Error::other))
    }

    /// Builds with a function that looks things up by hand. `build` cannot check those lookups.
    #[track_caller]
    pub fn factory(function: impl Fn(&Resolver) -> Result<Arc<K>, BoxError> + Send + Sync + 'static) -> Self {
        Self::closure(&[], move |frame| function(&frame.lend(&Field::PLAIN)).map_err(Error::other))
            .looks_up_by_hand()
    }

    /// Also supplies `Kind`, with the same object. `convert` is `|it| it`, which only the caller's
    /// code can coerce.
    pub fn kind<Kind: ?Sized + Send + Sync + 'static>(mut self, convert: fn(Arc<K>) -> Arc<Kind>) -> Self {
        let supply = self.recipe.supplies.first().map(|product| Supply::converted(product.clone(), convert));
        self.recipe.supplies =
            Supplies::Extended(self.recipe.supplies.iter().cloned().chain(supply).collect());
        self
    }

    /// Wraps whatever supplies `Kind`, instead of supplying anything. The function gets the
    /// wrapped object as an [`Inner`](crate::Inner) parameter, or from [`Resolver::inner`].
    pub fn decorates<Kind: ?Sized + Send + Sync + 'static>(
        mut self,
        convert: fn(Arc<K>) -> Arc<Kind>,
    ) -> Self {
        self.recipe.decorates = true;
        self.kind(convert)
    }

    /// Puts this decorator further out than the decorator `D`, if that is registered.
    pub fn over<D: ?Sized + 'static>(mut self) -> Self {
        self.recipe.edit(|details| details.terms.over.push(TypeKey::of::<D>()));
        self
    }

    /// Puts this decorator further in than the decorator `D`, if that is registered.
    pub fn under<D: ?Sized + 'static>(mut self) -> Self {
        self.recipe.edit(|details| details.terms.under.push(TypeKey::of::<D>()));
        self
    }

    /// Lets `over` and `under` name this registration as `Id`, which can be any type. It takes the
    /// place of an earlier registration with the same id, name and context.
    pub fn id<Id: ?Sized + 'static>(mut self) -> Self {
        self.recipe.edit(|details| details.item = Some(TypeKey::of::<Id>()));
        self
    }

    /// Applies only when the context is a `C`, or descends from one.
    pub fn context<C: ?Sized + Context>(mut self) -> Self {
        self.recipe.edit(|details| details.terms.context = Some(TypeKey::of::<C>()));
        self
    }

    /// Is found only under `name`.
    pub fn name(mut self, name: impl AsRef<str>) -> Self {
        self.recipe.edit(|details| details.terms.name = Some(name.as_ref().into()));
        self
    }

    /// Among otherwise equal matches the highest priority wins, and in a list it comes last.
    pub fn priority(mut self, priority: i32) -> Self {
        self.recipe.priority = priority;
        self
    }

    /// Applies only when `predicate` holds. It is asked at each lookup.
    pub fn when(mut self, predicate: impl Fn(&Resolver) -> Result<bool> + Send + Sync + 'static) -> Self {
        self.recipe.edit(|details| details.terms.when = Some(Arc::new(predicate)));
        self
    }

    /// Exists only if the builder was given `profile`, or with a leading `!`, unless it was. If this
    /// is called several times, one of the profiles must hold.
    ///
    /// While it is inactive, it does not take the place of an earlier registration of its item.
    pub fn profile(mut self, profile: impl AsRef<str>) -> Self {
        let profile = profile.as_ref().to_owned();
        self.recipe.edit(|details| details.terms.notes_mut().switch.profiles.push(profile.into()));
        self
    }

    /// Exists only if `condition` holds. It is asked once for each `build`, and only if the
    /// registration's profiles hold. Its error fails `build`.
    pub fn active(mut self, condition: impl Fn(&Startup) -> Result<bool> + Send + Sync + 'static) -> Self {
        self.recipe.edit(|details| details.terms.notes_mut().switch.set_condition(condition));
        self
    }

    /// Attaches `value`, which can be read without building the object. It takes the place of an
    /// earlier value of the same type.
    pub fn meta<T: Send + Sync + 'static>(mut self, value: T) -> Self {
        self.recipe.edit(|details| details.terms.notes_mut().set_meta(TypeKey::of::<T>(), Arc::new(value)));
        self
    }

    /// Silences the warnings of `lint` about this registration.
    pub fn allow(mut self, lint: Lint) -> Self {
        self.recipe.edit(|details| details.terms.notes_mut().allow.push(lint));
        self
    }

    /// Binds props, which take the place of fields each time the object is built. Props that are
    /// passed at a lookup win over them. `props` is called once here too, and `build` fails if
    /// a name or a type does not fit.
    pub fn props(mut self, props: impl Fn() -> Props + Send + Sync + 'static) -> Self {
        let filled = props().check_as_bound(&self.recipe).unwrap_or_else(|error| {
            self.unfit_props = Some(error);
            Vec::new()
        });
        let bound = Arc::new(BoundProps { make: Box::new(props), filled });
        self.recipe.edit(|details| details.terms.props = Some(bound));
        self
    }

    /// Is built once, by the container that holds the registration.
    pub fn singleton(self) -> Self {
        self.lifetime(Lifetime::Singleton)
    }

    /// Is built once for each child.
    pub fn scoped(self) -> Self {
        self.lifetime(Lifetime::Scoped)
    }

    /// Sets how long the object is kept. Unless an annotation says otherwise, it is transient.
    pub fn lifetime(mut self, lifetime: Lifetime) -> Self {
        self.recipe.lifetime = lifetime;
        self
    }

    /// Runs `init` on each new object, before anyone else has it.
    pub fn init<E: Into<BoxError>>(
        mut self,
        init: impl Fn(&mut K) -> Result<(), E> + Send + Sync + 'static,
    ) -> Self
    where
        K: Sized,
    {
        let finish = move |mut object: Object| {
            let unique = Arc::get_mut(&mut object).and_then(|any| {
                if any.is::<K>() { any.downcast_mut() } else { Arc::get_mut(any.downcast_mut::<Arc<K>>()?) }
            });
            init(unique.ok_or_else(|| messages::init_of_shared(key_of::<K>()))?).map_err(Error::other)?;
            Ok(object)
        };
        match self.recipe.source.followed_by(finish) {
            Some(source) => self.recipe.source = source,
            None => self.has_idle_init = true,
        }
        self
    }

    /// Runs `hook` when the container that built the object closes. The registration must be scoped
    /// or a singleton.
    pub fn close<E: Into<BoxError>>(
        mut self,
        hook: impl Fn(&K, Outcome) -> Result<(), E> + Send + Sync + 'static,
    ) -> Self {
        let product = self.product();
        self.recipe.edit(|details| {
            details.terms.hooks.blocking =
                Some(Arc::new(move |object, outcome| hook(&*product(object)?, outcome).map_err(Into::into)))
        });
        self
    }

    fn new(recipe: Recipe) -> Self {
        Self { recipe, has_idle_init: false, unfit_props: None, product: PhantomData }
    }

    #[track_caller]
    fn closure(
        fields: &'static [Field],
        make: impl Fn(&Frame<'_>) -> Result<Arc<K>> + Send + Sync + 'static,
    ) -> Self {
        Self::from_source(fields, Source::Closure(Arc::new(move |frame| Ok(Arc::new(make(frame)?)))))
    }

    /// `source` must make an `Arc` around an `Arc<K>`.
    #[track_caller]
    pub(super) fn from_source(fields: &'static [Field], source: Source) -> Self {
        let label = Label { subject: Subject::Closure(TypeKey::of::<K>()), site: Site::caller() };
        let supplies = std::slice::from_ref(const { &Supply::wrapped::<K>() });
        Self::new(Recipe::new(label, source, supplies, fields))
    }

    pub(super) fn looks_up_by_hand(mut self) -> Self {
        self.recipe.looks_up_by_hand = true;
        self
    }

    /// The way from this registration's erased object back to a `K`.
    pub(super) fn product(&self) -> impl Fn(Object) -> Result<Arc<K>> + Send + Sync + use<K> {
        let product = self.recipe.supplies.first().cloned();
        move |object| {
            product
                .as_ref()
                .and_then(|product| product.cast(object))
                .ok_or_else(|| messages::internal_type_mismatch(key_of::<K>()))
        }
    }

    pub(super) fn into_step(self) -> Step {
        match messages::conflicting_options(&self.recipe, self.has_idle_init).or(self.unfit_props) {
            Some(error) => Step::Fail(error),
            None => Step::Add(Box::new(self.recipe)),
        }
    }
}

impl<K: ?Sized> fmt::Debug for Registration<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Registration({})", self.recipe.label().placed())
    }
}
