//! What a layer keeps for its error messages and warnings. Nothing here is made before it is needed.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use smallvec::SmallVec;

use super::absence::{Absence, Filtered};
use super::arrange::Parent;
use super::layer::{Layer, Node};
use crate::base::{Label, Name, TypeKey};

#[derive(Default)]
pub(crate) struct Memo {
    catalogue: OnceLock<Arc<Catalogue>>,
    /// A hash of each sort of child whose warnings have been logged.
    pub(crate) logged_children: Mutex<BTreeSet<u64>>,
}

/// The names in a layer, without its objects and closures.
///
/// An error shares it and searches it for hints only when it is shown. So a failed lookup is cheap,
/// and its error neither keeps the container alive nor loses its hints when the container goes.
pub(crate) struct Catalogue {
    /// One for each slate.
    pub(crate) kinds: Vec<CataloguedKind>,
    /// The layer's nodes, then its absent registrations.
    pub(crate) registrations: Vec<Catalogued>,
    pub(crate) filtered: Vec<Filtered>,
}

pub(crate) struct CataloguedKind {
    pub(crate) kind: TypeKey,
    pub(crate) name: Option<Name>,
    pub(crate) is_supplied: bool,
}

pub(crate) struct Catalogued {
    pub(crate) label: Label,
    pub(crate) item: Option<TypeKey>,
    /// As `Recipe::supplies`.
    pub(crate) kinds: SmallVec<[TypeKey; 2]>,
    pub(crate) name: Option<Name>,
    pub(crate) decorates: bool,
    pub(crate) is_instance: bool,
    /// It stands for a `setup` function.
    pub(crate) is_setup: bool,
    pub(crate) absence: Option<Absence>,
}

impl Catalogued {
    fn new(node: &Node, absence: Option<Absence>) -> Self {
        let recipe = &node.recipe;
        Self {
            label: *recipe.label(),
            item: recipe.item(),
            kinds: recipe.supplies.iter().map(|supply| supply.kind).collect(),
            name: recipe.terms().name.clone(),
            decorates: recipe.decorates,
            is_instance: recipe.is_instance(),
            is_setup: node.marked_setup().is_some(),
            absence,
        }
    }
}

impl Layer {
    pub(crate) fn catalogue(&self) -> &Arc<Catalogue> {
        self.memo.catalogue.get_or_init(|| {
            let kinds = self.slates.iter().map(|slate| CataloguedKind {
                kind: slate.kind,
                name: slate.name.clone(),
                is_supplied: !slate.candidates.is_empty(),
            });
            let present = self.nodes.iter().map(|node| Catalogued::new(node, None));
            let absent =
                self.absent.iter().map(|absent| Catalogued::new(&absent.node, Some(absent.why.clone())));
            Arc::new(Catalogue {
                kinds: kinds.collect(),
                registrations: present.chain(absent).collect(),
                filtered: self.history.filtered.clone(),
            })
        })
    }
}

/// A container's registrations, as its error messages read them.
pub(crate) trait Registry: Parent {
    /// The kinds of the instances in it and its ancestors that are in no layer.
    fn instance_kinds(&self) -> impl Iterator<Item = TypeKey>;

    /// What the container at `level`, which is this one or an ancestor, adds to its parent.
    fn layer_at(&self, level: u32) -> &Layer;
}
