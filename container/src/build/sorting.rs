//! Decides which of the placed registrations exist in this generation.
//!
//! The others are kept apart with their positions, because a rebuild decides again.

use std::cell::LazyCell;
use std::sync::Arc;

use super::activation::Activation;
use super::replacing;
use crate::base::Error;
use crate::plan::{Absence, Absent, ItemIndex, LastRemovals, Node, Placed};
use crate::run::Scope;

/// What becomes of a placed registration.
#[derive(Clone)]
pub(super) enum Fate {
    Exists,
    /// Messages and pictures show it, with the reason.
    Absent(Absence),
    /// Nothing shows it, but a later generation may need it.
    SetAside,
    Dropped,
}

#[derive(Default)]
pub(super) struct Sorted {
    pub(super) placed: Placed,
    pub(super) absent: Vec<Absent>,
    pub(super) set_aside: Vec<(usize, Node)>,
    pub(super) problems: Vec<Error>,
}

impl Fate {
    pub(super) fn exists(&self) -> bool {
        matches!(self, Self::Exists)
    }
}

/// Whether anything about `node` is decided here.
pub(super) fn needs_sorting(node: &Node) -> bool {
    node.recipe.is_replacement || node.recipe.terms().switch().is_some() || node.marked_setup().is_some()
}

pub(super) fn sort(placed: Placed, above: Option<&Arc<Scope>>, activation: &mut Activation<'_>) -> Sorted {
    let mut fates = ask_switches(&placed, activation);
    settle_twins(&placed.nodes, &mut fates);
    let problems = replacing::apply(&placed, above, &mut fates);
    Sorted { problems, ..split(placed, fates) }
}

fn ask_switches(placed: &Placed, activation: &mut Activation<'_>) -> Vec<Fate> {
    let removals = LazyCell::new(|| LastRemovals::of(&placed.removals));
    let fate = |(position, node): (usize, &Node)| {
        if let Some(setup) = node.marked_setup() {
            return activation.ask_setup(setup).map_or(Fate::SetAside, Fate::Absent);
        }
        let absence = match activation.ask(&node.recipe) {
            Ok(absence) => absence,
            // Whatever the answer would have been, the registration is gone.
            Err(_) if removals.take_all_of(&node.recipe, position) => Some(Activation::undecided()),
            Err(error) => activation.fail(error),
        };
        absence.map_or(Fate::Exists, Fate::Absent)
    };
    placed.nodes.iter().enumerate().map(fate).collect()
}

/// Of the active registrations of one item, leaves the one that prevails.
fn settle_twins(nodes: &[Node], fates: &mut [Fate]) {
    let mut items = ItemIndex::default();
    for (position, node) in nodes.iter().enumerate() {
        if !fates[position].exists() {
            continue;
        }
        let is_twin = |earlier: &u32| nodes[*earlier as usize].recipe.applies_alike(&node.recipe);
        match items.like_mut(&node.recipe).and_then(|like| like.iter_mut().find(|earlier| is_twin(earlier))) {
            None => items.insert(&node.recipe, position),
            Some(twin) if node.placement.prevails_over(&nodes[*twin as usize].placement) => {
                fates[std::mem::replace(twin, position as u32) as usize] = Fate::SetAside;
            }
            Some(_) => fates[position] = Fate::SetAside,
        }
    }
}

fn split(Placed { nodes, mut removals }: Placed, fates: Vec<Fate>) -> Sorted {
    let mut sorted = Sorted::default();
    sorted.placed.nodes.reserve(nodes.len());
    let mut pending = removals.iter_mut().peekable();
    let mut lines = nodes.into_iter().zip(fates);
    for index in 0.. {
        let (present, apart) = (sorted.placed.nodes.len(), sorted.absent.len() + sorted.set_aside.len());
        while let Some(removal) = pending.next_if(|removal| removal.after == index) {
            (removal.after, removal.after_apart) = (present, apart);
        }
        match lines.next() {
            None => break,
            Some((node, Fate::Exists)) => sorted.placed.nodes.push(node),
            Some((node, Fate::Absent(why))) => {
                sorted.absent.push(Absent { node, why, position: present + apart })
            }
            Some((node, Fate::SetAside)) => sorted.set_aside.push((present + apart, node)),
            Some((_, Fate::Dropped)) => {}
        }
    }
    sorted.placed.removals = removals;
    sorted
}
