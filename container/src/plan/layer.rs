//! What one container adds to its parent.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use super::absence::Absent;
use super::fields::Plan;
use super::history::History;
use super::items::ItemIndex;
use super::place::Place;
use super::placed::{Placement, Removal};
use super::routes::Routes;
use super::rules::Rules;
use super::slate::Slate;
use crate::base::{Error, IdMap, Label, Name, Object, TypeKey};
use crate::model::{Entry, Make, Recipe, Source};

/// The registrations of one container, with a slate for each kind and name that they touch.
#[derive(Default)]
pub(crate) struct Layer {
    /// The number of ancestors that its container has.
    pub(crate) level: u32,
    /// The bit of each kind that it has a slate for, and of the settings if it changes them.
    pub(crate) kinds: u64,
    pub(crate) unnamed: Routes,
    pub(crate) slates: Vec<Slate>,
    pub(crate) nodes: Vec<Node>,
    /// Its inactive and replaced registrations, in order.
    pub(crate) absent: Vec<Absent>,
    /// Registrations that only a rebuild looks at, with their positions: the markers of `setup`
    /// functions, and those whose place a switched registration has taken.
    pub(crate) set_aside: Vec<(usize, Node)>,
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
    /// The number of async registrations, less the singletons among them that are built.
    pub(crate) async_to_build: AtomicU32,
    /// Some registration has an async constructor, whether or not its object is built.
    pub(crate) registers_async: bool,
    pub(crate) singletons_built: AtomicU32,
    /// As `Node::predictions`, for the ancestors' nodes as this container sees them, by address and question.
    pub(crate) inherited_predictions: parking_lot::Mutex<IdMap<(usize, usize), u32>>,
    /// For each item, its nodes. Made when a child first registers or removes one.
    pub(super) items: OnceLock<Box<ItemIndex>>,
}

/// One registration in one container.
pub(crate) struct Node {
    pub(crate) recipe: Recipe,
    pub(super) plan: OnceLock<Box<Plan>>,
    /// The remembered prediction for each `Question`, for lookups that this layer is the nearest to.
    pub(crate) predictions: [AtomicU32; 2],
    /// An instance, or a built singleton copied from the cache so that reading it takes no lock.
    pub(crate) built: OnceLock<Object>,
    /// One of its kinds has variants by context or predicate.
    pub(crate) has_variants: bool,
    /// It is on some slate: it has not been removed.
    pub(crate) is_candidate: bool,
    /// Each kind that it was written for is removed, or supplied by a ready instance. It starts as true,
    /// and `arrange` clears it on finding a kind that the node still supplies.
    pub(crate) replaced: bool,
    pub(crate) placement: Placement,
}

impl Node {
    /// Whether `binding` is for a kind that the registration names, or for its own type if it names none.
    #[inline]
    pub(crate) fn is_written_for(&self, binding: &super::Binding) -> bool {
        binding.supply > 0 || self.recipe.supplies.len() == 1
    }

    /// A node that is on no slate yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(recipe: Recipe, placement: Placement) -> Self {
        let built = if let Source::Instance(object) = &recipe.source {
            object.clone().into()
        } else {
            OnceLock::new()
        };
        let (has_variants, replaced) = (recipe.is_conditional(), !recipe.supplies.is_empty());
        Self {
            recipe,
            plan: OnceLock::new(),
            predictions: Default::default(),
            built,
            has_variants,
            is_candidate: false,
            replaced,
            placement,
        }
    }

    /// The kinds that it supplies or wraps, its product, and its item.
    pub(crate) fn types(&self) -> impl Iterator<Item = TypeKey> {
        self.recipe.supplies.iter().map(|supply| supply.kind).chain(self.recipe.item())
    }

    /// The `setup` function whose position it holds, if it is such a marker.
    #[inline]
    pub(crate) fn marked_setup(&self) -> Option<&'static Entry> {
        let place = self.placement.place.as_ref().filter(|_| self.recipe.supplies.is_empty())?;
        place.setup.filter(|setup| self.recipe.item() == Some(setup.key()))
    }

    pub(crate) fn marks_switched_setup(&self) -> bool {
        self.marked_setup().is_some_and(Entry::is_switched)
    }

    /// The place whose `setup` functions decide whether this node is active. A marker takes the enclosing
    /// place, so that it stays when its own function is switched off.
    pub(crate) fn origin(&self) -> Option<&Arc<Place>> {
        let place = self.placement.place.as_ref()?;
        if self.marked_setup().is_some() { place.outer.as_ref() } else { Some(place) }
    }

    /// The nearest `setup` function that a rebuild can switch off, and this node with it.
    pub(crate) fn gate(&self) -> Option<TypeKey> {
        self.origin()?.gate()
    }

    /// Drops the instance or the closure of a node that is removed for good, but must stay as a mark.
    pub(super) fn release_source(&mut self) {
        if !matches!(self.recipe.source, Source::Item(_)) {
            self.recipe.source = Source::Item(Make::Nothing);
            self.built.take();
        }
    }

    /// Whether `release_source` has left it with nothing to supply.
    pub(crate) fn is_remnant(&self) -> bool {
        matches!(self.recipe.source, Source::Item(Make::Nothing)) && !self.recipe.supplies.is_empty()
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

    /// Copies the singleton of `node` to where reading it takes no lock.
    pub(crate) fn publish_singleton(&self, node: &Node, object: &Object) {
        if node.built.set(object.clone()).is_ok() {
            self.singletons_built.fetch_add(1, Ordering::Relaxed);
            self.async_to_build
                .fetch_sub(u32::from(node.is_candidate && node.recipe.is_async()), Ordering::Release);
        }
    }

    /// Drops its copies of built objects, so that the cache decides the order in which they go.
    #[inline(never)]
    pub(crate) fn forget_objects(&mut self) {
        self.unnamed.forget_objects();
        self.slates.iter_mut().for_each(|slate| slate.views = Default::default());
        self.nodes.iter_mut().for_each(|node| drop((node.plan.take(), node.built.take())));
    }

    /// The slates of `kind` that have a name.
    pub(crate) fn named_slates(&self, kind: &TypeKey) -> impl Iterator<Item = &Slate> {
        self.named.get(&kind.id).into_iter().flat_map(BTreeMap::values).map(|&index| &self.slates[index])
    }

    /// Its nodes, and the registrations that it keeps apart from them.
    pub(crate) fn every_registration(&self) -> impl Iterator<Item = &Node> {
        let absent = self.absent.iter().map(|absent| &absent.node);
        self.nodes.iter().chain(absent).chain(self.set_aside.iter().map(|(_, node)| node))
    }

    pub(super) fn items(&self) -> &ItemIndex {
        self.items.get_or_init(|| {
            let mut items = Box::<ItemIndex>::default();
            self.nodes.iter().enumerate().for_each(|(position, node)| items.insert(&node.recipe, position));
            items
        })
    }
}
