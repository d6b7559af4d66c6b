//! Pairs a rebuild's new instances with the old ones that they replace.
//!
//! The two must have one kind, name and context, and the same `profile` and `active` options.
//! Among those, a new instance takes the old one that is most like it.

use std::any::TypeId;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::draft::Step;
use crate::base::{IdMap, Name};
use crate::model::Recipe;
use crate::plan::{LastRemovals, Node, Placed, Removal};

/// A kind, a name and a context.
type Target = (TypeId, Option<Name>, Option<TypeId>);

/// Instances of one tier differ in nothing that outranks their order.
type Tier = (Target, bool, i32);

#[derive(Default)]
pub(super) struct Successors {
    /// For the index of a step, the position of the instance that it replaces.
    predecessors: IdMap<usize, usize>,
    /// The position of the last instance of each tier. A new instance must not stand before it.
    last: HashMap<Tier, usize>,
    removals: LastRemovals,
}

/// What two instances must agree in besides, from the most to the least: a predicate, a priority.
const LIKENESS: [(bool, bool); 4] = [(true, true), (true, false), (false, true), (false, false)];

impl Successors {
    pub(super) fn pair(old: &Placed, steps: &[Step]) -> Self {
        let added = steps.iter().enumerate().filter_map(|(index, step)| match step {
            Step::Add(recipe) if is_plain_instance(recipe) => Some((index, &**recipe)),
            _ => None,
        });
        let (with_id, mut new): (Vec<_>, Vec<_>) = added.partition(|(_, recipe)| recipe.item().is_some());
        if new.is_empty() {
            return Self::default();
        }
        let kinds: IdMap<TypeId, ()> =
            new.iter().map(|(_, recipe)| (recipe.supplies[0].kind.id, ())).collect();
        // An instance with an id is left for the new one with that id.
        let identity = |recipe: &Recipe| Some((recipe.item()?.id, target(recipe)));
        let spoken_for: HashSet<_> = with_id.iter().filter_map(|(_, recipe)| identity(recipe)).collect();
        let recipes = old.nodes.iter().map(|node| &node.recipe).enumerate();
        let mut old_instances: Vec<_> = recipes
            .filter(|(_, recipe)| {
                is_plain_instance(recipe) && kinds.contains_key(&recipe.supplies[0].kind.id)
            })
            .filter(|(_, recipe)| identity(recipe).is_none_or(|identity| !spoken_for.contains(&identity)))
            .collect();

        let mut successors = Self { removals: LastRemovals::of(&old.removals), ..Self::default() };
        for (likeness, takes_ids) in LIKENESS.into_iter().flat_map(|it| [(it, false), (it, true)]) {
            if new.is_empty() || old_instances.is_empty() {
                break;
            }
            let mut free: HashMap<_, Vec<usize>> = HashMap::new();
            for (position, recipe) in old_instances.iter().filter(|(_, it)| takes_ids || it.item().is_none())
            {
                free.entry(traits(recipe, likeness)).or_default().push(*position);
            }
            let mut takers: HashMap<_, Vec<usize>> = HashMap::new();
            for (step, recipe) in &new {
                takers.entry(traits(recipe, likeness)).or_default().push(*step);
            }
            // The first new ones take the last old ones, so that the rest of each keep their order.
            for (traits, steps) in takers {
                let positions = free.remove(&traits).unwrap_or_default();
                let spared = positions.len().saturating_sub(steps.len());
                successors.predecessors.extend(steps.into_iter().zip(positions.into_iter().skip(spared)));
            }
            let taken: IdMap<usize, ()> = successors.replaced().map(|position| (position, ())).collect();
            new.retain(|(step, _)| !successors.predecessors.contains_key(step));
            old_instances.retain(|(position, _)| !taken.contains_key(position));
        }
        old_instances.into_iter().for_each(|(position, recipe)| successors.note_node(recipe, position));
        successors
    }

    /// The positions of the old instances that are replaced.
    pub(super) fn replaced(&self) -> impl Iterator<Item = usize> {
        self.predecessors.values().copied()
    }

    /// The position of the instance that `step` replaces, if `new` can stand there.
    ///
    /// It cannot if it would then be removed, or lose to an instance that was registered before it.
    pub(super) fn position_for(&self, step: usize, new: &Recipe, nodes: &[Node]) -> Option<usize> {
        self.predecessors.get(&step).copied().filter(|&position| {
            // One with an id is in the index of items, and its successor is not.
            nodes[position].recipe.item().is_none()
                && self.last.get(&tier(new)).is_none_or(|&last| last < position)
                && !self.removals.take_part_of(new, position)
        })
    }

    #[inline]
    pub(super) fn note_node(&mut self, recipe: &Recipe, position: usize) {
        if !self.predecessors.is_empty() && is_plain_instance(recipe) {
            self.last.insert(tier(recipe), position);
        }
    }

    pub(super) fn note_removal(&mut self, removal: &Removal) {
        if !self.predecessors.is_empty() {
            self.removals.note(removal);
        }
    }
}

fn is_plain_instance(recipe: &Recipe) -> bool {
    recipe.is_instance() && !recipe.is_replacement
}

fn target(recipe: &Recipe) -> Target {
    let terms = recipe.terms();
    (recipe.supplies[0].kind.id, terms.name.clone(), terms.context.map(|context| context.id))
}

fn tier(recipe: &Recipe) -> Tier {
    (target(recipe), recipe.terms().when.is_some(), recipe.priority)
}

/// Equal for two instances that are as alike as `LIKENESS` asks.
fn traits(recipe: &Recipe, (by_predicate, by_priority): (bool, bool)) -> (Tier, Option<impl Hash + Eq>) {
    let (target, has_predicate, priority) = tier(recipe);
    let tier = (target, by_predicate && has_predicate, if by_priority { priority } else { 0 });
    (tier, recipe.terms().switch().map(|switch| switch.wording()))
}
