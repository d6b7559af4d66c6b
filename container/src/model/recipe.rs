//! A registration with its types erased.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::hooks::Hooks;
use super::item::{Field, Item, Lifetime, Make, PropUse};
use crate::base::{BoxFuture, Error, Label, Name, Object, Result, Site, Subject, Supply, TypeKey};
use crate::{Frame, Resolver};

type Predicate = Arc<dyn Fn(&Resolver) -> Result<bool> + Send + Sync>;
type MakeFn = dyn Fn(&Frame<'_>) -> Result<Object> + Send + Sync;
type MakeAsyncFn = dyn for<'a> Fn(&'a Frame<'a>) -> BoxFuture<'a, Result<Object>> + Send + Sync;

/// One way to supply some kinds.
#[derive(Clone)]
pub(crate) struct Recipe {
    /// Keys the caches. It is kept by `rebuild`, which is how generations match their objects.
    pub(crate) id: usize,
    pub(crate) source: Source,
    pub(crate) lifetime: Lifetime,
    /// The product, then the other kinds.
    pub(crate) supplies: Cow<'static, [Supply]>,
    pub(crate) fields: &'static [Field],
    /// It looks things up by hand, so `build` cannot rule out a cycle through it.
    pub(crate) opaque: bool,
    /// The annotated item or the marker, for `register`, `over` and `under`.
    pub(crate) item: Option<TypeKey>,
    pub(crate) label: Label,
    pub(crate) name: Option<Name>,
    pub(crate) context: Option<TypeKey>,
    pub(crate) priority: i32,
    pub(crate) when: Option<Predicate>,
    pub(crate) hooks: Hooks,
    /// It wraps the last of `supplies`, and supplies nothing itself.
    pub(crate) decorates: bool,
    pub(crate) over: Cow<'static, [TypeKey]>,
    pub(crate) under: Cow<'static, [TypeKey]>,
}

/// Where a recipe's object comes from.
#[derive(Clone)]
pub(crate) enum Source {
    Item(Make),
    Closure(Arc<MakeFn>),
    AsyncClosure(Arc<MakeAsyncFn>),
    Instance(Object),
}

impl Source {
    /// A source that passes each new object through `finish`. `None` if this one builds nothing.
    pub(crate) fn followed_by(
        &self,
        finish: impl Fn(Object) -> Result<Object> + Send + Sync + 'static,
    ) -> Option<Self> {
        Some(match self.clone() {
            Self::Item(Make::Sync(make)) => Self::Closure(Arc::new(make)).followed_by(finish)?,
            Self::Item(Make::Async(make)) => Self::AsyncClosure(Arc::new(make)).followed_by(finish)?,
            Self::Closure(make) => Self::Closure(Arc::new(move |frame| finish(make(frame)?))),
            Self::AsyncClosure(make) => {
                let finish = Arc::new(finish);
                Self::AsyncClosure(Arc::new(move |frame| {
                    let (making, finish) = (make(frame), Arc::clone(&finish));
                    Box::pin(async move { finish(making.await?) })
                }))
            }
            Self::Item(Make::Input | Make::Nothing) | Self::Instance(_) => return None,
        })
    }
}

impl Recipe {
    /// A transient, unnamed and unconditional recipe.
    pub(crate) fn new(label: Label, source: Source, supplies: Cow<'static, [Supply]>) -> Self {
        Self::with_id(Self::fresh_id(), label, source, supplies)
    }

    #[inline]
    fn with_id(id: usize, label: Label, source: Source, supplies: Cow<'static, [Supply]>) -> Self {
        Self {
            id,
            source,
            lifetime: Lifetime::Transient,
            supplies,
            fields: &[],
            opaque: false,
            item: None,
            label,
            name: None,
            context: None,
            priority: 0,
            when: None,
            hooks: Hooks::default(),
            decorates: false,
            over: Cow::Borrowed(&[]),
            under: Cow::Borrowed(&[]),
        }
    }

    /// An id that no other recipe has. It is odd, and an item's address is even.
    pub(crate) fn fresh_id() -> usize {
        static NEXT: AtomicUsize = AtomicUsize::new(1);
        NEXT.fetch_add(2, Ordering::Relaxed)
    }

    /// Exactly what the annotation says.
    pub(crate) fn of(item: &'static Item) -> Self {
        let options = &item.options;
        let id = std::ptr::from_ref(item).addr();
        Self {
            lifetime: options.lifetime,
            fields: item.fields,
            opaque: options.opaque,
            item: Some(item.key),
            name: options.name.map(Name::from),
            context: options.context,
            priority: options.priority,
            when: options.when.map(|when| Arc::new(when) as _),
            hooks: Hooks {
                blocking: options.close.map(|hook| Arc::new(hook) as _),
                awaited: options.close_async.map(|hook| Arc::new(hook) as _),
            },
            decorates: options.decorates,
            over: options.over.into(),
            under: options.under.into(),
            ..Self::with_id(id, item.label(), Source::Item(item.make), item.supplies.into())
        }
    }

    pub(crate) fn instance(supply: &'static Supply, object: Object, site: Site) -> Self {
        let label = Label { subject: Subject::Instance(supply.kind), site };
        Self::new(label, Source::Instance(object), std::slice::from_ref(supply).into())
    }

    /// Whether it is an annotated item that no `Registration` has changed.
    pub(crate) fn is_as_annotated(&self) -> bool {
        self.id.is_multiple_of(2)
    }

    pub(crate) fn is_instance(&self) -> bool {
        matches!(self.source, Source::Instance(_))
    }

    pub(crate) fn is_input(&self) -> bool {
        matches!(self.source, Source::Item(Make::Input))
    }

    pub(crate) fn is_async(&self) -> bool {
        matches!(self.source, Source::Item(Make::Async(_)) | Source::AsyncClosure(_))
    }

    /// Whether all that it does is to fill the fields of `kind`, or to call its sync constructor.
    pub(crate) fn calls_constructor_of(&self, kind: TypeKey) -> bool {
        matches!(self.source, Source::Item(Make::Sync(_))) && self.label.subject == Subject::Type(kind)
    }

    pub(crate) fn is_conditional(&self) -> bool {
        self.context.is_some() || self.when.is_some()
    }

    /// Whether the two stand for one item, so that the later hides the earlier.
    pub(crate) fn is_same_item(&self, other: &Self) -> bool {
        self.item.is_some() && self.item == other.item && self.applies_alike(other)
    }

    /// Whether the two have one name and one context.
    pub(crate) fn applies_alike(&self, other: &Self) -> bool {
        self.name == other.name && self.context == other.context
    }

    /// `error` as it leaves this recipe's constructor.
    #[cold]
    #[inline(never)]
    pub(crate) fn raised(&self, error: Error) -> Error {
        error.leaving(self.label)
    }

    /// A field that only a prop can fill.
    pub(crate) fn required_prop(&self) -> Option<&'static Field> {
        self.fields.iter().find(|field| field.prop == PropUse::Required && !field.has_default)
    }
}
