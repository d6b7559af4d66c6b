//! What generated constructors call to fill their fields.
//!
//! The generic functions here are compiled for each type of field in a program. So they leave all
//! they can to functions that are not generic, and use `match` in place of `?` and combinators.

use std::any::Any;
use std::sync::Arc;

use super::find::find_required;
use super::typed;
use super::winner::Supplied;
use crate::base::{Context, Error, Object, Result, TypeKey, key_of, view_as};
use crate::messages;
use crate::model::{Field, Injectable, Lifetime, PropUse};
use crate::plan::{Route, Target};
use crate::run::cache::Read;
use crate::run::construct::{Frame, construct_field, get_or_build_node};
use crate::run::props::{PropKey, PropValue};

/// Gives a field its value when no prop does.
type Resolve<F> = fn(&Frame<'_>, &'static Field) -> Result<F>;

impl Frame<'_> {
    /// The prop for `field` if there is one, and otherwise what `resolve` gives.
    #[inline]
    pub fn field<F: 'static>(&self, field: &'static Field, resolve: Resolve<F>) -> Result<F> {
        if self.args.props.is_some() {
            let mut out: Option<F> = None;
            self.fill_from_prop(field, &mut out, key_of::<F>())?;
            if let Some(prop) = out {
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
        if field.prop == PropUse::Required && self.args.props.is_none_or(|props| !props.lock().fills(field)) {
            return Ok(default());
        }
        match self.field(field, resolve) {
            Err(error) if error.is_absent() => Ok(default()),
            filled => filled,
        }
    }

    /// Fills a field `Arc<T>` whose `T` is annotated, as most fields are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn annotated_field<T: Injectable + Send + Sync>(
        &self,
        field: &'static Field,
    ) -> Result<Arc<T>> {
        let kind = const { &TypeKey::of::<T>() };
        let found = if const { matches!(T::__ITEM.options.lifetime, Lifetime::Transient) } {
            match construct_field(self, field) {
                Some(built) => return built,
                None => self.object_for(field, kind),
            }
        } else if const { matches!(T::__ITEM.options.lifetime, Lifetime::Scoped) } {
            match self.scoped_object_for(field, kind) {
                Ok(object) => match object.downcast::<T>() {
                    Ok(typed) => return Ok(typed),
                    Err(wrapped) => Ok(wrapped),
                },
                failed => failed,
            }
        } else if let Some(constant) = self.constant_for(field, kind)
            && let Some(typed) = constant.downcast_ref::<Arc<T>>()
        {
            return Ok(Arc::clone(typed));
        } else {
            self.object_for(field, kind)
        };
        self.typed_object(found, field, kind)
    }

    /// What `object_for` found, with its type put back on.
    #[inline(never)]
    fn typed_object<T: Send + Sync + 'static>(
        &self,
        found: Result<Object>,
        field: &Field,
        kind: &TypeKey,
    ) -> Result<Arc<T>> {
        let typed = match found {
            Ok(object) => match object.downcast::<T>() {
                Ok(typed) => typed,
                Err(wrapped) => match <dyn Any>::downcast_ref::<Arc<T>>(&*wrapped) {
                    Some(typed) => Arc::clone(typed),
                    None => return Err(messages::internal_type_mismatch(kind)),
                },
            },
            Err(error) => return Err(error.at_field(field.name, field.site)),
        };
        if let Some(route) = self.constant_route(field, kind) {
            route.store_constant(Box::new(Arc::clone(&typed)));
        }
        Ok(typed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constant_for(&self, field: &Field, kind: &TypeKey) -> Option<&dyn Any> {
        self.route_without_props(field, kind)?.constant_erased()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn route_without_props(&self, field: &Field, kind: &TypeKey) -> Option<&Route> {
        self.route(kind, None, field).filter(|_| self.args.props.is_none())
    }

    fn constant_route(&self, field: &Field, kind: &TypeKey) -> Option<&Route> {
        self.route_without_props(field, kind).filter(|route| route.target == Target::Constant)
    }

    /// As `object_for`, where the winner is likely to be the scoped registration of `kind` itself.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scoped_object_for(&self, field: &'static Field, kind: &'static TypeKey) -> Result<Object> {
        match self.routed_node(self.route_without_props(field, kind)) {
            Some((node, 0)) => get_or_build_node(self, node, 0),
            _ => self.object_for(field, kind),
        }
    }

    /// The prop for `field`, or else the best match: an object of `kind`, or an `Arc` of one.
    #[inline(never)]
    fn object_for(&self, field: &'static Field, kind: &'static TypeKey) -> Result<Object> {
        if let Some(prop) = self.take_prop(field) {
            return prop.into_object(field.ty);
        }
        let Supplied { object, supply } = find_required(self, kind, self.route(kind, None, field), field)?;
        supply.convert(object).ok_or_else(|| messages::internal_type_mismatch(kind))
    }

    fn fill_from_prop(&self, field: &Field, out: &mut dyn Any, wanted: &TypeKey) -> Result<()> {
        let Some(prop) = self.take_prop(field) else { return Ok(()) };
        prop.fill(Some(out), wanted).map_err(|error| error.at_field(field.name, field.site))
    }

    #[inline]
    fn take_prop(&self, field: &Field) -> Option<PropValue> {
        self.args.props.filter(|_| field.prop != PropUse::Refused)?.lock().take_named(field.name)
    }

    /// For a field that only a prop or a default can fill.
    pub fn absent<F>(&self, field: &'static Field) -> Result<F> {
        Err(messages::missing_prop(field).absent())
    }

    /// The prop that was passed under `Key`.
    pub fn keyed_prop<Key: PropKey>(&self, field: &'static Field) -> Result<Key::Value> {
        let prop = self.args.props.and_then(|props| props.lock().take_keyed::<Key>());
        prop.map_or_else(|| self.absent(field), Ok)
    }

    /// The best match for `K`, under the field's name if it has one.
    #[inline]
    pub fn required<K: ?Sized + Send + Sync + 'static>(&self, field: &'static Field) -> Result<Arc<K>> {
        typed::get(self, field)
    }

    /// The best match for `K`, which must be a `T`.
    pub fn implementation<K: ?Sized + 'static, T: Send + Sync + 'static>(
        &self,
        field: &'static Field,
    ) -> Result<Arc<T>> {
        let kind = key_of::<K>();
        let Supplied { object, .. } =
            find_required(self, kind, self.route(kind, field.qualifier, field), field)?;
        let found =
            object.downcast::<T>().or_else(|object| object.downcast_ref::<Arc<T>>().cloned().ok_or(()));
        found.map_err(|()| messages::other_implementation(kind, key_of::<T>()))
    }

    /// The context, if it is a `C`.
    pub fn context<C: ?Sized + Context>(&self) -> Option<Arc<C>> {
        self.mark_per_context();
        self.note(|| Read::Context);
        view_as(self.context?)
    }

    /// The context, which must be a `C`.
    pub fn required_context<C: ?Sized + Context>(&self, field: &'static Field) -> Result<Arc<C>> {
        self.context().ok_or_else(|| self.no_context(key_of::<C>(), field))
    }

    #[cold]
    fn no_context(&self, wanted: &TypeKey, field: &Field) -> Error {
        if self.is_for_singleton() && !field.has_default {
            messages::captive(None, Some(messages::State::Context(wanted)))
        } else {
            messages::no_context(wanted, self.context_types()).absent()
        }
    }

    /// The object that a decorator wraps.
    pub fn inner<K: ?Sized + 'static>(&self) -> Result<Arc<K>> {
        let inner = self.args.inner.and_then(|inner| inner.supply.cast(inner.object.clone()));
        inner.ok_or_else(|| messages::no_inner(key_of::<K>()))
    }

    /// For a sync call of an async constructor.
    pub fn needs_async<T: 'static>(&self) -> Result<T> {
        Err(messages::needs_async(&format!("`{}`", key_of::<T>())))
    }
}
