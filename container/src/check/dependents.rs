//! Finds the registrations that need a kind, in a container or its ancestors.

use std::any::TypeId;
use std::sync::Arc;

use crate::base::{Error, IdMap, Site};
use crate::model::{Field, Need, Needs, Query, Recipe, Want};
use crate::plan::Layer;
use crate::run::Scope;

/// Stands for every setting, in place of a kind.
#[cfg(feature = "config")]
pub(super) const SETTINGS: TypeId = TypeId::of::<crate::settings::Settings>();

/// A registration, and one of its needs.
pub(super) struct Dependent<'a> {
    pub(super) recipe: &'a Recipe,
    /// The depth of the container that holds the registration.
    pub(super) level: u32,
    pub(super) need: Need,
}

impl Dependent<'_> {
    pub(super) fn query(&self) -> Option<&Query<'static>> {
        match &self.need.want {
            Want::Kind(query) => Some(query),
            _ => None,
        }
    }

    pub(super) fn site(&self) -> Site {
        site_of(self.recipe, self.need.field)
    }

    /// Adds the field to the path of `error`.
    pub(super) fn add_to(&self, error: Error) -> Error {
        error.needed_by(*self.recipe.label(), self.need.field.name, self.need.field.site)
    }

    /// Notes in `error` that the field has the same trouble.
    pub(super) fn add_as_other(&self, error: &mut Error) {
        error.also_needed_by(*self.recipe.label(), self.need.field.name, self.need.field.site);
    }
}

/// Where `field` stands. A closure's parameters have only the position of their `owner`.
pub(super) fn site_of(owner: &Recipe, field: &Field) -> Site {
    if field.site.line > 0 { field.site } else { owner.label().site }
}

/// The registrations of `layer` that need `kind`. The layer is indexed once.
pub(super) fn needing(layer: &Layer, kind: TypeId) -> impl Iterator<Item = &Recipe> {
    let index = layer.dependents.get_or_init(|| {
        let mut index: IdMap<TypeId, Vec<usize>> = IdMap::default();
        for (position, node) in layer.nodes.iter().enumerate().filter(|(_, node)| !node.replaced) {
            for kind in needs_of(&node.recipe, layer).iter().filter_map(kind_of) {
                let nodes = index.entry(kind).or_default();
                nodes.extend((nodes.last() != Some(&position)).then_some(position));
            }
        }
        index
    });
    index.get(&kind).into_iter().flatten().map(|&position| &layer.nodes[position].recipe)
}

/// Each need for `kind` in `scope` and its ancestors.
pub(super) fn all(scope: &Arc<Scope>, kind: TypeId) -> Vec<Dependent<'_>> {
    let mut found = Vec::new();
    for holder in scope.chain().filter(|holder| holder.own_layer.is_some()) {
        for recipe in needing(holder.layer(), kind) {
            let needs =
                needs_of(recipe, holder.layer()).into_iter().filter(|need| kind_of(need) == Some(kind));
            found.extend(needs.map(|need| Dependent { recipe, level: holder.level, need }));
        }
    }
    found
}

fn kind_of(need: &Need) -> Option<TypeId> {
    match &need.want {
        Want::Kind(query) => Some(query.kind.id),
        #[cfg(feature = "config")]
        Want::Setting(..) => Some(SETTINGS),
        _ => None,
    }
}

/// A type that is built without being registered counts as part of its dependent.
fn needs_of(recipe: &Recipe, layer: &Layer) -> Vec<Need> {
    let mut needs = Needs::new();
    needs.declare(recipe.unbound_fields());
    let (mut implicit, mut next) = (Vec::new(), 0);
    while let Some(need) = needs.list.get(next) {
        next += 1;
        if let Some(item) = need.implicit()
            && layer.slate(&item.key, None).is_none()
            && !implicit.contains(&item.key)
        {
            implicit.push(item.key);
            needs.declare(item.fields);
        }
    }
    needs.list
}
