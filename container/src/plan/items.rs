//! Finds the registrations of an item, at a cost that does not grow with the item's names.

use std::any::TypeId;
use std::collections::HashMap;

use smallvec::SmallVec;

use crate::base::{IdMap, Name, TypeKey};
use crate::model::Recipe;

type Positions = SmallVec<[u32; 1]>;

/// The positions of the registrations that have an item or an id.
#[derive(Default)]
pub(crate) struct ItemIndex {
    unnamed: IdMap<TypeId, Positions>,
    named: IdMap<TypeId, HashMap<Name, Positions>>,
    named_decorators: IdMap<TypeId, Positions>,
}

impl ItemIndex {
    pub(crate) fn insert(&mut self, recipe: &Recipe, position: usize) {
        let Some(item) = recipe.item() else { return };
        let Some(name) = &recipe.terms().name else {
            return self.unnamed.entry(item.id).or_default().push(position as u32);
        };
        self.named.entry(item.id).or_default().entry(name.clone()).or_default().push(position as u32);
        if recipe.decorates {
            self.named_decorators.entry(item.id).or_default().push(position as u32);
        }
    }

    /// Those with the item and the name of `recipe`, in any context.
    pub(crate) fn like(&self, recipe: &Recipe) -> &[u32] {
        recipe.item().map_or(&[], |item| self.get(&item, recipe.terms().name.as_deref()))
    }

    /// As `like`, so that the caller can strike out those that are gone.
    #[inline]
    pub(crate) fn like_mut(&mut self, recipe: &Recipe) -> Option<&mut Positions> {
        let item = recipe.item()?;
        match &recipe.terms().name {
            None => self.unnamed.get_mut(&item.id),
            Some(name) => self.named.get_mut(&item.id)?.get_mut(name),
        }
    }

    /// Those that a removal of `item` takes. Without a name, it takes a decorator under every name.
    pub(super) fn removed_by<'a>(
        &'a self,
        item: &TypeKey,
        name: Option<&str>,
    ) -> impl Iterator<Item = u32> + use<'a> {
        let decorators = self.named_decorators.get(&item.id).filter(|_| name.is_none());
        self.get(item, name).iter().chain(decorators.into_iter().flatten()).copied()
    }

    fn get(&self, item: &TypeKey, name: Option<&str>) -> &[u32] {
        let positions = match name {
            None => self.unnamed.get(&item.id),
            Some(name) => self.named.get(&item.id).and_then(|names| names.get(name)),
        };
        positions.map_or(&[], |positions| positions)
    }
}
