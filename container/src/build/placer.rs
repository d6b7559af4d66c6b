//! Runs a builder's scans, and puts each registration in its place in the order.

use std::any::TypeId;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Builder;
use super::draft::Step;
use super::scan::{Scan, compare_modules};
use crate::base::{BoxError, Error, IdMap, Label, Site, Subject, TypeKey};
use crate::messages;
use crate::model::{Action, Entry, Recipe};
use crate::plan::{History, Layer, Node, Place, Placed, Placement, Removal};

#[derive(Default)]
pub(super) struct Placer {
    placed: Placed,
    /// Where registrations stood before they were moved or replaced.
    vacated: Vec<usize>,
    pub(super) history: History,
    pub(super) problems: Vec<Error>,
    pub(super) warnings: Vec<Error>,
    /// Where each annotated item stands: once for each name and context that it is given.
    items: IdMap<TypeId, SmallVec<[usize; 1]>>,
    /// How many nodes `items` covers. A scan finds no item twice, so a first one never needs it.
    indexed: usize,
    /// For each `setup` function, the narrowness and number of the scan that is to run it.
    setups: IdMap<TypeId, (u32, usize)>,
    /// Where the previous generation's instances stand, until they are replaced.
    old_instances: Vec<usize>,
}

/// A scan with what it has found.
struct Found {
    number: usize,
    entries: Vec<&'static Entry>,
}

impl Placer {
    pub(super) fn new(previous: Option<&Layer>) -> Self {
        let history = previous.map(|layer| layer.history.clone()).unwrap_or_default();
        let placed = previous.map(Layer::placed).unwrap_or_default();
        let instances = placed.nodes.iter().enumerate().filter(|(_, node)| node.recipe.is_instance());
        let old_instances = instances.map(|(position, _)| position).collect();
        Self { placed, history, old_instances, ..Self::default() }
    }

    /// The registrations and removals, in their final order.
    pub(super) fn take_placed(&mut self) -> Placed {
        self.vacated.sort_unstable();
        self.vacated.dedup();
        self.placed.discard(&self.vacated);
        std::mem::take(&mut self.placed)
    }

    /// Carries out `steps`, which a `setup` function at `within` may have given.
    pub(super) fn place(&mut self, steps: Vec<Step>, within: Option<&Arc<Place>>) {
        // All the scans look first, so that a `setup` function can wait for the narrowest.
        let scans = steps.iter().filter_map(|step| match step {
            Step::Scan(scan, site) => Some(self.look(scan, *site)),
            _ => None,
        });
        let scans: Vec<_> = scans.collect();
        self.placed.nodes.reserve(steps.len() + scans.iter().map(|found| found.entries.len()).sum::<usize>());
        let mut scans = scans.into_iter();
        for step in steps {
            match step {
                Step::Scan(scan, _) => {
                    scans.next().into_iter().for_each(|found| self.scan(&scan, found, within))
                }
                Step::Add(recipe) => self.add_by_hand(*recipe, within),
                Step::Remove(kind, name) => {
                    self.placed.removals.push(Removal { after: self.placed.nodes.len(), kind, name })
                }
                Step::Fail(error) => self.problems.push(error),
            }
        }
    }

    fn look(&mut self, scan: &Scan, site: Site) -> Found {
        self.history.scans += 1;
        let found = Found { number: self.history.scans, entries: scan.find() };
        if let Err(error) = scan.check_path(site) {
            self.problems.push(error);
        } else {
            self.warnings.extend(scan.idle_filters(site));
        }
        for entry in &found.entries {
            if let Action::Setup { key, .. } = &entry.action {
                let claim = (scan.narrowness(), found.number);
                let best = self.setups.entry(key.id).or_insert(claim);
                if claim.0 > best.0 {
                    *best = claim;
                }
            }
        }
        found
    }

    fn scan(&mut self, scan: &Scan, found: Found, within: Option<&Arc<Place>>) {
        let narrowness = scan.narrowness();
        self.index();
        for module in found.entries.chunk_by(|a, b| compare_modules(a.module, b.module).is_eq()) {
            let place =
                Arc::new(Place { scan: found.number, module: module[0].module, outer: within.cloned() });
            for entry in module {
                match entry.action {
                    Action::Register(item) => {
                        self.add(Recipe::of(item), Placement { place: Some(Arc::clone(&place)), narrowness })
                    }
                    Action::Setup { key, site, run, .. } if self.claim_setup(key, found.number) => {
                        self.run_setup(
                            scan,
                            Label { subject: Subject::Function(entry.name), site },
                            run,
                            &place,
                        );
                        self.index();
                    }
                    Action::Setup { .. } => {}
                }
            }
        }
    }

    /// Whether the scan with this number runs the function. It runs once, even if it scans itself.
    fn claim_setup(&mut self, key: TypeKey, scan: usize) -> bool {
        let is_due = self.setups.get(&key.id).is_some_and(|&(_, best)| best == scan)
            && !self.history.setups.contains(&key);
        self.history.setups.extend(is_due.then_some(key));
        is_due
    }

    fn run_setup(
        &mut self,
        scan: &Scan,
        label: Label,
        run: fn(Builder) -> Result<Builder, BoxError>,
        place: &Arc<Place>,
    ) {
        // A builder of its own, since a function that fails does not give it back.
        match run(Builder::root()) {
            Ok(mut builder) => {
                let (draft, context) = builder.take_draft();
                let defaults = &mut self.history.by_setups;
                let earlier = std::mem::replace(&mut defaults.rules, draft.rules);
                defaults.rules.inherit(&earlier);
                defaults.context = context.or(defaults.context.take());
                self.place(draft.steps, Some(place));
            }
            Err(source) => self.problems.extend(scan.handle(messages::setup_failed(&label, source)).err()),
        }
    }

    /// Brings `items` up to date.
    fn index(&mut self) {
        for (position, node) in self.placed.nodes.iter().enumerate().skip(self.indexed) {
            if let Some(item) = node.recipe.item() {
                self.items.entry(item.id).or_default().push(position);
            }
        }
        self.indexed = self.placed.nodes.len();
    }

    /// Adds `recipe` at the end, or leaves it out if it is a twin of an earlier one that prevails.
    #[inline]
    fn add(&mut self, mut recipe: Recipe, placement: Placement) {
        let nodes = &mut self.placed.nodes;
        if let Some(positions) = recipe.item().and_then(|item| self.items.get_mut(&item.id))
            && let Some(index) =
                positions.iter().position(|&position| nodes[position].recipe.is_same_item(&recipe))
        {
            let twin = &nodes[positions[index]];
            let is_scanned = placement.narrowness < u32::MAX;
            if is_scanned && placement.narrowness <= twin.placement.narrowness {
                return;
            }
            // The same id, so that a new generation can share its singleton.
            if twin.recipe.is_as_annotated() && recipe.is_as_annotated() {
                recipe.id = twin.recipe.id;
            }
            self.vacated.push(positions.remove(index));
        }
        nodes.push(Node::new(recipe, placement));
    }

    fn add_by_hand(&mut self, recipe: Recipe, within: Option<&Arc<Place>>) {
        let placement = Placement { place: within.cloned(), narrowness: u32::MAX };
        if recipe.item().is_some() {
            self.index();
        } else if let Some(position) = self.displace_instance(&recipe) {
            self.placed.nodes[position] = Node::new(recipe, placement);
            return;
        }
        self.add(recipe, placement);
    }

    /// Takes out the previous generation's instance that `new` replaces, and gives its position if
    /// `new` can stand there.
    fn displace_instance(&mut self, new: &Recipe) -> Option<usize> {
        let kind = new.supplies.first().filter(|_| new.is_instance() && !self.old_instances.is_empty())?.kind;
        let nodes = &self.placed.nodes;
        let is_alike = |Node { recipe: old, .. }: &Node| {
            old.is_instance() && old.supplies[0].kind == kind && old.applies_alike(new)
        };
        // One with an id is left, if possible, for its own successor.
        let alike =
            self.old_instances.iter().enumerate().filter(|&(_, &position)| is_alike(&nodes[position]));
        let (index, _) = alike.max_by_key(|&(_, &position)| nodes[position].recipe.item().is_none())?;
        let position = self.old_instances.remove(index);
        let hides_it = |removal: &Removal| {
            removal.after > position && new.supplies.iter().any(|supply| supply.kind == removal.kind)
        };
        // One with an id is in `items`, and its successor is not.
        if nodes[position].recipe.item().is_none()
            && !self.placed.removals.iter().any(hides_it)
            && !nodes[position + 1..].iter().any(is_alike)
        {
            return Some(position);
        }
        self.vacated.push(position);
        None
    }
}
