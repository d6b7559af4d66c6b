//! What a container and its ancestors had when a lookup failed.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::{Label, TypeKey};
use crate::model::{Entry, Query};
use crate::plan::{Absence, Catalogue, Catalogued, Filtered, Registry};

/// Making one does not depend on the container's size. Each question searches all of it.
pub(super) struct Inventory {
    /// The nearest container's first.
    catalogues: SmallVec<[Arc<Catalogue>; 2]>,
    /// The kinds of the instances in children that add nothing else, and so have no catalogue.
    instances: Vec<TypeKey>,
}

impl Inventory {
    /// Such instances have no names, so for a lookup by name only those of `kind` matter.
    pub(super) fn of(registry: &impl Registry, kind: &TypeKey, is_by_name: bool) -> Self {
        Self {
            catalogues: registry.layers().map(|(_, layer)| Arc::clone(layer.catalogue())).collect(),
            instances: registry.instance_kinds().filter(|held| !is_by_name || held == kind).collect(),
        }
    }

    /// Every kind that has a supplier, each once.
    pub(super) fn kinds(&self) -> Vec<TypeKey> {
        let mut decided = HashSet::new();
        let slates = self.catalogues.iter().flat_map(|catalogue| &catalogue.kinds);
        let nearest = slates.filter(|slate| decided.insert((slate.kind.id, &slate.name)));
        let supplied = nearest.filter(|slate| slate.is_supplied).map(|slate| slate.kind);
        let mut listed = HashSet::new();
        supplied.chain(self.instances.iter().copied()).filter(|kind| listed.insert(kind.id)).collect()
    }

    /// The names under which `kind` has a supplier, in order.
    pub(super) fn names_of(&self, kind: &TypeKey) -> Vec<&str> {
        let mut nearest = BTreeMap::new();
        for slate in self.catalogues.iter().flat_map(|catalogue| &catalogue.kinds) {
            if let Some(name) = slate.name.as_deref().filter(|_| slate.kind == *kind) {
                nearest.entry(name).or_insert(slate.is_supplied);
            }
        }
        nearest.into_iter().filter_map(|(name, is_supplied)| is_supplied.then_some(name)).collect()
    }

    pub(super) fn has_unnamed(&self, kind: &TypeKey) -> bool {
        let mut slates = self.catalogues.iter().flat_map(|catalogue| &catalogue.kinds);
        let nearest = slates.find(|slate| slate.kind == *kind && slate.name.is_none());
        self.instances.contains(kind) || nearest.is_some_and(|slate| slate.is_supplied)
    }

    /// Every registration, inactive and replaced ones included.
    pub(super) fn registrations(&self) -> impl Iterator<Item = &Catalogued> {
        self.catalogues.iter().flat_map(|catalogue| &catalogue.registrations)
    }

    /// The registrations that are neither inactive nor replaced.
    pub(super) fn present(&self) -> impl Iterator<Item = &Catalogued> {
        self.registrations().filter(|registration| registration.absence.is_none())
    }

    /// The absent registrations that would answer `query`, each with the reason.
    pub(super) fn absent_suppliers(&self, query: &Query<'_>) -> impl Iterator<Item = (&Label, &Absence)> {
        let suppliers = self.registrations().filter(|registration| {
            !registration.decorates
                && registration.name.as_deref() == query.name()
                && registration.kinds.contains(query.kind)
        });
        suppliers.filter_map(|supplier| Some((&supplier.label, supplier.absence.as_ref()?)))
    }

    /// A supplier for `query` that `replace` took away, and that call.
    pub(super) fn replaced_supplier(&self, query: &Query<'_>) -> Option<[Label; 2]> {
        self.absent_suppliers(query).find_map(|(label, absence)| match absence {
            Absence::Replaced(by) => Some([*label, *by]),
            Absence::Inactive(_) => None,
        })
    }

    /// The filter by which a scan left `entry` out, if one did.
    pub(super) fn filter_of(&self, entry: &Entry) -> Option<&Filtered> {
        let mut filtered = self.catalogues.iter().flat_map(|catalogue| &catalogue.filtered);
        filtered.find(|filtered| std::ptr::eq(filtered.entry, entry))
    }
}
