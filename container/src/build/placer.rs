//! Runs a builder's scans, and puts each registration in its place in the order.

use std::any::TypeId;
use std::collections::VecDeque;
use std::sync::Arc;

use super::activation::Activation;
use super::draft::Step;
use super::scan::{Scan, compare_modules};
use super::sequence::{Line, Sequence};
use crate::base::{Error, IdMap, Site};
use crate::model::{Action, Entry, Recipe};
use crate::plan::{ExactlyOne, History, Node, Place, Placed, Placement, Removal};

pub(super) struct Placer<'a> {
    pub(super) sequence: Sequence,
    /// While `setup` functions are decided again, the earlier generations' lines that are still to come.
    pub(super) pending: VecDeque<Line>,
    pub(super) history: History,
    pub(super) activation: Activation<'a>,
    pub(super) problems: Vec<Error>,
    pub(super) warnings: Vec<Error>,
    /// For each `setup` function, the narrowness and number of the scan that is to run it.
    pub(super) claims: IdMap<TypeId, (u32, usize)>,
}

/// A scan with what it has found.
struct Found {
    number: usize,
    entries: Vec<&'static Entry>,
}

impl<'a> Placer<'a> {
    #[inline]
    pub(super) fn new(carried: Placed, history: History, activation: Activation<'a>) -> Self {
        let (sequence, claims) = (Sequence::new(carried), IdMap::default());
        Self {
            sequence,
            pending: VecDeque::new(),
            history,
            activation,
            problems: Vec::new(),
            warnings: Vec::new(),
            claims,
        }
    }

    /// Carries out `steps`, which a `setup` function at `within` may have given.
    pub(super) fn place(&mut self, steps: Vec<Step>, within: Option<&Arc<Place>>) {
        // All the scans look first, so that a `setup` function can wait for the narrowest.
        let scans = steps.iter().filter_map(|step| match step {
            Step::Scan(scan, site) => Some(self.look(scan, *site)),
            _ => None,
        });
        let scans: Vec<_> = scans.collect();
        let found = scans.iter().map(|found| found.entries.len()).sum::<usize>();
        match within {
            None => self.sequence.placed.nodes.reserve_exact(steps.len() + found),
            // There may be many `setup` functions, and the nodes must not move for each.
            Some(_) => self.sequence.placed.nodes.reserve(steps.len() + found),
        }
        let mut scans = scans.into_iter();
        for (index, step) in steps.into_iter().enumerate() {
            let place = within.cloned();
            match step {
                Step::Scan(scan, _) => {
                    scans.next().into_iter().for_each(|found| self.scan(&scan, found, within))
                }
                Step::Add(recipe) => {
                    let place = place.map(|place| switched_if(recipe.terms().switch().is_some(), place));
                    let node = Node::new(*recipe, Placement { place, narrowness: u32::MAX });
                    self.sequence.add_call(within.is_none().then_some(index), node);
                }
                Step::Remove(kind, name, site) => self.sequence.push_removal(Removal {
                    after: 0,
                    after_apart: 0,
                    kind,
                    name,
                    call: Some(site),
                    place,
                }),
                Step::RequireOne(kind, site) => self.history.require_one(ExactlyOne { kind, site, place }),
                Step::Fail(error) => self.problems.push(error),
            }
        }
    }

    /// Gives the scan with this `number` the right to run `setup`, unless another is as narrow.
    pub(super) fn claim(&mut self, setup: &Entry, narrowness: u32, number: usize) {
        let best = self.claims.entry(setup.key().id).or_insert((narrowness, number));
        if narrowness > best.0 {
            *best = (narrowness, number);
        }
    }

    fn look(&mut self, scan: &Scan, site: Site) -> Found {
        self.history.scans += 1;
        let number = self.history.scans;
        let selection = scan.select(site);
        self.history.note_filtered(selection.filtered);
        self.warnings.extend(selection.warnings);
        match scan.check_path(site) {
            Ok(()) => self.warnings.extend(scan.idle_filters(site)),
            Err(error) => self.problems.push(error),
        }
        for setup in selection.kept.iter().filter(|entry| entry.is_setup()) {
            self.claim(setup, scan.narrowness(), number);
        }
        Found { number, entries: selection.kept }
    }

    fn scan(&mut self, scan: &Scan, found: Found, within: Option<&Arc<Place>>) {
        let narrowness = scan.narrowness();
        self.sequence.index();
        for module in found.entries.chunk_by(|a, b| compare_modules(a.module, b.module).is_eq()) {
            let place = Arc::new(Place {
                scan: found.number,
                module: module[0].module,
                setup: None,
                on_error: None,
                is_switched: false,
                outer: within.cloned(),
            });
            for &entry in module {
                if let Action::Register(item) = entry.action {
                    let place = Some(switched_if(entry.is_switched(), Arc::clone(&place)));
                    self.sequence.add(|| Node::new(Recipe::of(item), Placement { place, narrowness }));
                    continue;
                }
                let (on_error, is_switched) = (scan.error_handler(), entry.is_switched());
                let place =
                    Arc::new(Place { setup: Some(entry), on_error, is_switched, ..Place::clone(&place) });
                self.meet_setup(entry, &place, narrowness);
                self.sequence.index();
            }
        }
    }
}

#[inline]
fn switched_if(has_switch: bool, place: Arc<Place>) -> Arc<Place> {
    if has_switch && !place.is_switched {
        Arc::new(Place { is_switched: true, ..Place::clone(&place) })
    } else {
        place
    }
}
