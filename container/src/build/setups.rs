//! Runs scanned `setup` functions, so that a rebuild ends where a build from scratch would.
//!
//! A function runs once, at the narrowest scan that finds it, and later generations keep what it
//! added. Two things change that:
//!
//! - A switch. What a function added is forgotten when it is switched off, and it runs when it is
//!   switched on. A marker node holds its position meanwhile.
//! - A narrower scan, in a rebuild or from a function that is switched on. What the function added
//!   moves to that scan, apart from what has been removed or replaced since.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::sync::{Arc, LazyLock};

use super::placer::Placer;
use super::scan::compare_modules;
use super::sequence::{Line, Sequence};
use super::{Builder, profiles};
use crate::base::{Error, TypeKey};
use crate::messages;
use crate::model::{Action, Entry, Recipe, entries};
use crate::plan::{Choices, Node, Place, Placement, Removal, SetupRun};

/// Whether a `setup` function in the program has a switch. If none has, no marker is needed.
static ANY_IS_SWITCHED: LazyLock<bool> =
    LazyLock::new(|| entries().iter().any(|entry| entry.is_setup() && entry.is_switched()));

impl Placer<'_> {
    /// Does what is due where a scan finds `setup`.
    pub(super) fn meet_setup(&mut self, setup: &'static Entry, place: &Arc<Place>, narrowness: u32) {
        if is_within(place.outer.as_ref(), setup.key()) {
            return;
        }
        // Wherever the function runs now, a switch may make this scan the one that counts.
        if *ANY_IS_SWITCHED {
            let placement = Placement { place: Some(Arc::clone(place)), narrowness };
            self.sequence.add(|| Node::new(Recipe::marker(setup), placement));
        }
        if !self.is_claimed_by(setup, place) {
            return;
        }
        let may_move = place.outer.as_ref().is_none_or(|outer| outer.gate().is_some());
        match self.history.run_of(setup.key()) {
            None => self.run_if_active(setup, place, narrowness),
            Some(run) if may_move && narrowness > run.narrowness => {
                self.move_run(setup.key(), place, narrowness)
            }
            Some(_) => {}
        }
    }

    /// Asks the switches of the earlier generations' `setup` functions again.
    pub(super) fn decide_setups_again(&mut self) {
        let nodes = &self.sequence.placed.nodes;
        if !nodes.iter().any(Node::marks_switched_setup) {
            return;
        }
        let (history, activation) = (&mut self.history, &mut self.activation);
        history.retain_runs(|run| activation.reaches(Some(&run.place)));
        history.exactly_one.retain(|required| activation.reaches(required.place.as_ref()));
        let mut lines = self.sequence.take(|_| true, |_| true);
        lines.retain(|line| match line {
            Line::Node(node) => activation.reaches(node.origin()),
            Line::Removal(removal) => activation.reaches(removal.place.as_ref()),
        });

        let marker = |line: &Line| match line {
            Line::Node(node) => {
                Some((node.marked_setup()?, node.placement.place.clone()?, node.placement.narrowness))
            }
            Line::Removal(_) => None,
        };
        for (setup, place, narrowness) in lines.iter().filter_map(marker) {
            self.claim(setup, narrowness, place.scan);
        }
        self.sequence = Sequence::default();
        self.pending = lines.into();
        while let Some(line) = self.pending.pop_front() {
            let marked = marker(&line);
            match line {
                Line::Node(node) => self.sequence.push(node),
                Line::Removal(removal) => self.sequence.push_removal(removal),
            }
            if let Some((setup, place, narrowness)) = marked
                && self.is_claimed_by(setup, &place)
                && self.history.run_of(setup.key()).is_none()
            {
                self.run_if_active(setup, &place, narrowness);
            }
        }
    }

    /// Works out the options and the context that the `setup` functions give, if those have changed.
    pub(super) fn sum_up_setups(&mut self) {
        if self.history.by_setups.is_some() || self.history.setups.is_empty() {
            return;
        }
        self.history.setups.sort_by(|a, b| compare_places(&a.place, &b.place));
        let mut sum = Choices::default();
        for SetupRun { choices, .. } in &self.history.setups {
            let earlier = std::mem::replace(&mut sum.rules, choices.rules.clone());
            sum.rules.inherit(&earlier);
            sum.context = choices.context.clone().or(sum.context);
        }
        self.history.by_setups = Some(Box::new(sum));
    }

    fn is_claimed_by(&self, setup: &Entry, place: &Place) -> bool {
        self.claims.get(&setup.key().id).is_some_and(|&(_, scan)| scan == place.scan)
    }

    fn run_if_active(&mut self, setup: &'static Entry, place: &Arc<Place>, narrowness: u32) {
        let Action::Setup { run, .. } = setup.action else { return };
        if self.activation.ask_setup(setup).is_some() {
            return;
        }
        // A builder of its own, since a function that fails does not give it back.
        let (draft, context) = match run(Builder::root()) {
            Ok(mut builder) => builder.take_draft(),
            Err(source) => {
                let error = messages::setup_failed(&setup.label(), source);
                self.problems.extend(unhandled(error, place));
                Default::default()
            }
        };
        self.problems
            .extend(draft.profiles.first().map(|(_, call)| profiles::set_by_setup(&setup.label(), *call)));
        let choices = Choices { rules: draft.rules, context, profiles: Vec::new() };
        self.history.add_run(SetupRun { key: setup.key(), place: Arc::clone(place), narrowness, choices });
        self.place(draft.steps, Some(place));
    }

    /// Moves what the function `setup` added to the end, as if it had run at `to`.
    fn move_run(&mut self, setup: TypeKey, to: &Arc<Place>, narrowness: u32) {
        let relocate =
            |place: &mut Option<Arc<Place>>| *place = place.as_ref().map(|it| relocated(it, setup, to));
        let has_node = |node: &Node| is_within(node.origin(), setup);
        let has_removal = |removal: &Removal| is_within(removal.place.as_ref(), setup);
        let mut lines = self.sequence.take(has_node, has_removal);
        let (moving, staying) = self.pending.drain(..).partition::<VecDeque<_>, _>(|line| match line {
            Line::Node(node) => has_node(node),
            Line::Removal(removal) => has_removal(removal),
        });
        self.pending = staying;
        lines.extend(moving);
        for line in lines {
            match line {
                Line::Node(node) if node.is_remnant() => {}
                Line::Node(mut node) => {
                    relocate(&mut node.placement.place);
                    self.sequence.add_call(None, node);
                }
                Line::Removal(mut removal) => {
                    relocate(&mut removal.place);
                    self.sequence.push_removal(removal);
                }
            }
        }
        self.history.exactly_one.iter_mut().for_each(|required| relocate(&mut required.place));
        for run in &mut self.history.setups {
            run.place = relocated(&run.place, setup, to);
            if run.key == setup {
                run.narrowness = narrowness;
            }
        }
        self.history.by_setups = None;
    }
}

/// `error`, unless the scan that found the function lets it pass.
fn unhandled(error: Error, place: &Place) -> Option<Error> {
    match &place.on_error {
        Some(handler) => handler(error).err(),
        None => Some(error),
    }
}

fn is_within(place: Option<&Arc<Place>>, setup: TypeKey) -> bool {
    place.is_some_and(|place| place.setups().any(|own| own.key() == setup))
}

/// `place` as it would be if the function `setup` had run at `to`.
fn relocated(place: &Arc<Place>, setup: TypeKey, to: &Place) -> Arc<Place> {
    if !is_within(Some(place), setup) {
        return Arc::clone(place);
    }
    Arc::new(match place.setup {
        Some(own) if own.key() == setup => Place { is_switched: place.is_switched, ..to.clone() },
        _ => Place {
            outer: place.outer.as_ref().map(|outer| relocated(outer, setup, to)),
            ..Place::clone(place)
        },
    })
}

/// The order in which a build from scratch runs the functions at two places.
fn compare_places(a: &Place, b: &Place) -> Ordering {
    let in_module = |place: &Place| place.setup.map(|setup| (setup.order, setup.name));
    let (a, b) = (a.path(), b.path());
    let mut steps = a.iter().zip(&b).map(|(a, b)| {
        a.scan.cmp(&b.scan).then(compare_modules(a.module, b.module)).then(in_module(a).cmp(&in_module(b)))
    });
    steps.find(|order| order.is_ne()).unwrap_or(a.len().cmp(&b.len()))
}
