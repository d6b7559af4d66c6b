//! One trait for each way to fill a field, so that a type that does not fit gets its own advice.

use std::sync::Arc;

use crate::base::Result;
use crate::inject::Nameable;
use crate::model::Field;
use crate::{Dependency, Frame, Needs, Operator, Resolver};

pub(super) type Resolve<F> = fn(&Frame<'_>, &'static Field) -> Result<F>;

/// Resolves a field that only a prop or a default can fill.
pub fn absent<F>(frame: &Frame<'_>, field: &'static Field) -> Result<F> {
    frame.absent(field)
}

/// Never called: a macro writes an item's fields and its constructor from one list.
#[cold]
pub fn miscounted() -> ! {
    unreachable!("a constructor and its item differ in their number of fields")
}

/// What can be asked for: the `K` of `kind = K` and of `get(K, attr = ..)`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a kind, because threads cannot share it",
    label = "not `Send + Sync`",
    note = "give a trait both as supertraits: `trait Name: Send + Sync`"
)]
pub trait Kind: 'static {
    fn declare(needs: &mut Needs);
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Arc<Self>>;
}

#[diagnostic::do_not_recommend]
impl<K: ?Sized + Send + Sync + 'static> Kind for K {
    fn declare(needs: &mut Needs) {
        <Arc<K> as Dependency>::__declare(needs);
    }

    #[inline]
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Arc<K>> {
        frame.required(field)
    }
}

/// A field with no options that spells one of the library's field types around a `dyn`: any
/// `Dependency`, with the advice that such a field needs.
#[diagnostic::on_unimplemented(
    message = "the container cannot fill a field of type `{Self}`",
    label = "threads cannot share this trait object",
    note = "give the trait both as supertraits: `trait Name: Send + Sync`",
    note = "for a trait from another crate, write `dyn Name + Send + Sync`, here and where it is supplied"
)]
pub trait TraitField: Sized {
    const DECLARE: fn(&mut Needs);
    const RESOLVE: Resolve<Self>;
}

#[diagnostic::do_not_recommend]
impl<F: Dependency> TraitField for F {
    const DECLARE: fn(&mut Needs) = <F as Dependency>::__declare;
    const RESOLVE: Resolve<F> = F::__resolve;
}

/// As `TraitField`, for a type that spells a web extractor. A user's own `Inject` may still fit.
#[diagnostic::on_unimplemented(
    message = "the container cannot fill `{Self}`",
    label = "only a web framework fills an extractor",
    note = "on a web handler, write `#[injectable(handler)]`",
    note = "anywhere else, take an `Arc<K>`, a `Vec<Arc<K>>` or a `WeakContainer`"
)]
pub trait ExtractorField: Sized {
    const DECLARE: fn(&mut Needs);
    const RESOLVE: Resolve<Self>;
}

#[diagnostic::do_not_recommend]
impl<F: Dependency> ExtractorField for F {
    const DECLARE: fn(&mut Needs) = <F as Dependency>::__declare;
    const RESOLVE: Resolve<F> = F::__resolve;
}

/// A field with `name = ..` and no operator.
#[diagnostic::on_unimplemented(
    message = "`name` cannot narrow a field of type `{Self}`",
    note = "it fits `Arc<K>`, `Option<Arc<K>>`, `Vec<Arc<K>>`, `Lazy<K>`, `Provider<K>` and `PerChild<K>`, where `K` is `Send + Sync`",
    note = "for a clone of the named object, write `#[inject(get, name = \"..\")]`"
)]
pub trait Named: Sized {
    fn declare(needs: &mut Needs);
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<F: Nameable> Named for F {
    fn declare(needs: &mut Needs) {
        <F as Dependency>::__declare(needs);
    }

    #[inline]
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<F> {
        F::__resolve(frame, field)
    }
}

/// A field with `get`.
#[diagnostic::on_unimplemented(
    message = "`get` clones the field's own type, and `{Self}` is not `Clone + Send + Sync`",
    note = "to share the object, make the field an `Arc<{Self}>` and leave `get` out"
)]
pub trait Cloned: Sized {
    fn declare(needs: &mut Needs);
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<F: Clone + Send + Sync + 'static> Cloned for F {
    fn declare(needs: &mut Needs) {
        <F as Kind>::declare(needs);
    }

    #[inline]
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<F> {
        frame.required(field).map(Arc::unwrap_or_clone)
    }
}

/// A field with `get(K)`.
#[diagnostic::on_unimplemented(
    message = "`get({K})` cannot fill a field of type `{Self}`",
    note = "it fills an `Arc<T>`, where `T` is the struct that is expected to win",
    note = "for any `{K}`, make the field an `Arc<{K}>` and leave `get` out",
    note = "for a part of the object, write `get({K}, attr = field)`"
)]
pub trait Implementation<K: ?Sized>: Sized {
    fn declare(needs: &mut Needs);
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<K: ?Sized + Send + Sync + 'static, T: Send + Sync + 'static> Implementation<K> for Arc<T> {
    fn declare(needs: &mut Needs) {
        <K as Kind>::declare(needs);
    }

    #[inline]
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self> {
        frame.implementation::<K, T>(field)
    }
}

/// A field with `inner`, in a decorator of `K`.
#[diagnostic::on_unimplemented(
    message = "the `inner` of this decorator is an `Arc<{K}>`, not `{Self}`",
    label = "write `Arc<{K}>`"
)]
pub trait Inner<K: ?Sized>: Sized {
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<K: ?Sized + Send + Sync + 'static> Inner<K> for Arc<K> {
    #[inline]
    fn resolve(frame: &Frame<'_>, _: &'static Field) -> Result<Self> {
        frame.inner()
    }
}

/// The `T` of a parameter `&T`.
#[diagnostic::on_unimplemented(
    message = "the container cannot lend a `&{Self}`",
    note = "take an `Arc<{Self}>`; the only reference that is injected is `&Resolver`"
)]
pub trait Lent {
    fn lent(resolver: &Resolver) -> &Self;
}

#[diagnostic::do_not_recommend]
impl Lent for Resolver {
    #[inline]
    fn lent(resolver: &Resolver) -> &Self {
        resolver
    }
}

/// The operator of `with = ..`, for a field of type `F`.
///
/// Only `new` has a bound, so an operator that does not fit is one error.
pub struct Applied<F, O> {
    operator: O,
    declare: fn(&O, &mut Needs),
    resolve: fn(&O, &Resolver) -> Result<F>,
}

impl<F, O> Applied<F, O> {
    #[inline]
    pub fn new(operator: O) -> Self
    where
        O: Operator<Output = F>,
    {
        Self { operator, declare: O::declare, resolve: O::resolve }
    }

    pub fn declare(self, needs: &mut Needs) {
        needs.by_hand(|needs| (self.declare)(&self.operator, needs));
    }

    #[inline]
    pub fn resolve(self, frame: &Frame<'_>, field: &'static Field) -> Result<F> {
        (self.resolve)(&self.operator, &frame.lend(field))
    }
}

/// An extractor that takes something from the container, which `handler` has `build` check.
pub trait HandlerParameter {
    /// Says what extracting it will ask for.
    fn declare(needs: &mut Needs);
}
