//! A registration with its types erased.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::discovery::Entry;
use super::item::{Field, Item, Lifetime, Make};
use super::terms::Terms;
use crate::Frame;
use crate::base::{BoxFuture, Error, Label, Object, Result, Site, Subject, Supply, TypeKey};

type MakeFn = dyn Fn(&Frame<'_>) -> Result<Object> + Send + Sync;
type MakeAsyncFn = dyn for<'a> Fn(&'a Frame<'a>) -> BoxFuture<'a, Result<Object>> + Send + Sync;

/// One way to supply some kinds.
///
/// Much of the time that `build` takes goes to touching new memory. So this holds only what
/// lookups read, and the rest stays in the annotation where it can.
#[derive(Clone)]
pub(crate) struct Recipe {
    /// Keys the caches. It is kept by `rebuild`, which is how generations match their objects.
    pub(crate) id: usize,
    pub(crate) source: Source,
    pub(crate) lifetime: Lifetime,
    /// The product, then the other kinds.
    pub(crate) supplies: Supplies,
    /// It looks things up by hand, so `build` cannot rule out a cycle through it.
    pub(crate) looks_up_by_hand: bool,
    pub(crate) priority: i32,
    /// It wraps the last of `supplies`, and supplies nothing itself.
    pub(crate) decorates: bool,
    /// It is an instance from `replace`.
    pub(crate) is_replacement: bool,
    origin: Origin,
}

/// A list that is cloned without allocating.
#[derive(Clone)]
pub(crate) enum Supplies {
    Declared(&'static [Supply]),
    Extended(Arc<[Supply]>),
}

impl Deref for Supplies {
    type Target = [Supply];

    #[inline]
    fn deref(&self) -> &[Supply] {
        match self {
            Self::Declared(supplies) => supplies,
            Self::Extended(supplies) => supplies,
        }
    }
}

#[derive(Clone)]
enum Origin {
    /// An annotation that sets no terms.
    Plain(&'static Item),
    Detailed(Arc<Details>),
}

#[derive(Clone)]
pub(crate) struct Details {
    pub(crate) label: Label,
    pub(crate) fields: &'static [Field],
    /// The annotated item or the marker, for `register`, `over` and `under`.
    pub(crate) item: Option<TypeKey>,
    pub(crate) terms: Terms,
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

impl Origin {
    fn detailed(item: &'static Item) -> Self {
        let terms = Terms::of(&item.options);
        Self::Detailed(Arc::new(Details {
            label: item.label,
            fields: item.fields,
            item: Some(item.key),
            terms,
        }))
    }
}

impl Recipe {
    /// A transient, unnamed and unconditional recipe.
    pub(crate) fn new(
        label: Label,
        source: Source,
        supplies: &'static [Supply],
        fields: &'static [Field],
    ) -> Self {
        Self {
            id: Self::fresh_id(),
            source,
            lifetime: Lifetime::Transient,
            supplies: Supplies::Declared(supplies),
            looks_up_by_hand: false,
            priority: 0,
            decorates: false,
            is_replacement: false,
            origin: Origin::Detailed(Arc::new(Details { label, fields, item: None, terms: Terms::NONE })),
        }
    }

    /// An id that no other recipe has. It is odd, and an item's address is even.
    pub(crate) fn fresh_id() -> usize {
        static NEXT: AtomicUsize = AtomicUsize::new(1);
        NEXT.fetch_add(2, Ordering::Relaxed)
    }

    /// Exactly what the annotation says.
    #[inline]
    pub(crate) fn of(item: &'static Item) -> Self {
        let options = &item.options;
        Self {
            id: std::ptr::from_ref(item).addr(),
            source: Source::Item(item.make),
            lifetime: options.lifetime,
            supplies: Supplies::Declared(item.supplies),
            looks_up_by_hand: options.looks_up_by_hand,
            priority: options.priority,
            decorates: options.decorates,
            is_replacement: false,
            origin: if Terms::are_in(options) { Origin::detailed(item) } else { Origin::Plain(item) },
        }
    }

    pub(crate) fn instance(supply: &'static Supply, object: Object, site: Site) -> Self {
        let label = Label { subject: Subject::Instance(supply.kind), site };
        Self::new(label, Source::Instance(object), std::slice::from_ref(supply), &[])
    }

    /// Supplies nothing, and only holds the options of `setup` and the position where a scan found it.
    pub(crate) fn marker(setup: &Entry) -> Self {
        let mut marker = Self::new(setup.label(), Source::Item(Make::Nothing), &[], &[]);
        marker.edit(|details| {
            details.item = Some(setup.key());
            details.terms = Terms::of(setup.options());
        });
        marker
    }

    #[inline]
    pub(crate) fn label(&self) -> &Label {
        match &self.origin {
            Origin::Plain(item) => &item.label,
            Origin::Detailed(details) => &details.label,
        }
    }

    #[inline]
    pub(crate) fn fields(&self) -> &'static [Field] {
        match &self.origin {
            Origin::Plain(item) => item.fields,
            Origin::Detailed(details) => details.fields,
        }
    }

    /// The annotated item or the marker, for `register`, `over` and `under`.
    #[inline]
    pub(crate) fn item(&self) -> Option<TypeKey> {
        match &self.origin {
            Origin::Plain(item) => Some(item.key),
            Origin::Detailed(details) => details.item,
        }
    }

    #[inline]
    pub(crate) fn terms(&self) -> &Terms {
        match &self.origin {
            Origin::Plain(_) => const { &Terms::NONE },
            Origin::Detailed(details) => &details.terms,
        }
    }

    /// `None` for an annotation that sets no terms.
    #[inline]
    pub(crate) fn details(&self) -> Option<&Arc<Details>> {
        if let Origin::Detailed(details) = &self.origin { Some(details) } else { None }
    }

    pub(crate) fn edit(&mut self, change: impl FnOnce(&mut Details)) {
        if let Origin::Plain(item) = self.origin {
            self.origin = Origin::detailed(item);
        }
        if let Origin::Detailed(details) = &mut self.origin {
            change(Arc::make_mut(details));
        }
    }

    #[inline]
    pub(crate) fn has_hooks(&self) -> bool {
        matches!(&self.origin, Origin::Detailed(details) if details.terms.hooks.any())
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
        matches!(self.source, Source::Item(Make::Sync(_))) && self.label().subject == Subject::Type(kind)
    }

    pub(crate) fn is_conditional(&self) -> bool {
        self.terms().context.is_some() || self.terms().when.is_some()
    }

    /// Whether the two have one name and one context.
    pub(crate) fn applies_alike(&self, other: &Self) -> bool {
        let (own, other) = (self.terms(), other.terms());
        own.name == other.name && own.context == other.context
    }

    /// `error` as it leaves this recipe's constructor.
    #[cold]
    #[inline(never)]
    pub(crate) fn raised(&self, error: Error) -> Error {
        error.leaving(*self.label())
    }

    /// A field that only a prop can fill.
    #[inline]
    pub(crate) fn required_prop(&self) -> Option<&'static Field> {
        self.fields().iter().find(|field| field.requires_prop() && !self.binds(field))
    }

    /// The fields that no bound prop fills.
    #[inline]
    pub(crate) fn unbound_fields(&self) -> impl Iterator<Item = &'static Field> {
        self.fields().iter().filter(|field| !self.binds(field))
    }

    #[inline]
    fn binds(&self, field: &Field) -> bool {
        self.terms().props.as_ref().is_some_and(|bound| bound.filled.contains(&field.index))
    }
}
