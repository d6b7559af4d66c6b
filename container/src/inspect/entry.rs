//! A registration in its place among a container's ancestors.

use std::sync::Arc;

use super::info::RegistrationInfo;
use crate::base::{Name, TypeKey};
use crate::model::Recipe;
use crate::plan::{Binding, Place};
use crate::run::Scope;

/// A registration of some ancestor or of `viewer` itself, as `viewer` sees it.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    viewer: &'a Arc<Scope>,
    pub(super) recipe: &'a Recipe,
    pub(super) level: u32,
    pub(super) node: u32,
}

impl<'a> Entry<'a> {
    pub(super) fn of(viewer: &'a Arc<Scope>, binding: &Binding) -> Self {
        Self { viewer, recipe: &viewer.node(binding).recipe, level: binding.level, node: binding.node }
    }

    /// The root's first, and removed ones too.
    pub(super) fn all(viewer: &'a Arc<Scope>) -> impl Iterator<Item = Self> {
        let holders: Vec<_> = viewer.chain().collect();
        holders.into_iter().rev().flat_map(move |holder| {
            let nodes = holder.layer().nodes.iter().zip(0..);
            nodes.map(move |(held, node)| Self { viewer, recipe: &held.recipe, level: holder.level, node })
        })
    }

    pub(super) fn describe(&self) -> RegistrationInfo {
        let mut kinds = Vec::new();
        for kind in self.declared_kinds() {
            if !kinds.contains(&kind) && self.is_in_force(&kind) {
                kinds.push(kind);
            }
        }
        RegistrationInfo::new(self.recipe, self.level, kinds)
    }

    /// The kinds that it was registered to supply, or to wrap.
    pub(super) fn declared_kinds(&self) -> impl Iterator<Item = TypeKey> + use<'a> {
        self.recipe.supplies.iter().skip(self.recipe.decorates.into()).map(|supply| supply.kind)
    }

    /// Whether its own container neither checks nor starts it.
    pub(super) fn is_replaced(&self) -> bool {
        self.viewer.at(self.level).layer().nodes[self.node as usize].replaced
    }

    /// The scan and module that it came from, if it came from a scan.
    pub(super) fn place(&self) -> Option<&'a Place> {
        self.viewer.at(self.level).layer().nodes[self.node as usize].placement.place.as_deref()
    }

    /// Whether it is still registered for `kind`.
    pub(super) fn is_in_force(&self, kind: &TypeKey) -> bool {
        if self.recipe.is_input() { !self.is_removed(kind) } else { self.binding(kind).is_some() }
    }

    /// How it stands on the slate of `kind`, if it does.
    pub(super) fn binding(&self, kind: &TypeKey) -> Option<&'a Binding> {
        let slate = self.viewer.slate(kind, self.recipe.terms().name.as_deref())?;
        let order = (self.level, self.recipe.priority, self.node);
        if self.recipe.decorates {
            return slate.decorators.iter().find(|decorator| decorator.list_order() == order);
        }
        slate.candidates.get(slate.candidates.binary_search_by_key(&order, Binding::list_order).ok()?)
    }

    /// Whether a later `remove` names it, as a supplier or a decorator of `kind`.
    pub(super) fn is_removed(&self, kind: &TypeKey) -> bool {
        let recipe = self.recipe;
        let names_it = |removed: &TypeKey, name: &Option<Name>| {
            if recipe.decorates {
                return recipe.item() == Some(*removed) && (name.is_none() || *name == recipe.terms().name);
            }
            let is_own_type = !recipe.is_input() && recipe.supplies[0].kind == *removed;
            (removed == kind || is_own_type) && *name == recipe.terms().name
        };
        self.viewer.chain().any(|holder| {
            holder.layer().removals.iter().any(|removal| {
                (holder.level, removal.after) > (self.level, self.node as usize)
                    && names_it(&removal.kind, &removal.name)
            })
        })
    }
}
