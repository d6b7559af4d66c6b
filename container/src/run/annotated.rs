//! Fills a field `Arc<T>` whose `T` is annotated. Most fields are such.
//!
//! The winner is most likely as `T`'s annotation says, and can then be had with no cast and no call
//! but its constructor. What is generic here is compiled for each type in a program, so it leaves all
//! it can to functions that are not, and uses `match` in place of `?` and combinators.

use std::any::Any;
use std::sync::Arc;

use super::active;
use super::cache::Opening;
use super::frame::Frame;
use crate::base::{Object, Result, TypeKey, key_of};
use crate::messages;
use crate::model::{Field, Injectable, Lifetime};
use crate::plan::Shortcut;

impl<'a> Frame<'a> {
    #[inline]
    pub(crate) fn annotated_field<T: Injectable + Send + Sync>(
        &self,
        field: &'static Field,
    ) -> Result<Arc<T>> {
        if const { matches!(T::__ITEM.options.lifetime, Lifetime::Transient) } {
            self.transient_field(field)
        } else if const { matches!(T::__ITEM.options.lifetime, Lifetime::Scoped) } {
            self.scoped_field(field)
        } else if let Some(view) = self.view_for_field(key_of::<T>())
            && let Some(typed) = view.downcast_ref::<Arc<T>>()
        {
            Ok(Arc::clone(typed))
        } else {
            self.any_winner(field)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transient_field<T: Injectable + Send + Sync>(&self, field: &'static Field) -> Result<Arc<T>> {
        if !self.builds_itself(key_of::<T>()) {
            return self.any_winner(field);
        }
        let _level = active::enter(None);
        match T::__construct(self) {
            Ok(built) => Ok(Arc::new(built)),
            Err(error) => Err(T::__ITEM.raised(error).at_field(field.name, field.site)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scoped_field<T: Injectable + Send + Sync>(&self, field: &'static Field) -> Result<Arc<T>> {
        let Some(node) = self.shortcut(key_of::<T>(), Shortcut::OwnScoped) else {
            return self.any_winner(field);
        };
        let position = match self.open_scoped(node) {
            Opening::Claimed(position) => position,
            Opening::Ready(object) => match object.downcast() {
                Ok(typed) => return Ok(typed),
                Err(_) => return self.any_winner(field),
            },
            Opening::Involved => return self.any_winner(field),
        };
        let mut building = self.building(node, position);
        let error = match T::__construct(&building.frame()) {
            Ok(built) => {
                let typed = Arc::new(built);
                match building.finish(Arc::<T>::clone(&typed)) {
                    Ok(()) => return Ok(typed),
                    Err(error) => error,
                }
            }
            Err(error) => T::__ITEM.raised(building.fail(error)),
        };
        Err(error.at_field(field.name, field.site))
    }

    #[inline(never)]
    #[expect(clippy::question_mark, reason = "it would be two more functions for each type")]
    fn any_winner<T: Injectable + Send + Sync>(&self, field: &'static Field) -> Result<Arc<T>> {
        let kind = key_of::<T>();
        let object = match self.object_for(field, kind, const { &TypeKey::of::<Arc<T>>() }) {
            Ok(object) => object,
            Err(error) => return Err(error),
        };
        let typed = match object.downcast::<T>() {
            Ok(typed) => typed,
            Err(wrapped) => match <dyn Any>::downcast_ref::<Arc<T>>(&*wrapped) {
                Some(typed) => Arc::clone(typed),
                None => return Err(messages::foreign_object(kind)),
            },
        };
        if const { matches!(T::__ITEM.options.lifetime, Lifetime::Singleton) }
            && self.extras.is_none()
            && let Some(view) = self.steady_view(kind)
        {
            let _ = view.set(Box::new(Arc::clone(&typed)));
        }
        Ok(typed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn view_for_field(&self, kind: &TypeKey) -> Option<&'a dyn Any> {
        Some(self.layer_deciding(kind).filter(|_| self.extras.is_none())?.unnamed.view(kind)?)
    }

    /// The prop for `field`, or else the best match: an object of `kind`, or a `handle` to one.
    fn object_for(&self, field: &'static Field, kind: &'static TypeKey, handle: &TypeKey) -> Result<Object> {
        let object = match self.take_prop(field) {
            Some(prop) => prop.into_object(handle),
            None => self.find_required(kind, field).and_then(|supplied| {
                supplied.supply.convert(supplied.object).ok_or_else(|| messages::foreign_object(kind))
            }),
        };
        object.map_err(|error| error.at_field(field.name, field.site))
    }
}
