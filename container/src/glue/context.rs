//! What `#[derive(Context)]` and `#[inject(context)]` need.

use std::any::Any;
use std::sync::Arc;

use crate::base::{Lineage, Result, TypeKey};
use crate::model::Field;
use crate::{Context, Frame, Needs};

/// A context type whose ancestors are known without a value.
pub trait Descent: Context {
    const LINEAGE: &'static Lineage;
}

/// `slot`, if it asks for the context as a `C`.
#[inline]
pub fn slot_for<C: ?Sized + 'static>(slot: &mut dyn Any) -> Option<&mut Option<Arc<C>>> {
    slot.downcast_mut()
}

/// A field with `#[context(base)]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the base of a context",
    note = "a base is a struct or enum with `#[derive(Clone, Context)]`, or an `Arc` of one with `#[derive(Context)]`"
)]
pub trait Base {
    const LINEAGE: &'static Lineage;

    /// As `Context::__view`.
    fn view(&self, slot: &mut dyn Any);
}

#[diagnostic::do_not_recommend]
impl<C: Descent + Clone> Base for C {
    const LINEAGE: &'static Lineage = <C as Descent>::LINEAGE;

    fn view(&self, slot: &mut dyn Any) {
        Arc::new(self.clone()).__view(slot);
    }
}

#[diagnostic::do_not_recommend]
impl<C: Descent> Base for Arc<C> {
    const LINEAGE: &'static Lineage = <C as Descent>::LINEAGE;

    fn view(&self, slot: &mut dyn Any) {
        Arc::clone(self).__view(slot);
    }
}

/// The `C` of `context = C`, `is = C` and `context(C, attr = ..)`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a context",
    note = "put `#[derive(Context)]` on a type, or wrap it in one of your own if it is foreign",
    note = "give a trait `Context` as a supertrait: `trait Name: Context`"
)]
pub trait ContextKind: 'static {
    const KEY: TypeKey = TypeKey::of::<Self>();

    fn declare(needs: &mut Needs);
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Arc<Self>>;
}

#[diagnostic::do_not_recommend]
impl<C: ?Sized + Context> ContextKind for C {
    fn declare(needs: &mut Needs) {
        needs.context::<C>();
    }

    #[inline]
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Arc<C>> {
        frame.required_context(field)
    }
}

/// A field with `context` or `context(C)`.
#[diagnostic::on_unimplemented(
    message = "`context` cannot fill a field of type `{Self}`",
    note = "it fills an `Arc<C>` or an `Option<Arc<C>>`, where `C` derives `Context` or is a trait with `Context` as a supertrait",
    note = "for a part of the context, write `context(C, attr = field)`"
)]
pub trait ContextField<C: ?Sized>: Sized {
    fn declare(needs: &mut Needs);
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<C: ?Sized + Context> ContextField<C> for Arc<C> {
    fn declare(needs: &mut Needs) {
        needs.context::<C>();
    }

    #[inline]
    fn resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self> {
        frame.required_context(field)
    }
}

#[diagnostic::do_not_recommend]
impl<C: ?Sized + Context> ContextField<C> for Option<Arc<C>> {
    fn declare(needs: &mut Needs) {
        needs.optional_context::<C>();
    }

    #[inline]
    fn resolve(frame: &Frame<'_>, _: &'static Field) -> Result<Self> {
        Ok(frame.context())
    }
}
