//! The registrations as one container sees them, and how a lookup finds its slate.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{ChildInstance, Scope};
use crate::base::{Result, TypeKey};
use crate::messages;
use crate::model::{Field, Item, Query, Shape};
use crate::plan::{Binding, Layer, Node, Parent, Placed, Placement, Registry, Slate, arrange};
use crate::run::cache::NodeId;

/// The nearest thing that knows of a kind.
#[derive(Clone, Copy)]
pub(crate) enum Located<'a> {
    Nowhere,
    Instance(&'a Scope, &'a ChildInstance),
    Slate(&'a Slate),
}

impl<'a> Located<'a> {
    #[inline]
    pub(crate) fn slate(self) -> Option<&'a Slate> {
        match self {
            Self::Nowhere => None,
            Self::Instance(scope, instance) => scope.layer().slate(&instance.supply.kind, None),
            Self::Slate(slate) => Some(slate),
        }
    }
}

impl Scope {
    /// What this container adds to its parent.
    #[inline]
    pub(crate) fn layer(&self) -> &Layer {
        self.own_layer.as_deref().unwrap_or_else(|| self.lazy_layer())
    }

    #[cold]
    pub(super) fn lazy_layer(&self) -> &Layer {
        self.rare().lazy_layer.get_or_init(|| {
            // Root first, so that a tall stack of children does not recurse.
            let lacks_layer =
                |scope: &&Self| scope.own_layer.is_none() && scope.rare().lazy_layer.get().is_none();
            for scope in self.ancestry().skip(1).take_while(lacks_layer).collect::<Vec<_>>().into_iter().rev()
            {
                scope.layer();
            }
            let placement = Placement { place: None, narrowness: u32::MAX };
            let nodes = self
                .instances
                .iter()
                .map(|instance| Node::new(instance.to_recipe(), placement.clone()))
                .collect();
            arrange(self.above(), Placed { nodes, removals: Vec::new() })
        })
    }

    #[inline]
    pub(crate) fn node(&self, binding: &Binding) -> &Node {
        let owning_scope = self.ancestry().find(|scope| scope.level <= binding.level).unwrap_or(self);
        &owning_scope.layer().nodes[binding.node as usize]
    }

    pub(in crate::run) fn node_id(&self, binding: &Binding) -> NodeId {
        NodeId { level: binding.level, recipe: self.node(binding).recipe.id }
    }

    /// Whether only the order of modules in a scan separates the two.
    pub(crate) fn unordered(&self, a: &Binding, b: &Binding) -> bool {
        let place = |binding| self.node(binding).placement.place.as_ref();
        place(a).zip(place(b)).is_some_and(|(a, b)| a.is_unordered_with(b))
    }

    /// Searches for what decides lookups of `kind` under `name`. It fails if it meets a closed container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn locate(&self, kind: &TypeKey, name: Option<&str>) -> Result<Located<'_>> {
        let mut scope = self;
        while !scope.cache.is_closed() {
            match (scope.locate_here(kind, name), scope.above()) {
                (Located::Nowhere, Some(above)) => scope = above,
                (located, _) => return Ok(located),
            }
        }
        Err(messages::closed())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn locate_here(&self, kind: &TypeKey, name: Option<&str>) -> Located<'_> {
        match &self.own_layer {
            Some(layer) => layer.slate(kind, name).map_or(Located::Nowhere, Located::Slate),
            None if name.is_some() => Located::Nowhere,
            None => {
                self.instance_for(kind).map_or(Located::Nowhere, |instance| Located::Instance(self, instance))
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::run) fn instance_for(&self, kind: &TypeKey) -> Option<&ChildInstance> {
        self.instances.iter().rfind(|instance| instance.supply.kind == *kind)
    }

    /// As `locate`, but only in this container and in the ancestors that are nearer than `level`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::run) fn override_since(
        &self,
        level: u32,
        kind: &TypeKey,
        name: Option<&str>,
    ) -> Located<'_> {
        let mut scope = self;
        while scope.level > level {
            match (scope.locate_here(kind, name), scope.above()) {
                (Located::Nowhere, Some(above)) => scope = above,
                (located, _) => return located,
            }
        }
        Located::Nowhere
    }

    /// The slate that decides lookups of `kind` under `name`.
    #[inline]
    pub(crate) fn slate(&self, kind: &TypeKey, name: Option<&str>) -> Option<&Slate> {
        self.ancestry().find_map(|scope| scope.locate_here(kind, name).slate())
    }

    /// The slate for each name that `kind` is registered under, by name.
    pub(crate) fn named_slates(&self, kind: &TypeKey) -> Vec<&Slate> {
        let mut nearest = BTreeMap::new();
        for slate in self.own_layers().flat_map(|layer| layer.named_slates(kind)) {
            nearest.entry(&slate.name).or_insert(slate);
        }
        nearest.into_values().collect()
    }

    /// The fields of every implementation of `kind`, under any name.
    pub(in crate::run) fn fields_of_candidates(
        &self,
        kind: &TypeKey,
    ) -> impl Iterator<Item = &'static Field> {
        let unnamed = self.own_layers().filter_map(|layer| layer.slate(kind, None));
        let slates = self.named_slates(kind).into_iter().chain(unnamed);
        slates.flat_map(|slate| &slate.candidates).flat_map(|binding| self.node(binding).recipe.fields())
    }

    /// The slates that decide `query`: one for each name if it is for a group.
    pub(in crate::run) fn slates_of(&self, query: &Query<'_>) -> Vec<&Slate> {
        match query.shape {
            Shape::Group => self.named_slates(query.kind),
            _ => self.slate(query.kind, query.name()).into_iter().collect(),
        }
    }

    /// The nearest slate in a container that has a layer. Finding it never makes a layer.
    pub(crate) fn layered_slate(&self, kind: &TypeKey, name: Option<&str>) -> Option<&Slate> {
        self.own_layers().find_map(|layer| layer.slate(kind, name))
    }

    /// Whether `kind` is registered, removed or declared an input, under any name.
    pub(crate) fn knows(&self, kind: &TypeKey) -> bool {
        self.slate(kind, None)
            .is_some_and(|slate| !slate.candidates.is_empty() || slate.input || slate.removed)
            || self.own_layers().any(|layer| layer.named_slates(kind).next().is_some())
    }

    /// Whether `item` is built for a field that needs it, without being registered.
    pub(crate) fn builds_implicitly(&self, item: &Item) -> bool {
        item.why_not_implicit().is_none() && !self.knows(&item.key)
    }
}

impl Parent for Arc<Scope> {
    fn level(&self) -> u32 {
        self.level
    }

    fn nearest_slate(&self, kind: &TypeKey, name: Option<&str>) -> Option<&Slate> {
        self.slate(kind, name)
    }

    fn node_of(&self, binding: &Binding) -> &Node {
        self.node(binding)
    }

    fn layers(&self) -> impl Iterator<Item = (u32, &Layer)> {
        self.own_layers().map(|layer| (layer.level, layer))
    }
}

/// Lets messages read the registrations without knowing of scopes.
impl Registry for Arc<Scope> {
    fn instance_kinds(&self) -> impl Iterator<Item = TypeKey> {
        self.ancestry().flat_map(|scope| &scope.instances).map(|instance| instance.supply.kind)
    }

    fn layer_at(&self, level: u32) -> &Layer {
        self.at(level).layer()
    }
}
