//! Turns a builder's registrations into a layer.

use std::cmp::Reverse;

use super::decorators;
use super::layer::{Layer, Node, Placed, Removal};
use super::routes::{Routes, Shortcut};
use super::select::peers;
use super::slate::{Binding, Level, Slate};
use crate::base::{Name, TypeKey};
use crate::model::Recipe;

/// What a new layer sees of the containers above it.
pub(crate) trait Parent {
    /// The number of its ancestors.
    fn level(&self) -> u32;

    /// The slate that decides its lookups of `kind` under `name`.
    fn nearest_slate(&self, kind: &TypeKey, name: Option<&str>) -> Option<&Slate>;

    fn node_of(&self, binding: &Binding) -> &Node;

    /// Its planned layer and those of its ancestors, each with its level.
    fn layers(&self) -> impl Iterator<Item = (u32, &Layer)>;
}

/// The layer that `placed` adds to `parent`. The work follows the kinds that it touches.
pub(crate) fn arrange(parent: Option<&impl Parent>, Placed { mut nodes, removals }: Placed) -> Layer {
    let level = parent.map_or(0, |parent| parent.level() + 1);
    let layer = Layer {
        slates: Vec::with_capacity(nodes.len()),
        unnamed: Routes::with_capacity(nodes.len()),
        ..Layer::default()
    };
    let mut arranger = Arranger { parent, level, nodes: &nodes, layer };
    let mut pending = removals.iter().peekable();
    for (index, node) in nodes.iter().enumerate() {
        while let Some(removal) = pending.next_if(|removal| removal.after == index) {
            arranger.remove(removal);
        }
        arranger.add(&node.recipe, index as u32);
    }
    pending.for_each(|removal| arranger.remove(removal));
    let layer = arranger.finish();
    layer.slates.iter().for_each(|slate| note_standing(slate, level, &mut nodes));
    Layer { nodes, removals, ..layer }
}

/// A registration, with the level of its container and its index there.
type Held<'a> = (&'a Recipe, u32, u32);

struct Arranger<'a, P> {
    parent: Option<&'a P>,
    level: u32,
    nodes: &'a [Node],
    /// Without its nodes, so far.
    layer: Layer,
}

impl<'a, P: Parent> Arranger<'a, P> {
    fn add(&mut self, recipe: &Recipe, node: u32) {
        self.hide_parents_twin(recipe);
        let binding = Binding {
            level: self.level,
            node,
            supply: 0,
            priority: recipe.priority,
            has_predicate: recipe.terms().when.is_some(),
            has_context: recipe.terms().context.is_some(),
            is_instance: recipe.is_instance(),
            is_replacement: recipe.is_replacement,
            may_tie: false,
        };
        let first = if recipe.decorates { recipe.supplies.len().saturating_sub(1) } else { 0 };
        for (index, supply) in recipe.supplies.iter().enumerate().skip(first) {
            let binding = Binding { supply: index as u32, ..binding };
            let slate = self.slate(supply.kind, &recipe.terms().name);
            if recipe.is_input() {
                slate.input = true;
            } else if recipe.decorates {
                slate.decorators.push(binding);
            } else if !slate.listed.last().is_some_and(|last| last.is(&binding)) {
                slate.listed.push(binding);
            }
        }
    }

    fn hide_parents_twin(&mut self, recipe: &Recipe) {
        let Some(item) = recipe.item().filter(|_| self.parent.is_some()) else { return };
        for (twin, level, node) in self.inherited_items(item) {
            if twin.is_same_item(recipe) {
                self.hide(twin, level, node);
            }
        }
    }

    fn remove(&mut self, &Removal { after, kind, ref name }: &Removal) {
        let slate = self.slate(kind, name);
        (slate.removed, slate.input) = (true, false);
        let listed = std::mem::take(&mut slate.listed);
        // To remove an implementation is to remove it under all of its kinds.
        let products = listed.iter().filter(|binding| binding.supply == 0);
        let mut gone: Vec<Held<'a>> =
            products.map(|binding| (&self.node(binding).recipe, binding.level, binding.node)).collect();
        // An item may supply nothing under its own type: a decorator, a function's marker.
        let own = self.nodes[..after].iter().zip(0..).filter(|(node, _)| node.recipe.item() == Some(kind));
        let own = own.map(|(node, index)| (&node.recipe, self.level, index));
        gone.extend(
            own.chain(self.inherited_items(kind))
                .filter(|(recipe, ..)| recipe.terms().name == *name || recipe.decorates && name.is_none()),
        );
        gone.into_iter().for_each(|(recipe, level, node)| self.hide(recipe, level, node));
    }

    /// The ancestors' registrations of `item`.
    fn inherited_items(&self, item: TypeKey) -> Vec<Held<'a>> {
        let mut found = Vec::new();
        for (level, layer) in self.parent.into_iter().flat_map(P::layers) {
            let held = |&index: &u32| (&layer.nodes[index as usize].recipe, level, index);
            found.extend(layer.nodes_of_item(&item).iter().map(held));
        }
        found
    }

    /// Takes a registration off every slate.
    fn hide(&mut self, recipe: &Recipe, level: u32, node: u32) {
        let is_other = |binding: &Binding| (binding.level, binding.node) != (level, node);
        for supply in recipe.supplies.iter().skip(recipe.decorates.into()) {
            let slate = self.slate(supply.kind, &recipe.terms().name);
            let was_supplied = !slate.listed.is_empty();
            slate.listed.retain(|binding| is_other(binding));
            slate.decorators.retain(is_other);
            slate.removed |= was_supplied && slate.listed.is_empty();
        }
    }

    fn slate(&mut self, kind: TypeKey, name: &Option<Name>) -> &mut Slate {
        let layer = &mut self.layer;
        if let Some(position) = layer.position(&kind, name.as_deref()) {
            return &mut layer.slates[position];
        }
        let position = layer.slates.len();
        let inherited = self.parent.and_then(|parent| parent.nearest_slate(&kind, name.as_deref()));
        layer.slates.push(Slate::inheriting(kind, name.clone(), inherited));
        match name {
            None => layer.unnamed.set(&kind, position, 0, Shortcut::None),
            Some(name) => _ = layer.named.entry(kind.id).or_default().insert(name.clone(), position),
        }
        &mut layer.slates[position]
    }

    fn node(&self, binding: &Binding) -> &'a Node {
        match self.parent {
            Some(parent) if binding.level < self.level => parent.node_of(binding),
            _ => &self.nodes[binding.node as usize],
        }
    }

    fn finish(mut self) -> Layer {
        let mut slates = std::mem::take(&mut self.layer.slates);
        for (index, slate) in slates.iter_mut().enumerate() {
            self.rank(slate);
            if !slate.decorators.is_empty() {
                slate.tangle = decorators::sort(&mut slate.decorators, |binding| &self.node(binding).recipe);
                slate.sole = None;
                self.layer.decorated.push(index);
                continue;
            }
            let own_sole = slate.sole.filter(|sole| sole.level == self.level);
            slate.own_sole = own_sole.map(|sole| (sole.node, sole.supply));
            self.route(index, slate);
            slate.is_own_by_context =
                slate.varies && slate.listed.last().is_some_and(|nearest| nearest.level == self.level);
        }
        Layer { slates, ..self.layer }
    }

    fn route(&mut self, position: usize, slate: &Slate) {
        let Some((index, supply)) = slate.own_sole.filter(|_| slate.name.is_none()) else { return };
        let node = &self.nodes[index as usize];
        let is_own = supply == 0 && node.recipe.calls_constructor_of(slate.kind);
        let shortcut = match node.shortcut {
            Shortcut::Fresh if is_own => Shortcut::OwnFresh,
            Shortcut::Scoped if is_own => Shortcut::OwnScoped,
            shortcut => shortcut,
        };
        self.layer.unnamed.set(&slate.kind, position, index, shortcut);
    }

    /// Sorts the candidates of `slate` for lists and for single lookups.
    fn rank(&self, slate: &mut Slate) {
        match slate.listed.as_slice() {
            [] => return,
            [only] if !only.is_conditional() => return slate.sole = Some(*only),
            _ => slate.listed.sort_unstable_by_key(Binding::list_order),
        }
        for bindings in slate.listed.chunk_by(|a, b| a.level == b.level).rev() {
            let mut level = Level::default();
            for &binding in bindings {
                match self.node(&binding).recipe.terms().context {
                    Some(context) => level.by_context.entry(context.id).or_default().push(binding),
                    None => level.plain.push(binding),
                }
            }
            level.by_context.values_mut().for_each(|group| self.rank_group(group));
            self.rank_group(&mut level.plain);
            slate.levels.push(level);
        }
        let contenders = slate.contenders_in_any_context();
        slate.varies = contenders.iter().any(Binding::is_conditional);
        slate.sole = contenders.first().copied().filter(|winner| !slate.varies && !winner.may_tie);
    }

    fn rank_group(&self, group: &mut [Binding]) {
        group.sort_unstable_by_key(|binding| Reverse((binding.tier(), binding.node)));
        let place = |binding: &Binding| self.node(binding).placement.place.as_ref();
        for position in 0..group.len() {
            let candidate = group[position];
            // Behind a peer that is certain to match, a candidate is never reached.
            let reached =
                candidate.has_predicate || position == 0 || group[position - 1].tier() != candidate.tier();
            group[position].may_tie = reached
                && place(&candidate).is_some_and(|own| {
                    peers(group, position).filter_map(place).any(|other| own.is_unordered_with(other))
                });
        }
    }
}

/// Tells `nodes`, which the container at `level` holds, how they fare on `slate`.
fn note_standing(slate: &Slate, level: u32, nodes: &mut [Node]) {
    let contenders = (slate.listed.len() > 1).then(|| slate.contenders_in_any_context());
    let fakes = contenders.filter(|contenders| contenders.iter().any(Binding::is_fake));
    for binding in slate.listed.iter().chain(&slate.decorators).filter(|binding| binding.level == level) {
        let node = &mut nodes[binding.node as usize];
        if node.recipe.decorates {
            node.replaced = false;
            continue;
        }
        let loses_to_fake = fakes.as_ref().is_some_and(|contenders| {
            contenders.binary_search_by_key(&binding.list_order(), Binding::list_order).is_err()
        });
        let is_written_for = binding.supply > 0 || node.recipe.supplies.len() == 1;
        node.varies |= slate.varies;
        node.is_listed = true;
        node.replaced &= !is_written_for || loses_to_fake;
    }
}
