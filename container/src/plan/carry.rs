//! What the next generation starts from.
//!
//! It is all that the builders were told, in order, less what can have no further effect. So a
//! container does not grow when each reload removes something and adds something else.

use std::any::TypeId;
use std::cell::LazyCell;
use std::collections::HashSet;

use super::arrange::Parent;
use super::history::History;
use super::layer::{Layer, Node};
use super::placed::{LastRemovals, Placed, Removal};
use crate::model::{Make, Source, entries};

/// No one knows which names a `setup` function will add once it is switched on, so a removal with no
/// target may yet find one. The earliest are kept: those were written out, and later ones come and go.
const MOST_KEPT_FOR_SETUPS: usize = 64;

impl Layer {
    /// What the layer was made from, for a new one under `parent`.
    pub(crate) fn carry_over(&self, parent: Option<&impl Parent>) -> (Placed, History) {
        let (mut placed, mut history) = (self.as_placed(), self.history.clone());
        drop_repeated_declarations(&mut placed);
        if !placed.removals.is_empty() {
            drop_removed(&mut placed, parent, &mut history);
        }
        (placed, history)
    }

    /// The nodes, with the registrations that were kept apart back in their positions.
    fn as_placed(&self) -> Placed {
        let absent = self.absent.iter().map(|absent| (absent.position, &absent.node));
        let mut apart: Vec<_> = absent.chain(self.set_aside.iter().map(|(at, node)| (*at, node))).collect();
        apart.sort_unstable_by_key(|(position, _)| *position);
        let afresh = |node: &Node| Node::new(node.recipe.clone(), node.placement.clone());
        // With room for what a reload usually adds.
        let mut nodes = Vec::with_capacity(self.nodes.len() + apart.len() + 4);
        let mut present = self.nodes.iter().map(afresh);
        for (position, node) in apart {
            nodes.extend(present.by_ref().take(position - nodes.len()));
            nodes.push(afresh(node));
        }
        nodes.extend(present);
        let removals = self.removals.iter().map(|removal| Removal {
            after: removal.after + removal.after_apart,
            after_apart: 0,
            call: None,
            ..removal.clone()
        });
        Placed { nodes, removals: removals.collect() }
    }
}

/// Of the calls of `input` or `require` for one kind, only the last has any effect.
fn drop_repeated_declarations(placed: &mut Placed) {
    let mut declared = HashSet::new();
    let mut repeated = Vec::new();
    for (position, node @ Node { recipe, .. }) in placed.nodes.iter().enumerate().rev() {
        if matches!(recipe.source, Source::Item(Make::Input | Make::Nothing))
            && recipe.item().is_none()
            && !node.is_remnant()
            && node.gate().is_none()
            && !declared
                .insert((recipe.supplies.first().map(|input| input.kind.id), recipe.fields().as_ptr()))
        {
            repeated.push(position);
        }
    }
    repeated.reverse();
    placed.discard(&repeated);
}

/// Drops the registrations that are removed for good, and then the removals that have no target.
fn drop_removed(placed: &mut Placed, parent: Option<&impl Parent>, history: &mut History) {
    let last = LastRemovals::of(placed.removals.iter().filter(|removal| removal.is_lasting()));
    let annotated_names = LazyCell::new(|| {
        let named = entries().iter().filter_map(|entry| Some((entry.key().id, entry.options().name?)));
        named.collect::<HashSet<(TypeId, &str)>>()
    });
    let mut gone = Vec::new();
    for (position, node) in placed.nodes.iter_mut().enumerate() {
        let recipe = &node.recipe;
        if recipe.is_replacement || !last.take_all_of(recipe, position) {
            continue;
        }
        let name = &recipe.terms().name;
        // A later scan must pass over a removed item, and a child's item hides its parent's.
        let leaves_mark = recipe.item().is_some_and(|item| {
            name.as_deref().is_none_or(|name| annotated_names.contains(&(item.id, name)))
                || parent.is_some_and(|parent| {
                    parent.layers().any(|(_, layer)| !layer.items().like(recipe).is_empty())
                })
        });
        // A `setup` function that is switched on again adds the same, for the same removal to take.
        if leaves_mark || node.gate().is_some() {
            node.release_source();
            continue;
        }
        if recipe.terms().switch().is_none() && !recipe.decorates && !recipe.is_input() {
            recipe.supplies.iter().for_each(|supply| history.note_emptied(supply.kind, name));
        }
        gone.push(position);
    }
    placed.discard(&gone);
    drop_needless_removals(placed, parent, history);
}

fn drop_needless_removals(
    Placed { nodes, removals }: &mut Placed,
    parent: Option<&impl Parent>,
    history: &mut History,
) {
    let in_use = LazyCell::new(|| {
        let named = nodes.iter().filter_map(|node| Some((node, node.recipe.terms().name.as_deref()?)));
        named.flat_map(|(node, name)| node.types().map(move |kind| (kind.id, name))).collect::<HashSet<_>>()
    });
    let mut later = HashSet::new();
    removals.reverse();
    removals.retain(|removal| !removal.is_lasting() || later.insert((removal.kind.id, removal.name.clone())));
    removals.reverse();

    let first_setup = LazyCell::new(|| nodes.iter().position(Node::marks_switched_setup));
    let mut kept_for_setups = 0;
    removals.retain(|removal @ Removal { kind, .. }| {
        let Some(name) = removal.name.as_deref().filter(|_| removal.is_lasting()) else { return true };
        if in_use.contains(&(kind.id, name)) || parent.is_some_and(|it| it.has_target_for(kind, Some(name))) {
            return true;
        }
        if kept_for_setups < MOST_KEPT_FOR_SETUPS && first_setup.is_some_and(|setup| setup < removal.after) {
            kept_for_setups += 1;
            return true;
        }
        history.note_emptied(*kind, &removal.name);
        false
    });
}
