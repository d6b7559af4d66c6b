//! What a lookup needs to know about its kind in order to skip the search for a winner.

use std::any::{Any, TypeId};
use std::sync::OnceLock;

use crate::base::TypeKey;

/// Finds the unnamed slate of a kind by open addressing.
///
/// Most of a lookup's time goes on loads that depend on each other. A `HashMap` would add one for its
/// control bytes. Each entry also holds the target, which saves loading the slate.
#[derive(Default)]
pub(crate) struct Routes {
    /// The length is zero or a power of two, and at least half are empty.
    entries: Vec<Route>,
    used: usize,
}

/// The way from one kind and name to its slate in one layer, and to the winner if that is certain.
pub(crate) struct Route {
    kind: TypeId,
    /// A position among the layer's slates, or `u32::MAX` if the layer has none for the kind.
    pub(crate) slate: u32,
    pub(crate) target: Target,
    /// For a constant target, the typed result, once a lookup has found it.
    constant: OnceLock<Box<dyn Any + Send + Sync>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    /// Each lookup has to choose the winner, or to apply decorators.
    MustChoose,
    /// The result is the same each time, since it consists of instances, singletons or settings.
    Constant,
    /// The winner is always this transient or scoped node of the layer, as this one of its supplies.
    /// It binds no props.
    Node {
        node: u32,
        supply: u32,
        /// It is a transient that is made by nothing but the constructor of the kind itself.
        is_constructor: bool,
    },
}

impl Route {
    pub(super) fn new(kind: &TypeKey, slate: usize, target: Target) -> Self {
        Self { kind: kind.id, slate: slate as u32, target, constant: OnceLock::new() }
    }

    pub(super) fn empty() -> Self {
        Self {
            kind: TypeId::of::<Route>(),
            slate: u32::MAX,
            target: Target::MustChoose,
            constant: OnceLock::new(),
        }
    }

    #[cfg(feature = "config")]
    pub(super) fn to_setting() -> Self {
        Self { target: Target::Constant, ..Self::empty() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_empty(&self) -> bool {
        self.slate == u32::MAX
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn constant_erased(&self) -> Option<&dyn Any> {
        Some(&**self.constant.get()?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn constant<T: Any>(&self) -> Option<&T> {
        self.constant_erased()?.downcast_ref()
    }

    /// Stores `result` for later lookups, if there is a route and its target is constant.
    #[inline]
    pub(crate) fn set_constant<T: Any + Clone + Send + Sync>(route: Option<&Self>, result: &T) {
        if let Some(route @ Self { target: Target::Constant, .. }) = route {
            route.store_constant(Box::new(result.clone()));
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn store_constant(&self, result: Box<dyn Any + Send + Sync>) {
        let _ = self.constant.set(result);
    }
}

impl Routes {
    /// A small table is made emptier than it need be, so that few kinds collide.
    pub(super) fn with_capacity(kinds: usize) -> Self {
        let length = (kinds * if kinds <= 128 { 4 } else { 2 }).next_power_of_two();
        Self { entries: std::iter::repeat_with(Route::empty).take(length).collect(), used: 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find(&self, kind: &TypeKey) -> Option<&Route> {
        self.probe(kind, |route| route.kind == kind.id)
    }

    /// The constant of `kind`, or by a remote chance another kind's, which the caller's downcast refuses.
    /// Half of the id is compared in a general register, which is quicker than all of it in a vector one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn constant(&self, kind: &TypeKey) -> Option<&dyn Any> {
        self.probe(kind, |route| TypeKey::hash_of(route.kind) == kind.hash())?.constant_erased()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn probe(&self, kind: &TypeKey, is_it: impl Fn(&Route) -> bool) -> Option<&Route> {
        let mut position = kind.hash() as usize;
        loop {
            let route = self.entries.get(position & self.entries.len().wrapping_sub(1))?;
            if is_it(route) {
                return Some(route);
            }
            if route.is_empty() {
                return None;
            }
            position = position.wrapping_add(1);
        }
    }

    /// Sets the route of `kind`.
    pub(super) fn set(&mut self, kind: &TypeKey, slate: usize, target: Target) {
        if 2 * (self.used + 1) > self.entries.len() && self.find(kind).is_none() {
            let full = std::mem::replace(self, Self::with_capacity(2 * (self.used + 1)));
            full.entries.into_iter().filter(|route| !route.is_empty()).for_each(|route| self.put(route));
        }
        self.put(Route::new(kind, slate, target));
    }

    pub(super) fn forget_objects(&mut self) {
        self.entries.iter_mut().for_each(|route| drop(route.constant.take()));
    }

    fn put(&mut self, route: Route) {
        let mask = self.entries.len() - 1;
        let mut position = TypeKey::hash_of(route.kind) as usize & mask;
        while !self.entries[position].is_empty() && self.entries[position].kind != route.kind {
            position = (position + 1) & mask;
        }
        self.used += usize::from(self.entries[position].is_empty());
        self.entries[position] = route;
    }
}
