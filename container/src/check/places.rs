//! Says where a part of the wiring is, for messages and pictures.

use super::faults::Spot;
use super::wiring::{Edge, Vertex, Wiring};
use crate::base::{Error, TypeKey};
use crate::model::Recipe;
use crate::plan::{Binding, Slate};

impl<'a> Wiring<'a> {
    /// Adds the field of `link`, in the unit `vertex`, to the path of `error`.
    pub(super) fn through(&self, error: Error, vertex: usize, link: Option<usize>) -> Error {
        match (self.unit(vertex), link.map(|link| self.links[link].field())) {
            (Some(unit), Some(field)) => error.needed_by(*unit.recipe.label(), field.name, field.site),
            _ => error,
        }
    }

    /// As `through`, for another field that fails for the same cause.
    pub(super) fn also_through(&self, error: &mut Error, vertex: usize, link: usize) {
        if let Some(unit) = self.unit(vertex) {
            let field = self.links[link].field();
            error.also_needed_by(*unit.recipe.label(), field.name, field.site);
        }
    }

    pub(super) fn touches_group(&self, edge: &Edge) -> bool {
        [edge.from, edge.to].iter().any(|&end| matches!(self.vertices[end], Vertex::Group { .. }))
    }

    /// `path`, with each field that asks for a group leading straight to the member.
    pub(super) fn past_groups(&self, path: Vec<Edge>) -> Vec<Edge> {
        let mut direct: Vec<Edge> = Vec::with_capacity(path.len());
        for edge in path {
            match (&self.vertices[edge.from], direct.last_mut()) {
                (Vertex::Group { .. }, Some(field)) => field.to = edge.to,
                _ => direct.push(edge),
            }
        }
        direct
    }

    /// Where `recipe`, held at `level`, stands on the slates of the kinds that it was written for.
    pub(super) fn bindings(&self, recipe: &Recipe, level: u32) -> impl Iterator<Item = (&'a Slate, Binding)> {
        let scope = self.scope;
        // A layer's nodes lie in order, so this sorts as `Binding::list_order` does.
        let order = |recipe: &Recipe, level| (level, recipe.priority, std::ptr::from_ref(recipe));
        let (own, order_of) =
            (order(recipe, level), move |it: &Binding| order(&scope.node(it).recipe, it.level));
        recipe.supplies.iter().skip(usize::from(recipe.supplies.len() > 1)).filter_map(move |supply| {
            let slate = scope.slate(&supply.kind, recipe.terms().name.as_deref())?;
            let binding = match recipe.decorates {
                true => slate.decorators.iter().find(|binding| order_of(binding) == own)?,
                false => &slate.candidates[slate.candidates.binary_search_by_key(&own, order_of).ok()?],
            };
            Some((slate, *binding))
        })
    }

    pub(super) fn spot_of(&self, recipe: &Recipe, level: u32) -> Option<Spot> {
        self.bindings(recipe, level).next().map(|(_, binding)| Spot::Registration(binding))
    }

    /// The place of the unit `vertex`, if the container itself holds it.
    pub(super) fn spot_of_own(&self, vertex: usize) -> Option<Spot> {
        self.spot_of(&self.scope.layer().nodes.get(vertex)?.recipe, self.scope.level)
    }

    /// The supplied kind whose name, with every module path, is `name`.
    pub(super) fn kind_called(&self, name: &str) -> Option<TypeKey> {
        let slates = self.scope.own_layers().flat_map(|layer| &layer.slates);
        let planned = slates.filter(|slate| !slate.candidates.is_empty()).map(|slate| slate.kind);
        let given = self.scope.chain().flat_map(|scope| &scope.instances).map(|given| given.supply.kind);
        planned.chain(given).find(|kind| kind.full_name() == name)
    }
}
