//! The constant data that an annotation leaves behind.

use std::any::Any;
use std::sync::Arc;

use super::{Needs, Outcome, Startup};
use crate::base::{BoxError, BoxFuture, Error, Label, Lint, Object, Result, Site, Supply, TypeKey};
use crate::{Frame, Resolver};

/// An annotated struct, constructor or function.
pub struct Item {
    /// The annotated type, or a function's marker type.
    pub key: TypeKey,
    /// Its name, and where that stands.
    pub label: Label,
    /// The injected fields or parameters, in the order in which they are resolved.
    pub fields: &'static [Field],
    /// The product first, then each `kind = dyn ..`. A decorator has its product, then the
    /// decorated kind. A handler has none.
    pub supplies: &'static [Supply],
    /// How the object comes to be.
    pub make: Make,
    /// The rest of the attribute.
    pub options: Options,
}

/// How an item's object comes to be.
#[derive(Clone, Copy)]
pub enum Make {
    /// By a struct literal or an ordinary function.
    Sync(fn(&Frame<'_>) -> Result<Object>),
    /// By an `async fn`.
    Async(for<'a> fn(&'a Frame<'a>) -> BoxFuture<'a, Result<Object>>),
    /// A child supplies it.
    Input,
    /// There is none: the fields are only checked, as for a handler.
    Nothing,
}

/// How long a built object is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lifetime {
    /// Built at each lookup.
    Transient,
    /// Built once per child.
    Scoped,
    /// Built once, by the container that holds the registration.
    Singleton,
}

/// A `close` hook, given the registration's object.
pub type CloseFn = fn(Object, Outcome) -> Result<(), BoxError>;

/// A `close_async` hook, given the registration's object.
pub type CloseAsyncFn = fn(Object, Outcome) -> BoxFuture<'static, Result<(), BoxError>>;

/// A `run` function, given the registration's object.
#[cfg(feature = "host")]
pub type RunFn = fn(Object, tokio_util::sync::CancellationToken) -> BoxFuture<'static, Result<(), BoxError>>;

/// Makes the value of one `meta = ..`, with the key of its type.
pub type MetaFn = fn() -> (TypeKey, Arc<dyn Any + Send + Sync>);

/// What `#[injectable(..)]` says, apart from kinds.
#[derive(Clone, Copy)]
pub struct Options {
    /// `singleton` or `scoped`.
    pub lifetime: Lifetime,
    /// `name = ..`
    pub name: Option<&'static str>,
    /// `context = ..`
    pub context: Option<TypeKey>,
    /// `priority = ..`
    pub priority: i32,
    /// `when = ..`
    pub when: Option<fn(&Resolver) -> Result<bool>>,
    /// `close = ..`
    pub close: Option<CloseFn>,
    /// `close_async = ..`
    pub close_async: Option<CloseAsyncFn>,
    /// `decorates = ..`; the kind is the last of `Item::supplies`.
    pub decorates: bool,
    /// `over = ..`
    pub over: &'static [TypeKey],
    /// `under = ..`
    pub under: &'static [TypeKey],
    /// Each `profile = ..`.
    pub profiles: &'static [&'static str],
    /// `active = ..`
    pub active: Option<fn(&Startup) -> Result<bool>>,
    /// `run = ..`
    #[cfg(feature = "host")]
    pub run: Option<RunFn>,
    /// Each `meta = ..`.
    pub meta: &'static [MetaFn],
    /// Each `allow = ..`.
    pub allow: &'static [Lint],
    /// `manual`
    pub manual: bool,
    /// The function takes a `&Resolver`, so its fields are not all that it needs.
    pub looks_up_by_hand: bool,
}

impl Options {
    /// An attribute that says nothing.
    pub const NONE: Self = Self {
        lifetime: Lifetime::Transient,
        name: None,
        context: None,
        priority: 0,
        when: None,
        close: None,
        close_async: None,
        decorates: false,
        over: &[],
        under: &[],
        profiles: &[],
        active: None,
        #[cfg(feature = "host")]
        run: None,
        meta: &[],
        allow: &[],
        manual: false,
        looks_up_by_hand: false,
    };
}

/// An injected field or parameter.
#[derive(Clone, Copy)]
pub struct Field {
    /// The name without `r#`, or the position in a tuple struct.
    pub name: &'static str,
    /// Its position among the fields of its owner, which is where the owner's plan has its target.
    pub index: usize,
    /// Its type, against which `build` checks a bound prop.
    pub ty: &'static TypeKey,
    /// Where the field stands.
    pub site: Site,
    /// Says what resolving the field will ask for.
    pub declare: fn(&mut Needs),
    /// `name = ..`
    pub qualifier: Option<&'static str>,
    /// The item of the type that the field asks for, if that type is annotated. A function,
    /// because two items may ask for each other.
    pub implicit: Option<fn() -> &'static Item>,
    /// `default`, with or without a value.
    pub has_default: bool,
    /// Whether a prop can set the field.
    pub prop: PropUse,
    /// `prop = Key`
    pub prop_key: Option<TypeKey>,
}

/// Whether a prop can set a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PropUse {
    /// It may.
    Allowed,
    /// `prop`: nothing else does, apart from a default.
    Required,
    /// `skip` and `inner`.
    Refused,
}

impl Field {
    /// A field that asks for nothing, to be updated with what differs.
    pub const PLAIN: Self = Self {
        name: "",
        index: usize::MAX,
        ty: &TypeKey::of::<()>(),
        site: Site { file: "", line: 0 },
        declare: |_| {},
        qualifier: None,
        implicit: None,
        has_default: false,
        prop: PropUse::Allowed,
        prop_key: None,
    };
}

impl Item {
    /// `error` as it leaves this item's constructor.
    #[cold]
    pub(crate) fn raised(&self, error: Error) -> Error {
        error.leaving(self.label)
    }

    /// Why the item is not built for a field while it is registered nowhere, if it is not.
    pub(crate) fn why_not_implicit(&self) -> Option<&'static str> {
        let options = &self.options;
        [
            (matches!(self.make, Make::Input), "is an `input`"),
            (options.lifetime == Lifetime::Singleton, "is a singleton"),
            (options.lifetime == Lifetime::Scoped, "is scoped"),
            (options.manual, "is `manual`"),
            (options.context.is_some(), "has a context"),
            (options.name.is_some(), "has a name"),
            (options.when.is_some(), "has a predicate"),
            (!options.profiles.is_empty(), "has a profile"),
            (options.active.is_some(), "has an `active` function"),
            (options.decorates, "is a decorator"),
            (self.supplies.first().is_none_or(|own| own.kind != self.key), "supplies another kind"),
        ]
        .into_iter()
        .find_map(|(applies, reason)| applies.then_some(reason))
    }
}
