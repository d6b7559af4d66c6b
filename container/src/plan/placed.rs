//! What a builder was told, in order, after its scans have run.

use std::any::TypeId;
use std::collections::HashMap;
use std::sync::Arc;

use super::layer::Node;
use super::place::Place;
use crate::base::{IdMap, Name, Site, TypeKey};
use crate::model::Recipe;

#[derive(Default)]
pub(crate) struct Placed {
    pub(crate) nodes: Vec<Node>,
    /// In order.
    pub(crate) removals: Vec<Removal>,
}

/// How a registration came to stand where it does.
#[derive(Clone)]
pub(crate) struct Placement {
    pub(crate) place: Option<Arc<Place>>,
    /// The number of segments in the path of the scan that found it; the most, if none did.
    pub(crate) narrowness: u32,
}

/// A call of `remove` or `remove_named`.
#[derive(Clone)]
pub(crate) struct Removal {
    /// The number of nodes that come before it.
    pub(crate) after: usize,
    /// The number of registrations before it that its layer keeps apart from the nodes.
    pub(crate) after_apart: usize,
    pub(crate) kind: TypeKey,
    pub(crate) name: Option<Name>,
    /// The call, in the generation that made it. Later generations do not warn of it again.
    pub(crate) call: Option<Site>,
    /// The place of the `setup` function that made the call.
    pub(crate) place: Option<Arc<Place>>,
}

impl Placed {
    /// Takes out the nodes at `positions`, which are sorted.
    pub(crate) fn discard(&mut self, positions: &[usize]) {
        if positions.is_empty() {
            return;
        }
        for removal in &mut self.removals {
            removal.after -= positions.partition_point(|&position| position < removal.after);
        }
        let (mut doomed, mut all) = (positions.iter().copied().peekable(), 0..);
        self.nodes.retain(|_| doomed.next_if_eq(&all.next().unwrap_or_default()).is_none());
    }
}

impl Placement {
    /// Whether a registration placed like this takes the place of an `earlier` one of the same item.
    pub(crate) fn prevails_over(&self, earlier: &Self) -> bool {
        self.narrowness == u32::MAX || self.narrowness > earlier.narrowness
    }
}

impl Removal {
    /// Whether no rebuild can switch it off.
    pub(crate) fn is_lasting(&self) -> bool {
        self.place.as_ref().is_none_or(|place| place.gate().is_none())
    }
}

/// Where each kind and name was last removed.
#[derive(Default)]
pub(crate) struct LastRemovals {
    unnamed: IdMap<TypeId, usize>,
    named: IdMap<TypeId, HashMap<Name, usize>>,
}

impl LastRemovals {
    pub(crate) fn of<'a>(removals: impl IntoIterator<Item = &'a Removal>) -> Self {
        let mut last = Self::default();
        removals.into_iter().for_each(|removal| last.note(removal));
        last
    }

    pub(crate) fn note(&mut self, removal: &Removal) {
        match &removal.name {
            None => self.unnamed.insert(removal.kind.id, removal.after),
            Some(name) => self.named.entry(removal.kind.id).or_default().insert(name.clone(), removal.after),
        };
    }

    /// Whether `recipe`, standing at `position`, loses at least one of its kinds.
    pub(crate) fn take_part_of(&self, recipe: &Recipe, position: usize) -> bool {
        let name = recipe.terms().name.as_deref();
        recipe.supplies.iter().any(|supply| self.follow(&supply.kind, name, position))
    }

    /// Whether `recipe`, standing at `position`, loses all of its kinds.
    pub(crate) fn take_all_of(&self, recipe: &Recipe, position: usize) -> bool {
        let name = recipe.terms().name.as_deref();
        let names = |kind: &TypeKey| self.follow(kind, name, position);
        match recipe.item() {
            _ if recipe.is_input() => recipe.supplies.iter().all(|supply| names(&supply.kind)),
            Some(item) if recipe.decorates => names(&item) || self.follow(&item, None, position),
            Some(item) if names(&item) => true,
            _ => !recipe.decorates && recipe.supplies.first().is_some_and(|product| names(&product.kind)),
        }
    }

    fn follow(&self, kind: &TypeKey, name: Option<&str>, position: usize) -> bool {
        let after = match name {
            None => self.unnamed.get(&kind.id),
            Some(name) => self.named.get(&kind.id).and_then(|names| names.get(name)),
        };
        after.is_some_and(|&after| after > position)
    }
}
