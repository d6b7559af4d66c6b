//! Runs a builder's scans, and puts each registration in its place in the order.

use std::any::TypeId;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Builder;
use super::discovery::{Action, Entry};
use super::draft::Step;
use super::scan::Scan;
use crate::base::{BoxError, Error, IdMap, Label, SharedContext, Site, Subject, TypeKey};
use crate::messages;
use crate::model::Recipe;
use crate::plan::{History, Layer, Place, Placed, Placement, Rules};

#[derive(Default)]
pub(super) struct Placer {
    /// `None` where a registration stood before it was moved.
    pub(super) placed: Vec<Option<Placed>>,
    pub(super) history: History,
    pub(super) rules: Rules,
    pub(super) context: Option<SharedContext>,
    pub(super) problems: Vec<Error>,
    pub(super) warnings: Vec<Error>,
    /// Where each annotated item stands: once for each name and context that it is given.
    items: IdMap<TypeId, SmallVec<[usize; 1]>>,
    /// For each `setup` function, the narrowness and number of the scan that is to run it.
    setups: IdMap<TypeId, (usize, usize)>,
    /// Where the previous generation's instances stand, until they are replaced.
    old_instances: Vec<usize>,
}

/// A scan with what it has found.
struct Found {
    number: usize,
    entries: Vec<&'static Entry>,
}

impl Placer {
    pub(super) fn new(previous: Option<&Layer>, rules: Rules, context: Option<SharedContext>) -> Self {
        let history = previous.map(|layer| layer.history.clone()).unwrap_or_default();
        let mut placer = Self { history, rules, context, ..Self::default() };
        for step in previous.map(Layer::placed).unwrap_or_default() {
            if let Placed::Add(recipe, _) = &step {
                let position = placer.placed.len();
                placer.old_instances.extend(recipe.is_instance().then_some(position));
                if let Some(item) = recipe.item {
                    placer.items.entry(item.id).or_default().push(position);
                }
            }
            placer.placed.push(Some(step));
        }
        placer
    }

    /// Carries out `steps`, which a `setup` function at `within` may have given.
    pub(super) fn place(&mut self, steps: Vec<Step>, within: Option<&Place>) {
        // All the scans look first, so that a `setup` function can wait for the narrowest.
        let scans = steps.iter().filter_map(|step| match step {
            Step::Scan(scan, site) => Some(self.look(scan, *site)),
            _ => None,
        });
        let mut scans = scans.collect::<Vec<_>>().into_iter();
        for step in steps {
            match step {
                Step::Scan(scan, _) => {
                    scans.next().into_iter().for_each(|found| self.scan(&scan, found, within))
                }
                Step::Add(recipe) => {
                    self.add(recipe, Placement { place: within.cloned(), narrowness: usize::MAX })
                }
                Step::Remove(kind, name) => self.placed.push(Some(Placed::Remove(kind, name))),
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

    fn scan(&mut self, scan: &Scan, found: Found, within: Option<&Place>) {
        let (outer, narrowness) = (within.cloned().map(Arc::new), scan.narrowness());
        self.placed.reserve(found.entries.len());
        self.items.reserve(found.entries.len());
        for entry in found.entries {
            let place = Place { scan: found.number, module: entry.module, outer: outer.clone() };
            match entry.action {
                Action::Register(item) => {
                    self.add(Arc::new(Recipe::of(item)), Placement { place: Some(place), narrowness })
                }
                Action::Setup { key, site, run } if self.claim_setup(key, found.number) => {
                    self.run_setup(scan, Label { subject: Subject::Function(entry.name), site }, run, &place);
                }
                Action::Setup { .. } => {}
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
        place: &Place,
    ) {
        // A builder of its own, since a function that fails does not give it back.
        match run(Builder::new(None)) {
            Ok(mut builder) => {
                let (draft, context) = builder.take_draft();
                self.rules.inherit(&draft.rules);
                self.context = self.context.take().or(context);
                self.place(draft.steps, Some(place));
            }
            Err(source) => self.problems.extend(scan.handle(messages::setup_failed(&label, source)).err()),
        }
    }

    fn add(&mut self, mut recipe: Arc<Recipe>, placement: Placement) {
        let mut position = self.placed.len();
        if let Some(item) = recipe.item {
            let positions = self.items.entry(item.id).or_default();
            let twin =
                positions.iter().enumerate().find_map(|(index, &position)| match &self.placed[position] {
                    Some(Placed::Add(twin, placement)) if twin.is_same_item(&recipe) => {
                        Some((index, twin, placement.narrowness))
                    }
                    _ => None,
                });
            if let Some((index, twin, narrowness)) = twin {
                let is_scanned = placement.narrowness < usize::MAX;
                if is_scanned && placement.narrowness <= narrowness {
                    return;
                }
                // The same recipe, so that a new generation can share its singleton.
                if twin.is_as_annotated() && recipe.is_as_annotated() {
                    recipe = Arc::clone(twin);
                }
                self.placed[positions.remove(index)] = None;
            }
            positions.push(position);
        } else if recipe.is_instance() {
            position = self.displace_instance(&recipe).unwrap_or(position);
        }
        if position == self.placed.len() {
            self.placed.push(None);
        }
        self.placed[position] = Some(Placed::Add(recipe, placement));
    }

    /// Takes out the previous generation's instance that `new` replaces, and gives its position if
    /// `new` can stand there.
    fn displace_instance(&mut self, new: &Recipe) -> Option<usize> {
        let kind = new.supplies.first().filter(|_| !self.old_instances.is_empty())?.kind;
        let position = self.placed.iter().rposition(|step| {
            matches!(step, Some(Placed::Add(old, _)) if old.is_instance() && old.supplies[0].kind == kind && old.applies_alike(new))
        })?;
        self.old_instances.swap_remove(self.old_instances.iter().position(|&old| old == position)?);
        self.placed[position] = None;
        let hides_it = |step: &Option<Placed>| matches!(step, Some(Placed::Remove(removed, _)) if new.supplies.iter().any(|supply| supply.kind == *removed));
        (!self.placed[position..].iter().any(hides_it)).then_some(position)
    }
}
