//! The registrations and removals of a container in their order, while they are being placed.
//!
//! Two registrations of one item, name and context are twins, and only one of them counts. The
//! loser is dropped here if it would lose in every generation. If a switch could turn the winner
//! off and leave the loser on, both stay, and `sorting` decides for each generation.

use super::draft::Step;
use super::successors::Successors;
use crate::base::IdMap;
use crate::plan::{ItemIndex, Node, Placed, Removal};

#[derive(Default)]
pub(super) struct Sequence {
    pub(super) placed: Placed,
    /// The positions of the registrations that were moved or replaced.
    vacated: IdMap<usize, ()>,
    items: ItemIndex,
    /// How many nodes `items` covers. A scan finds no item twice, so a first one never needs it.
    indexed: usize,
    /// How many nodes come from earlier generations.
    carried: usize,
    successors: Successors,
}

/// One entry of a sequence.
pub(super) enum Line {
    Node(Node),
    Removal(Removal),
}

impl Sequence {
    #[inline]
    pub(super) fn new(placed: Placed) -> Self {
        Self { placed, ..Self::default() }
    }

    /// Ends what earlier generations were told. The instances among `steps` replace theirs.
    pub(super) fn start_generation(&mut self, steps: &[Step]) {
        *self = Self::new(self.finish());
        self.carried = self.placed.nodes.len();
        self.successors = Successors::pair(&self.placed, steps);
        self.vacated.extend(self.successors.replaced().map(|position| (position, ())));
    }

    /// Takes out the registrations and removals, in their final order.
    pub(super) fn finish(&mut self) -> Placed {
        let mut vacated: Vec<usize> = self.vacated.keys().copied().collect();
        vacated.sort_unstable();
        self.placed.discard(&vacated);
        std::mem::take(&mut self.placed)
    }

    /// Lets `add` find the twins among all the nodes so far.
    pub(super) fn index(&mut self) {
        for (position, node) in self.placed.nodes.iter().enumerate().skip(self.indexed) {
            self.items.insert(&node.recipe, position);
        }
        self.indexed = self.placed.nodes.len();
    }

    /// Adds the node that `make` gives at the end, unless an indexed twin prevails over it in every
    /// generation. A node is costly to move, so it is made in its place if it can have no twin.
    #[inline]
    pub(super) fn add(&mut self, make: impl FnOnce() -> Node) {
        if self.indexed == 0 {
            let position = self.placed.nodes.len();
            self.placed.nodes.extend(std::iter::once_with(make));
            return self.successors.note_node(&self.placed.nodes[position].recipe, position);
        }
        let mut node = make();
        if self.displace_twins(&mut node) {
            self.push(node);
        }
    }

    /// Adds the node of the builder's own call number `step`, where its predecessor stood if it can.
    pub(super) fn add_call(&mut self, step: Option<usize>, node: Node) {
        if node.recipe.item().is_some() {
            self.index();
        }
        match step.and_then(|step| self.successors.position_for(step, &node.recipe, &self.placed.nodes)) {
            Some(position) => {
                self.successors.note_node(&node.recipe, position);
                self.vacated.remove(&position);
                self.placed.nodes[position] = node;
            }
            None => self.add(|| node),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, node: Node) {
        self.successors.note_node(&node.recipe, self.placed.nodes.len());
        self.placed.nodes.push(node);
    }

    pub(super) fn push_removal(&mut self, mut removal: Removal) {
        removal.after = self.placed.nodes.len();
        self.successors.note_removal(&removal);
        self.placed.removals.push(removal);
    }

    /// Takes out the nodes and the removals that the two tests accept, in order.
    pub(super) fn take(
        &mut self,
        node: impl Fn(&Node) -> bool,
        removal: impl Fn(&Removal) -> bool,
    ) -> Vec<Line> {
        let mut removals = self.placed.removals.extract_if(.., |it| removal(it)).peekable();
        let mut lines = Vec::new();
        for (position, own) in self.placed.nodes.iter().enumerate() {
            lines.extend(
                std::iter::from_fn(|| removals.next_if(|it| it.after <= position)).map(Line::Removal),
            );
            if node(own) && self.vacated.insert(position, ()).is_none() {
                lines.push(Line::Node(Node::new(own.recipe.clone(), own.placement.clone())));
            }
        }
        lines.extend(removals.map(Line::Removal));
        lines
    }

    /// Vacates the twins that `new` beats for good, and says whether `new` is to be added.
    fn displace_twins(&mut self, new: &mut Node) -> bool {
        let Some(positions) = self.items.like_mut(&new.recipe) else { return true };
        positions.retain(|position| !self.vacated.contains_key(&(*position as usize)));
        let twins =
            positions.iter().map(|&position| (position as usize, &self.placed.nodes[position as usize]));
        for (position, twin) in twins {
            let is_older = position < self.carried;
            if !twin.recipe.applies_alike(&new.recipe) {
                continue;
            }
            if !new.placement.prevails_over(&twin.placement) {
                if is_on_whenever(twin, new, is_older) {
                    return false;
                }
            } else if is_on_whenever(new, twin, is_older) {
                // The same id, so that a new generation can share its singleton.
                if twin.recipe.is_as_annotated() && new.recipe.is_as_annotated() {
                    new.recipe.id = twin.recipe.id;
                }
                self.vacated.insert(position, ());
            }
        }
        true
    }
}

/// Whether `winner` is active in every generation in which its twin `loser` is.
///
/// Two `active` closures of one type may have captured different values. They count as one only
/// `across_generations`, where the later call is the earlier one made again.
fn is_on_whenever(winner: &Node, loser: &Node, across_generations: bool) -> bool {
    let is_annotated =
        winner.marked_setup().is_some() || winner.recipe.is_as_annotated() && loser.recipe.is_as_annotated();
    let switches_agree = winner.recipe.terms().switch().is_none_or(|own| {
        loser.recipe.terms().switch().is_some_and(|other| own.wording() == other.wording())
            && (!own.has_condition() || is_annotated || across_generations)
    });
    switches_agree && winner.gate().is_none_or(|gate| loser.gate() == Some(gate))
}
