//! Compile-time questions about a type that a macro knows only by its spelling.
//!
//! `Probe::<T>::ANSWER` is the inherent constant where that one's bounds hold, and the constant of
//! [`Unprobed`] elsewhere. So aliases work, and a question generates no code.

use std::marker::PhantomData;
use std::sync::Arc;

use super::field::{HandlerParameter, Resolve, absent};
use crate::base::Result;
use crate::model::{Field, Item, PropUse};
use crate::{Annotated, Dependency, Frame, Injectable, Needs};

/// Holds the answers about `T`.
pub struct Probe<T: ?Sized>(PhantomData<T>);

/// Stands for the conversion of a `T` into a `K`.
pub struct Conversion<T, K: ?Sized>(PhantomData<(T, K)>);

/// The answers for a type that no inherent constant of [`Probe`] covers.
pub trait Unprobed<T> {
    const IMPLICIT: Option<fn() -> &'static Item> = None;
    const DECLARE: fn(&mut Needs) = declare_nothing;
    const RESOLVE: Resolve<T> = absent;
    const PROP_USE: PropUse = PropUse::Required;
    const DECLARE_PARAMETER: fn(&mut Needs) = declare_nothing;
    const IS_RESULT: bool = false;
    const IS_POINTER: bool = false;
    const IS_SHAREABLE: bool = false;
    const IS_CONVERTIBLE: bool = false;

    /// It is handed `resolve`, since a `Dependency` bound here would report a wrong type twice.
    #[inline]
    fn fill(frame: &Frame<'_>, field: &'static Field, resolve: Resolve<T>) -> Result<T>
    where
        T: 'static,
    {
        frame.field(field, resolve)
    }
}

impl<T> Unprobed<T> for Probe<T> {}

impl<T: Annotated> Probe<Arc<T>> {
    /// The item that can be built for a field of this type alone.
    pub const IMPLICIT: Option<fn() -> &'static Item> = Some(item_of::<T>);
}

impl<T: Injectable + Send + Sync> Probe<Arc<T>> {
    /// Fills a field that has no attribute. A function that is not made a pointer is not compiled.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fill<Unused>(frame: &Frame<'_>, field: &'static Field, _: Unused) -> Result<Arc<T>> {
        frame.annotated_field(field)
    }
}

impl<T: Dependency> Probe<T> {
    /// A field with a default asks the container first, if its type can.
    pub const DECLARE: fn(&mut Needs) = T::__declare;
    pub const RESOLVE: Resolve<T> = T::__resolve;
    pub const PROP_USE: PropUse = PropUse::Allowed;
}

impl<T: HandlerParameter> Probe<T> {
    pub const DECLARE_PARAMETER: fn(&mut Needs) = T::declare;
}

impl<T, E> Probe<Result<T, E>> {
    pub const IS_RESULT: bool = true;
}

impl<K: ?Sized> Probe<Arc<K>> {
    pub const IS_POINTER: bool = true;
}

impl<K: ?Sized> Probe<Box<K>> {
    pub const IS_POINTER: bool = true;
}

impl<T: Send + Sync> Probe<T> {
    pub const IS_SHAREABLE: bool = true;
}

impl<T: Into<K>, K: Send + Sync> Probe<Conversion<T, K>> {
    pub const IS_CONVERTIBLE: bool = true;
}

fn item_of<T: Annotated>() -> &'static Item {
    T::__ITEM
}

fn declare_nothing(_: &mut Needs) {}
