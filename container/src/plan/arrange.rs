//! Turns a builder's registrations into a layer.

use std::collections::HashSet;

use super::absence::Absent;
use super::decorators;
use super::items::ItemIndex;
use super::layer::{Layer, Node};
use super::placed::{Placed, Removal};
use super::rank::rank;
use super::routes::{Routes, Target};
use super::select::Caching;
use super::slate::{Binding, Slate};
use crate::base::{Name, TypeKey};
use crate::model::{Lifetime, Recipe};

/// What a new layer sees of the containers above it.
pub(crate) trait Parent {
    /// The number of its ancestors.
    fn level(&self) -> u32;

    /// The slate that decides its lookups of `kind` under `name`.
    fn nearest_slate(&self, kind: &TypeKey, name: Option<&str>) -> Option<&Slate>;

    fn node_of(&self, binding: &Binding) -> &Node;

    /// Its planned layer and those of its ancestors, each with its level.
    fn layers(&self) -> impl Iterator<Item = (u32, &Layer)>;

    /// Whether a child's removal of `kind` under `name` has something to take.
    fn has_target_for(&self, kind: &TypeKey, name: Option<&str>) -> bool {
        self.nearest_slate(kind, name).is_some_and(|slate| slate.input || !slate.candidates.is_empty())
            || self.layers().any(|(_, layer)| layer.items().removed_by(kind, name).next().is_some())
    }
}

/// The layer that `placed` adds to `parent`. The work follows the kinds that it touches.
pub(crate) fn arrange(parent: Option<&impl Parent>, placed: Placed) -> Layer {
    let mut layer = Layer::default();
    arrange_in(&mut layer, parent, placed, Vec::new(), &[]);
    layer
}

/// As `arrange`, with `absent` registrations and the `History::emptied` kinds too. A layer is
/// costly to move, so this fills the empty `layer` where it is.
pub(crate) fn arrange_in(
    layer: &mut Layer,
    parent: Option<&impl Parent>,
    Placed { mut nodes, removals }: Placed,
    absent: Vec<Absent>,
    emptied: &[(TypeKey, Option<Name>)],
) {
    let mut arranger = Arranger::new(layer, parent, &nodes);
    let mut replacements = Vec::new();
    arranger.follow(&removals, |index| {
        replacements.extend(nodes[index].recipe.is_replacement.then_some(index));
        !nodes[index].recipe.is_replacement
    });
    replacements.iter().for_each(|&index| arranger.clear_way_for(&nodes[index].recipe));
    replacements.iter().for_each(|&index| arranger.add(index));
    let replaced = || absent.iter().filter(|absent| !absent.is_inactive()).map(|absent| &absent.node.recipe);
    replaced().for_each(|recipe| arranger.hide_parents_twin(recipe));
    arranger.sweep();
    for recipe in replaced() {
        recipe.supplies.iter().for_each(|supply| arranger.mark_if_empty(supply.kind, &recipe.terms().name));
    }
    emptied.iter().for_each(|(kind, name)| arranger.mark_if_empty(*kind, name));
    arranger.finish();

    let Arranger { level, hidden, .. } = arranger;
    // A handler is on no slate, so only this keeps a removed one from being checked.
    hidden.iter().filter(|held| held.0 == level).for_each(|held| nodes[held.1 as usize].replaced = true);
    layer.slates.iter().for_each(|slate| note_standing(slate, level, &mut nodes));
    (layer.nodes, layer.removals, layer.absent) = (nodes, removals, absent);
}

/// For each of `replacements`, the suppliers that it would take away from the nodes that `exist`.
pub(crate) fn targets_of(
    replacements: &[usize],
    parent: Option<&impl Parent>,
    placed: &Placed,
    exists: impl Fn(usize) -> bool,
) -> Vec<Vec<Binding>> {
    let mut layer = Layer::default();
    let mut arranger = Arranger::new(&mut layer, parent, &placed.nodes);
    arranger.follow(&placed.removals, |index| exists(index) && !placed.nodes[index].recipe.is_replacement);
    arranger.sweep();
    replacements.iter().map(|&index| arranger.rivals_of(&placed.nodes[index].recipe)).collect()
}

/// A registration, with the level of its container and its index there.
type Held<'a> = (&'a Recipe, u32, u32);

struct Arranger<'a, P> {
    parent: Option<&'a P>,
    level: u32,
    nodes: &'a [Node],
    /// The nodes so far, if a removal may ask for them.
    items: ItemIndex,
    /// By level and index, the registrations that `sweep` will take off every slate.
    hidden: HashSet<(u32, u32)>,
    /// Without its nodes, so far.
    layer: &'a mut Layer,
}

impl<'a, P: Parent> Arranger<'a, P> {
    fn new(layer: &'a mut Layer, parent: Option<&'a P>, nodes: &'a [Node]) -> Self {
        let level = parent.map_or(0, |parent| parent.level() + 1);
        let unnamed = nodes.iter().filter(|node| node.recipe.terms().name.is_none()).count();
        layer.level = level;
        layer.slates = Vec::with_capacity(nodes.len());
        layer.unnamed = Routes::with_capacity(unnamed);
        Self { parent, level, nodes, items: ItemIndex::default(), hidden: HashSet::new(), layer }
    }

    /// Adds the nodes that `counts` accepts, and carries out each removal in its turn.
    fn follow(&mut self, removals: &[Removal], mut counts: impl FnMut(usize) -> bool) {
        let mut pending = removals.iter().peekable();
        for index in 0..self.nodes.len() {
            while let Some(removal) = pending.next_if(|removal| removal.after == index) {
                self.remove(removal);
            }
            if counts(index) {
                self.add(index);
                if pending.peek().is_some() {
                    self.items.insert(&self.nodes[index].recipe, index);
                }
            }
        }
        pending.for_each(|removal| self.remove(removal));
    }

    fn add(&mut self, index: usize) {
        let recipe = &self.nodes[index].recipe;
        self.hide_parents_twin(recipe);
        let binding = Binding {
            level: self.level,
            node: index as u32,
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
                slate.decorators = slate.decorators.iter().copied().chain([binding]).collect();
            } else if !slate.candidates.last().is_some_and(|last| last.is(&binding)) {
                slate.candidates.push(binding);
            }
        }
    }

    #[inline]
    fn hide_parents_twin(&mut self, recipe: &Recipe) {
        let Some(parent) = self.parent.filter(|_| recipe.item().is_some()) else { return };
        for (level, layer) in parent.layers() {
            for &index in layer.items().like(recipe) {
                let twin = &layer.nodes[index as usize].recipe;
                if twin.applies_alike(recipe) {
                    self.hide((twin, level, index));
                }
            }
        }
    }

    fn remove(&mut self, Removal { kind, name, .. }: &Removal) {
        let slate = self.slate(*kind, name);
        (slate.removed, slate.input) = (true, false);
        let listed = std::mem::take(&mut slate.candidates);
        // To remove an implementation is to remove it under all of its kinds.
        let mut gone: Vec<_> =
            listed.iter().filter(|binding| binding.supply == 0).map(|it| self.held(it)).collect();
        // An item may supply nothing under its own type: a decorator, a function's marker.
        let own = self.items.removed_by(kind, name.as_deref());
        gone.extend(own.map(|index| (&self.nodes[index as usize].recipe, self.level, index)));
        for (level, layer) in self.parent.into_iter().flat_map(P::layers) {
            let inherited = layer.items().removed_by(kind, name.as_deref());
            gone.extend(inherited.map(|index| (&layer.nodes[index as usize].recipe, level, index)));
        }
        gone.into_iter().for_each(|held| self.hide(held));
    }

    /// The suppliers with the kind and name of `replacement`.
    fn rivals_of(&mut self, replacement: &Recipe) -> Vec<Binding> {
        self.slate(replacement.supplies[0].kind, &replacement.terms().name).candidates.to_vec()
    }

    /// Hides the ancestors' suppliers that `replacement` replaces. This layer's own are absent already.
    fn clear_way_for(&mut self, replacement: &Recipe) {
        for rival in self.rivals_of(replacement) {
            if !self.hidden.contains(&(rival.level, rival.node)) {
                self.layer.replaced_above.insert((rival.level, rival.node), *replacement.label());
                self.hide(self.held(&rival));
            }
        }
    }

    /// Notes that a registration is to come off every slate.
    ///
    /// Searching each slate at once would take quadratic time. Only its end is trimmed, which is
    /// enough to tell when it has no supplier left.
    fn hide(&mut self, (recipe, level, node): Held<'_>) {
        self.hidden.insert((level, node));
        for supply in recipe.supplies.iter().skip(recipe.decorates.into()) {
            let position = self.position(supply.kind, &recipe.terms().name);
            let slate = &mut self.layer.slates[position];
            while slate.candidates.last().is_some_and(|last| self.hidden.contains(&(last.level, last.node))) {
                slate.candidates.pop();
                slate.removed |= slate.candidates.is_empty();
            }
        }
    }

    fn sweep(&mut self) {
        if self.hidden.is_empty() {
            return;
        }
        let stays = |binding: &Binding| !self.hidden.contains(&(binding.level, binding.node));
        for slate in &mut self.layer.slates {
            slate.candidates.retain(|binding| stays(binding));
            slate.decorators = slate.decorators.iter().copied().filter(stays).collect();
        }
    }

    /// Keeps a kind whose suppliers are all gone from being built as if it had never been registered.
    fn mark_if_empty(&mut self, kind: TypeKey, name: &Option<Name>) {
        let inherited = || self.parent?.nearest_slate(&kind, name.as_deref());
        let nearest = self.layer.slate(&kind, name.as_deref()).or_else(inherited);
        if nearest.is_none_or(|slate| slate.candidates.is_empty() && !slate.input) {
            self.slate(kind, name).removed = true;
        }
    }

    fn slate(&mut self, kind: TypeKey, name: &Option<Name>) -> &mut Slate {
        let position = self.position(kind, name);
        &mut self.layer.slates[position]
    }

    /// The position of the layer's own slate, which starts as a copy of the inherited one.
    fn position(&mut self, kind: TypeKey, name: &Option<Name>) -> usize {
        let layer = &mut *self.layer;
        let next = layer.slates.len();
        let position = match name {
            Some(name) => *layer.named.entry(kind.id).or_default().entry(name.clone()).or_insert(next),
            None => layer.position(&kind, None).unwrap_or_else(|| {
                layer.unnamed.set(&kind, next, Target::MustChoose);
                next
            }),
        };
        if position == next {
            let inherited = self.parent.and_then(|parent| parent.nearest_slate(&kind, name.as_deref()));
            // Unlike `push`, this makes the slate in its place.
            layer.slates.resize_with(next + 1, || Slate::new(kind, name.clone()));
            if let Some(inherited) = inherited {
                layer.slates[next].inherit(inherited);
            }
        }
        position
    }

    fn node(&self, binding: &Binding) -> &'a Node {
        match self.parent {
            Some(parent) if binding.level < self.level => parent.node_of(binding),
            _ => &self.nodes[binding.node as usize],
        }
    }

    fn held(&self, binding: &Binding) -> Held<'a> {
        (&self.node(binding).recipe, binding.level, binding.node)
    }

    fn finish(&mut self) {
        let mut slates = std::mem::take(&mut self.layer.slates);
        for (index, slate) in slates.iter_mut().enumerate() {
            rank(slate, &|binding| self.node(binding));
            if !slate.decorators.is_empty() {
                slate.decorator_cycle =
                    decorators::sort(&mut slate.decorators, |binding| &self.node(binding).recipe).into();
                self.layer.decorated.push(index);
            }
            slate.target = self.target(slate);
            slate.fixed_winner.take_if(|_| !slate.decorators.is_empty());
            if slate.name.is_none() && slate.target != Target::MustChoose {
                self.layer.unnamed.set(&slate.kind, index, slate.target);
            }
            self.layer.kinds |= slate.kind.bit();
        }
        self.layer.slates = slates;
    }

    /// What is certain about a single lookup on `slate`, whose `fixed_winner` still disregards the
    /// decorators.
    fn target(&self, slate: &Slate) -> Target {
        let Some(fixed_winner) = slate.fixed_winner.filter(|fixed_winner| fixed_winner.level == self.level)
        else {
            return Target::MustChoose;
        };
        let recipe = &self.nodes[fixed_winner.node as usize].recipe;
        let lasts = |decorator: &Binding| {
            !decorator.is_conditional() && self.node(decorator).recipe.lifetime != Lifetime::Scoped
        };
        match Caching::of(recipe, self.level) {
            Caching::Singleton(_) if slate.decorators.iter().all(lasts) => Target::Constant,
            _ if !slate.decorators.is_empty() || recipe.terms().props.is_some() => Target::MustChoose,
            caching => {
                let is_constructor = caching == Caching::None
                    && fixed_winner.supply == 0
                    && recipe.calls_constructor_of(slate.kind)
                    && !recipe.looks_up_by_hand;
                Target::Node { node: fixed_winner.node, supply: fixed_winner.supply, is_constructor }
            }
        }
    }
}

/// Tells `nodes`, which the container at `level` holds, how they fare on `slate`.
fn note_standing(slate: &Slate, level: u32, nodes: &mut [Node]) {
    let may_have_fake =
        slate.candidates.len() > 1 && slate.candidates.iter().any(Binding::is_unconditional_instance);
    let contenders = may_have_fake.then(|| slate.possible_winners());
    let fakes = contenders.filter(|contenders| contenders.iter().any(Binding::is_unconditional_instance));
    for binding in slate.candidates.iter().chain(&slate.decorators).filter(|binding| binding.level == level) {
        let node = &mut nodes[binding.node as usize];
        if node.recipe.decorates {
            node.replaced = false;
            continue;
        }
        let loses_to_fake = fakes.as_ref().is_some_and(|contenders| {
            contenders.binary_search_by_key(&binding.list_order(), Binding::list_order).is_err()
        });
        node.has_variants |= slate.has_variants;
        node.is_candidate = true;
        node.replaced &= !node.is_written_for(binding) || loses_to_fake;
    }
}
