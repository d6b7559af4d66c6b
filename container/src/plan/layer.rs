//! What one container adds to its parent.

use std::any::TypeId;
use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::absence::Absent;
use super::place::Place;
use super::routes::{Routes, Shortcut};
use super::rules::{History, Rules};
use super::slate::Slate;
use crate::base::{Error, IdMap, Label, Name, Object, TypeKey};
use crate::model::{Lifetime, Make, Recipe, Source};

/// The registrations of one container, with a slate for each kind and name that they touch.
#[derive(Default)]
pub(crate) struct Layer {
    pub(crate) unnamed: Routes,
    pub(crate) slates: Vec<Slate>,
    /// Dropped after the views in those two, so that objects go in the order of registration.
    pub(crate) nodes: Vec<Node>,
    /// Its inactive and replaced registrations, in order.
    pub(crate) absent: Vec<Absent>,
    /// The ancestors' nodes that a `replace` here takes away, by level and index, with that call.
    pub(crate) replaced_above: BTreeMap<(u32, u32), Label>,
    pub(super) named: IdMap<TypeId, BTreeMap<Name, usize>>,
    /// The slates that have decorators.
    pub(crate) decorated: Vec<usize>,
    pub(crate) rules: Rules,
    pub(crate) removals: Vec<Removal>,
    pub(crate) history: History,
    /// The warnings that arose while scanning and placing.
    pub(crate) early_warnings: Vec<Error>,
    pub(crate) warnings: OnceLock<Vec<Error>>,
    /// For each kind, the nodes that declare a need for it. Made when a child first removes one.
    pub(crate) dependents: OnceLock<IdMap<TypeId, Vec<usize>>>,
    pub(crate) memo: super::catalogue::Memo,
    /// For each item, its nodes. Made when a child first registers or removes one.
    pub(super) items: OnceLock<IdMap<TypeId, SmallVec<[u32; 1]>>>,
}

/// One registration in one container.
pub(crate) struct Node {
    pub(crate) recipe: Recipe,
    pub(crate) shortcut: Shortcut,
    /// An instance, or a built singleton copied from the cache so that reading it takes no lock.
    pub(crate) built: OnceLock<Object>,
    /// One of its kinds has variants by context or predicate.
    pub(crate) varies: bool,
    /// It is on some slate: it has not been removed.
    pub(crate) is_listed: bool,
    /// Each kind that it was written for is removed, or supplied by a ready instance.
    pub(crate) replaced: bool,
    pub(crate) placement: Placement,
}

impl Node {
    /// A node that is on no slate yet.
    #[inline]
    pub(crate) fn new(recipe: Recipe, placement: Placement) -> Self {
        let (shortcut, built) = match (&recipe.source, recipe.lifetime) {
            (Source::Instance(object), _) => (Shortcut::Kept, object.clone().into()),
            (_, Lifetime::Singleton) => (Shortcut::Kept, OnceLock::new()),
            (_, Lifetime::Transient) if !recipe.opaque => (Shortcut::Fresh, OnceLock::new()),
            (_, Lifetime::Scoped) => (Shortcut::Scoped, OnceLock::new()),
            _ => (Shortcut::None, OnceLock::new()),
        };
        let (varies, replaced) = (recipe.is_conditional(), !recipe.supplies.is_empty());
        Self { recipe, shortcut, built, varies, is_listed: false, replaced, placement }
    }

    /// What a call of `input` or `require` declares. Only the last such call has any effect.
    fn declaration(&self) -> Option<(Option<TypeId>, usize)> {
        let recipe = &self.recipe;
        let is_declaration = matches!(recipe.source, Source::Item(Make::Input | Make::Nothing));
        (is_declaration && recipe.item().is_none())
            .then(|| (recipe.supplies.first().map(|input| input.kind.id), recipe.fields().as_ptr().addr()))
    }

    /// Whether it was removed and left no mark. An item does: a later scan passes over it.
    fn is_gone_for_good(&self) -> bool {
        let recipe = &self.recipe;
        let is_supplier = !recipe.decorates && !recipe.is_input() && !recipe.supplies.is_empty();
        is_supplier && !self.is_listed && recipe.item().is_none()
    }
}

/// How a registration came to stand where it does.
#[derive(Clone)]
pub(crate) struct Placement {
    pub(crate) place: Option<Arc<Place>>,
    /// The number of segments in the path of the scan that found it; the most, if none did.
    pub(crate) narrowness: u32,
}

/// What a builder was told, after its scans have run.
#[derive(Default)]
pub(crate) struct Placed {
    pub(crate) nodes: Vec<Node>,
    /// In order.
    pub(crate) removals: Vec<Removal>,
}

#[derive(Clone)]
pub(crate) struct Removal {
    /// The number of nodes that come before it.
    pub(crate) after: usize,
    pub(crate) kind: TypeKey,
    pub(crate) name: Option<Name>,
}

impl Placed {
    /// Takes out the nodes at `positions`, which are sorted.
    pub(crate) fn discard(&mut self, positions: &[usize]) {
        for removal in &mut self.removals {
            removal.after -= positions.partition_point(|&position| position < removal.after);
        }
        let (mut doomed, mut all) = (positions.iter().copied().peekable(), 0..);
        self.nodes.retain(|_| doomed.next_if_eq(&all.next().unwrap_or_default()).is_none());
    }
}

impl Layer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn slate(&self, kind: &TypeKey, name: Option<&str>) -> Option<&Slate> {
        self.slates.get(self.position(kind, name)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn position(&self, kind: &TypeKey, name: Option<&str>) -> Option<usize> {
        match name {
            None => Some(self.unnamed.find(kind)?.slate as usize),
            Some(name) => self.named_position(kind, name),
        }
    }

    fn named_position(&self, kind: &TypeKey, name: &str) -> Option<usize> {
        self.named.get(&kind.id)?.get(name).copied()
    }

    /// The slates of `kind` that have a name.
    pub(crate) fn named_slates(&self, kind: &TypeKey) -> impl Iterator<Item = &Slate> {
        self.named.get(&kind.id).into_iter().flat_map(BTreeMap::values).map(|&index| &self.slates[index])
    }

    /// The indices of the nodes that register `item`.
    pub(super) fn nodes_of_item(&self, item: &TypeKey) -> &[u32] {
        let items = self.items.get_or_init(|| {
            let mut items: IdMap<TypeId, SmallVec<[u32; 1]>> = IdMap::default();
            for (node, index) in self.nodes.iter().zip(0..) {
                if let Some(item) = node.recipe.item() {
                    items.entry(item.id).or_default().push(index);
                }
            }
            items
        });
        items.get(&item.id).map_or(&[], |indices| indices)
    }

    /// What the layer was made from, in order, without what can have no further effect. That keeps
    /// a container from growing when each reload removes something and adds it anew.
    pub(crate) fn placed(&self) -> Placed {
        let mut seen = HashSet::new();
        let last_of_each =
            self.removals.iter().rev().filter(|removal| seen.insert((removal.kind.id, &removal.name)));
        let mut removals: Vec<_> = last_of_each.cloned().collect();
        removals.reverse();
        // With room for what a reload usually adds.
        let mut nodes = Vec::with_capacity(self.nodes.len() + 4);
        nodes.extend(self.nodes.iter().map(|node| Node::new(node.recipe.clone(), node.placement.clone())));
        let mut declared = HashSet::new();
        let gone = self.nodes.iter().enumerate().rev().filter(|(_, node)| {
            node.is_gone_for_good() || node.declaration().is_some_and(|what| !declared.insert(what))
        });
        let mut gone: Vec<_> = gone.map(|(position, _)| position).collect();
        gone.reverse();
        let mut placed = Placed { nodes, removals };
        placed.discard(&gone);
        placed
    }
}
