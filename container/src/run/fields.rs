//! What generated constructors call to fill their fields.

use std::any::Any;
use std::ops::Deref;
use std::sync::Arc;

use super::frame::{Frame, Supplied};
use super::trace::Read;
use crate::base::{Context, Error, Result, TypeKey, key_of, view_as};
use crate::inject::PropValue;
use crate::model::{Field, PropUse};
use crate::{PropKey, Resolver, messages};

/// Gives a field its value when no prop does.
type Resolve<F> = fn(&Frame<'_>, &'static Field) -> Result<F>;

impl Frame<'_> {
    /// The prop for `field` if there is one, and otherwise what `resolve` gives.
    #[inline]
    pub fn field<F: 'static>(&self, field: &'static Field, resolve: Resolve<F>) -> Result<F> {
        if self.extras.is_some() {
            let mut slot: Option<F> = None;
            self.fill_from_prop(field, &mut slot, key_of::<F>())?;
            if let Some(prop) = slot {
                return Ok(prop);
            }
        }
        match resolve(self, field) {
            Ok(value) => Ok(value),
            Err(error) => Err(error.at_field(field.name, field.site)),
        }
    }

    /// As `field`, with `default` if what the field asks for is itself absent.
    #[inline]
    pub fn field_or<F: 'static>(
        &self,
        field: &'static Field,
        resolve: Resolve<F>,
        default: fn() -> F,
    ) -> Result<F> {
        // An error is an allocation, so none is made where only a prop could have been found.
        if field.prop == PropUse::Required && self.extras.is_none() {
            return Ok(default());
        }
        match self.field(field, resolve) {
            Err(error) if error.is_absent() => Ok(default()),
            filled => filled,
        }
    }

    fn fill_from_prop(&self, field: &Field, slot: &mut dyn Any, wanted: &TypeKey) -> Result<()> {
        let filled = self.take_prop(field).map_or(Ok(()), |prop| prop.fill(slot, wanted));
        filled.map_err(|error| error.at_field(field.name, field.site))
    }

    #[inline]
    pub(super) fn take_prop(&self, field: &Field) -> Option<PropValue> {
        self.extras.filter(|_| field.prop != PropUse::Refused)?.props()?.take_named(field.name)
    }

    /// For a field that only a prop or a default can fill.
    pub fn absent<F>(&self, field: &'static Field) -> Result<F> {
        Err(messages::missing_prop(field).absent())
    }

    /// The prop that was passed under `Key`.
    pub fn keyed_prop<Key: PropKey>(&self, field: &'static Field) -> Result<Key::Value> {
        let prop = self.extras.and_then(|extras| extras.props()?.take_keyed::<Key>());
        prop.map_or_else(|| self.absent(field), Ok)
    }

    /// The best match for `K`, under the field's name if it has one.
    #[inline]
    pub fn required<K: ?Sized + 'static>(&self, field: &'static Field) -> Result<Arc<K>> {
        match self.find_required(key_of::<K>(), field) {
            Ok(supplied) => supplied.typed(),
            Err(error) => Err(error),
        }
    }

    /// The best match for `K`, which must be a `T`.
    pub fn implementation<K: ?Sized + 'static, T: Send + Sync + 'static>(
        &self,
        field: &'static Field,
    ) -> Result<Arc<T>> {
        let Supplied { object, .. } = self.find_required(key_of::<K>(), field)?;
        let found =
            object.downcast::<T>().or_else(|object| object.downcast_ref::<Arc<T>>().cloned().ok_or(()));
        found.map_err(|()| messages::other_implementation(key_of::<K>(), key_of::<T>()))
    }

    /// The context, if it is a `C`.
    pub fn context<C: ?Sized + Context>(&self) -> Option<Arc<C>> {
        self.note_varies();
        self.note(|| Read::Context);
        view_as(self.context?)
    }

    /// The context, which must be a `C`.
    pub fn required_context<C: ?Sized + Context>(&self, field: &'static Field) -> Result<Arc<C>> {
        self.context().ok_or_else(|| self.no_context(key_of::<C>(), field))
    }

    #[cold]
    fn no_context(&self, wanted: &TypeKey, field: &Field) -> Error {
        if self.in_singleton() && !field.has_default {
            messages::captive(None, Some(messages::State::Context(wanted)))
        } else {
            messages::no_context(wanted, self.ancestry()).absent()
        }
    }

    /// The object that a decorator wraps.
    pub fn inner<K: ?Sized + 'static>(&self) -> Result<Arc<K>> {
        let inner = self.extras.and_then(|extras| extras.inner.as_ref());
        inner
            .and_then(|inner| inner.supply.cast(inner.object.clone()))
            .ok_or_else(|| messages::no_inner(key_of::<K>()))
    }

    /// For a sync call of an async constructor.
    pub fn needs_async<T: 'static>(&self) -> Result<T> {
        Err(messages::needs_async(&format!("`{}`", key_of::<T>())))
    }

    /// A resolver for user code. What it reads counts as read by this frame.
    pub fn lend(&self, field: &'static Field) -> impl Deref<Target = Resolver> + Send {
        Lent { resolver: Resolver::new(self, field), frame: self }
    }
}

impl Supplied<'_> {
    /// The object as a `K`, which is the kind that was asked for.
    #[inline]
    pub(crate) fn typed<K: ?Sized + 'static>(self) -> Result<Arc<K>> {
        match self.supply.cast(self.object) {
            Some(typed) => Ok(typed),
            None => Err(messages::foreign_object(&self.supply.kind)),
        }
    }
}

struct Lent<'a> {
    resolver: Resolver,
    frame: &'a Frame<'a>,
}

impl Deref for Lent<'_> {
    type Target = Resolver;

    fn deref(&self) -> &Resolver {
        &self.resolver
    }
}

impl Drop for Lent<'_> {
    fn drop(&mut self) {
        if let Some(trace) = self.frame.trace {
            trace.absorb(self.resolver.trace());
        }
    }
}
