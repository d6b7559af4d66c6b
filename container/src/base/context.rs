//! Contexts and their ancestors.

use std::any::Any;
use std::sync::Arc;

use super::object::address;
use super::type_key::TypeKey;

/// The thing being worked on: a row, a tenant, a page. Its run-time type selects registrations.
///
/// Only `#[derive(Context)]` implements it. Make it a supertrait of a trait that contexts name
/// with `#[context(is = dyn Trait)]`.
///
/// ```
/// use container::{Container, Context, injectable};
///
/// #[derive(Context)]
/// struct Island;
///
/// struct Shipping(u32);
///
/// #[injectable(id = ByRoad)]
/// fn by_road() -> Shipping {
///     Shipping(5)
/// }
///
/// #[injectable(id = ByFerry, context = Island)]
/// fn by_ferry() -> Shipping {
///     Shipping(20)
/// }
///
/// let app = Container::builder().register::<ByRoad>().register::<ByFerry>().build()?;
/// assert_eq!(app.get::<Shipping>()?.0, 5);
/// assert_eq!(app.with_context(Island).get::<Shipping>()?.0, 20);
/// # Ok::<(), container::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a context",
    note = "put `#[derive(Context)]` on the type, or wrap it in one of your own if it is foreign",
    note = "a trait needs `Context` as a supertrait"
)]
pub trait Context: Send + Sync + 'static {
    /// Fills `slot` if it is an `Option<Arc<C>>` and `C` is this type or an ancestor.
    #[doc(hidden)]
    fn __view(self: Arc<Self>, slot: &mut dyn Any);

    #[doc(hidden)]
    fn __erase(self: Arc<Self>) -> SharedContext;
}

/// A [`Context`], or an `Arc` of one, which may be a trait object such as `Arc<dyn Customer>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a context",
    note = "put `#[derive(Context)]` on the type, or wrap it in one of your own if it is foreign",
    note = "an `Arc<dyn Trait>` is a context if the trait has `Context` as a supertrait"
)]
pub trait IntoContext: sealed::Erase {}

mod sealed {
    pub trait Erase {
        fn erase(self) -> super::SharedContext;
    }
}

#[diagnostic::do_not_recommend]
impl<C: Context> IntoContext for C {}

impl<C: Context> sealed::Erase for C {
    #[inline]
    fn erase(self) -> SharedContext {
        Arc::new(self).__erase()
    }
}

#[diagnostic::do_not_recommend]
impl<C: ?Sized + Context> IntoContext for Arc<C> {}

impl<C: ?Sized + Context> sealed::Erase for Arc<C> {
    #[inline]
    fn erase(self) -> SharedContext {
        C::__erase(self)
    }
}

/// A context, with what each lookup would otherwise have to ask its vtable for.
#[derive(Clone)]
pub struct SharedContext {
    object: Arc<dyn Context>,
    lineage: &'static Lineage,
    address: usize,
}

impl SharedContext {
    /// `lineage` is that of the type of `object`.
    #[inline]
    pub fn new(object: Arc<dyn Context>, lineage: &'static Lineage) -> Self {
        Self { lineage, address: address(&object), object }
    }

    /// The identity of `context` for as long as it lives, or zero for none.
    #[inline]
    pub(crate) fn identity(context: Option<&Self>) -> usize {
        context.map_or(0, |context| context.address)
    }
}

/// `context` as a `C`, if it is one or descends from one.
pub(crate) fn view_as<C: ?Sized + 'static>(context: &SharedContext) -> Option<Arc<C>> {
    let mut slot: Option<Arc<C>> = None;
    Arc::clone(&context.object).__view(&mut slot);
    slot
}

/// A context type and its ancestors.
#[derive(Clone, Copy)]
pub struct Lineage {
    /// The type itself, then each `is = ..`.
    pub own: &'static [TypeKey],
    /// The lineage of the `#[context(base)]` field.
    pub base: Option<&'static Lineage>,
}

impl Lineage {
    /// The type and its ancestors, nearest first.
    ///
    /// A trait that the base has too ranks where the base has it, so the base stays nearer.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &'static TypeKey> + '_ {
        self.generations().flat_map(|lineage| {
            lineage.own.iter().filter(|key| !lineage.base.is_some_and(|base| base.contains(key)))
        })
    }

    /// Kept apart, since it is mostly the type itself that is looked for.
    #[inline(never)]
    fn find_in_ancestors<T>(&self, visit: impl FnMut(&TypeKey) -> Option<T>) -> Option<T> {
        self.iter().skip(1).find_map(visit)
    }

    pub(crate) fn contains(&self, key: &TypeKey) -> bool {
        self.generations().any(|lineage| lineage.own.contains(key))
    }

    #[inline]
    fn generations(&self) -> impl Iterator<Item = &Lineage> {
        std::iter::successors(Some(self), |lineage| lineage.base)
    }
}

/// The context types that a registration may name in order to apply.
#[derive(Clone, Copy)]
pub(crate) enum ContextTypes<'a> {
    /// There is no context.
    None,
    Known(&'static Lineage),
    /// A context type that is checked without knowing its ancestors.
    Alone(&'a TypeKey),
}

impl ContextTypes<'_> {
    #[inline]
    pub(crate) fn of(context: Option<&SharedContext>) -> Self {
        context.map_or(Self::None, |context| Self::Known(context.lineage))
    }

    /// The first answer that `visit` gives, asked about the nearest type first.
    #[inline]
    pub(crate) fn find_map<T>(self, mut visit: impl FnMut(&TypeKey) -> Option<T>) -> Option<T> {
        match self {
            Self::None => None,
            Self::Known(lineage) => {
                lineage.own.first().and_then(&mut visit).or_else(|| lineage.find_in_ancestors(visit))
            }
            Self::Alone(key) => visit(key),
        }
    }

    /// Whether a registration for `context` applies.
    pub(crate) fn admits(self, context: Option<&TypeKey>) -> bool {
        match (self, context) {
            (_, None) => true,
            (Self::None, Some(_)) => false,
            (Self::Known(lineage), Some(key)) => lineage.contains(key),
            (Self::Alone(own), Some(key)) => own == key,
        }
    }

    /// The context's own type.
    pub(crate) fn exact(self) -> Option<TypeKey> {
        self.find_map(|key| Some(*key))
    }
}
