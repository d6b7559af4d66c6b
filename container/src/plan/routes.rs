//! The table that every lookup probes.

use std::any::{Any, TypeId};
use std::sync::OnceLock;

use crate::base::TypeKey;

/// Finds the unnamed slate of a kind by open addressing.
///
/// A lookup spends its time waiting for loads that depend on each other. So this is not a
/// `HashMap`, whose control bytes are one more, and an entry says what the usual lookup does next.
#[derive(Default)]
pub(crate) struct Routes {
    /// The length is zero or a power of two, and at least half are vacant.
    entries: Vec<Route>,
    used: usize,
}

pub(crate) struct Route {
    kind: TypeId,
    /// A position among the layer's slates.
    pub(crate) slate: u32,
    /// The position among the layer's nodes of the slate's one possible winner, if `shortcut` is one.
    pub(crate) node: u32,
    pub(crate) shortcut: Shortcut,
    /// For `Shortcut::Kept`, an `Arc` of the kind, once a lookup has cast the object to one.
    pub(crate) view: OnceLock<Box<dyn Any + Send + Sync>>,
}

/// What is enough to get a registration's object, short of the general way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shortcut {
    /// To read the instance or the singleton, if that is built.
    Kept,
    /// To find or claim its slot in the child that is asked.
    Scoped,
    /// As `Scoped`, and the constructor is that of the kind's own annotation.
    OwnScoped,
    /// To call the constructor.
    Fresh,
    /// As `Fresh`, and the constructor is that of the kind's own annotation.
    OwnFresh,
    None,
}

impl Route {
    fn vacant() -> Self {
        Self {
            kind: TypeId::of::<Route>(),
            slate: u32::MAX,
            node: 0,
            shortcut: Shortcut::None,
            view: OnceLock::new(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_vacant(&self) -> bool {
        self.slate == u32::MAX
    }
}

impl Routes {
    /// A small table is made emptier than it need be, so that few kinds collide.
    pub(super) fn with_capacity(kinds: usize) -> Self {
        let length = (kinds * if kinds <= 128 { 4 } else { 2 }).next_power_of_two();
        Self { entries: std::iter::repeat_with(Route::vacant).take(length).collect(), used: 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find(&self, kind: &TypeKey) -> Option<&Route> {
        self.probe(kind, |route| route.kind == kind.id)
    }

    /// The view of `kind`, or by a remote chance another kind's, which the caller's downcast refuses.
    /// Comparing half of the id keeps to registers that answer sooner.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn view(&self, kind: &TypeKey) -> Option<&(dyn Any + Send + Sync)> {
        Some(&**self.probe(kind, |route| TypeKey::hash_of(route.kind) == kind.hash())?.view.get()?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn probe(&self, kind: &TypeKey, is_it: impl Fn(&Route) -> bool) -> Option<&Route> {
        let mut position = kind.hash() as usize;
        loop {
            let route = self.entries.get(position & self.entries.len().wrapping_sub(1))?;
            if is_it(route) {
                return Some(route);
            }
            if route.is_vacant() {
                return None;
            }
            position = position.wrapping_add(1);
        }
    }

    /// Sets the route of `kind`.
    pub(super) fn set(&mut self, kind: &TypeKey, slate: usize, node: u32, shortcut: Shortcut) {
        if 2 * (self.used + 1) > self.entries.len() && self.find(kind).is_none() {
            let full = std::mem::replace(self, Self::with_capacity(2 * (self.used + 1)));
            full.entries.into_iter().filter(|route| !route.is_vacant()).for_each(|route| self.put(route));
        }
        self.put(Route { kind: kind.id, slate: slate as u32, node, shortcut, view: OnceLock::new() });
    }

    fn put(&mut self, route: Route) {
        let mask = self.entries.len() - 1;
        let mut position = TypeKey::hash_of(route.kind) as usize & mask;
        while !self.entries[position].is_vacant() && self.entries[position].kind != route.kind {
            position = (position + 1) & mask;
        }
        self.used += usize::from(self.entries[position].is_vacant());
        self.entries[position] = route;
    }
}
