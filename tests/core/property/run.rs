//! Plays one case on real containers, beside the model.

use std::sync::Arc;

use container::{Builder, Container, Context, ErrorKind, Lifetime, RegistrationInfo, Standing};

use super::case::{Case, Lookup, Query, Shape, Style};
use super::ledger::Ledger;
use super::lifetimes::{Asker, Walk};
use super::objects::{DROPS, LOG, people};
use super::precedence::{Place, RULES, line, ranked, visible};
use super::{Outcome, Reached, wire, wiring};

pub fn play(case: &Case, reached: &mut Reached) -> Outcome {
    wire::load(case);
    LOG.take();
    DROPS.take();
    let mut run = Run { case, reached, people: people(), containers: Vec::new(), ledger: Ledger::default() };
    (0..case.containers.len()).try_for_each(|index| run.build(index))?;
    for lookup in &case.lookups {
        run.look_up(lookup).map_err(|fault| format!("{lookup:?}: {fault}"))?;
    }
    drop(run);
    let made = LOG.with_borrow(Vec::len);
    ensure!(DROPS.get() == made, "{made} objects were made, and {} dropped", DROPS.get());
    Ok(())
}

struct Run<'a> {
    case: &'a Case,
    reached: &'a mut Reached,
    people: [Arc<dyn Context>; 6],
    /// Each with whether `build` has vouched for all that it can reach.
    containers: Vec<(Container, bool)>,
    ledger: Ledger,
}

impl Run<'_> {
    fn builder(&self, index: usize) -> Builder {
        let spec = &self.case.containers[index];
        let mut builder =
            spec.parent.map_or_else(Container::builder, |parent| self.containers[parent].0.child());
        if let Some(person) = spec.context {
            builder = builder.context(Arc::clone(&self.people[person as usize]));
        }
        spec.steps.iter().fold(builder, wire::apply)
    }

    /// A container that `build` refuses is built unchecked, so that lookups meet its faults.
    fn build(&mut self, index: usize) -> Outcome {
        let parent_passed = self.case.containers[index].parent.is_none_or(|parent| self.containers[parent].1);
        let verdict = wiring::verdict(self.case, index);
        let builder = self.builder(index);
        let made = LOG.with_borrow(Vec::len);
        let built = builder.build();
        ensure!(LOG.with_borrow(Vec::len) == made, "building container {index} ran a constructor");
        self.reached.note("build passed", built.is_ok());
        let container = match built {
            Ok(container) => {
                let missed = &verdict.certain;
                ensure!(
                    !parent_passed || missed.is_empty(),
                    "container {index} was built despite {missed:?}"
                );
                (container, parent_passed && !verdict.inherits_a_fault)
            }
            Err(error) => {
                for problem in error.problems() {
                    let is_real = verdict.possible.contains(&problem.kind());
                    ensure!(is_real, "container {index} was refused for {:?}: {problem}", problem.kind());
                    self.reached.note(format!("build refused with {:?}", problem.kind()), true);
                }
                self.reached.note("child refused", index > 0 && parent_passed);
                (self.builder(index).build_unchecked().map_err(|error| error.to_string())?, false)
            }
        };
        self.containers.push(container);
        Ok(())
    }

    fn look_up(&mut self, lookup: &Lookup) -> Outcome {
        let (mut container, passed) = self.containers[lookup.container].clone();
        let mut place = Place::of(self.case, lookup.container);
        if let Some(person) = lookup.with_context {
            container = container.with_context(Arc::clone(&self.people[person as usize]));
            place.context = Some(person);
        }
        let mut walk = Walk::new(self.case);
        let expected = walk.ask(Asker { place, is_in_singleton: false }, lookup.query);
        self.reached.note("decided", !walk.is_undecided);
        if walk.is_undecided {
            return Ok(());
        }
        let start = LOG.with_borrow(Vec::len);
        self.explain(&container, place, lookup.query)?;
        ensure!(LOG.with_borrow(Vec::len) == start, "explaining ran a constructor");
        match look_up!(container, lookup.query) {
            Ok(actual) => {
                ensure!(walk.faults.is_empty(), "expected one of {:?}, got {actual:?}", walk.faults);
                self.ledger.compare(&expected, &actual, false, self.reached)?;
                let wasted =
                    (start..LOG.with_borrow(Vec::len)).find(|serial| !self.ledger.seen.contains(serial));
                ensure!(wasted.is_none(), "object {wasted:?} was built, and is no part of the result");
                self.reached.note("list of several", lookup.query.shape == Shape::List && actual.len() > 1);
                self.reached.note("group of several", lookup.query.shape == Shape::Group && actual.len() > 1);
                self.reached
                    .note("decorators stacked", expected.iter().any(|(_, object)| object.ids.len() > 2));
                self.reached.note("decorators reordered", walk.was_reordered);
            }
            Err(error) => {
                let kind = error.kind();
                ensure!(walk.faults.contains(&kind), "expected {:?}, got {kind:?}: {error}", walk.faults);
                let is_wiring = matches!(kind, ErrorKind::Cycle | ErrorKind::Captive) && !walk.met_factory;
                let is_unchecked_list = lookup.query.shape == Shape::List
                    && !wiring::checks_list(self.case, place.container, lookup.query.kind);
                ensure!(!(passed && is_wiring) || is_unchecked_list, "`build` missed this: {error}");
                self.reached.note(format!("lookup failed with {kind:?}"), true);
            }
        }
        // Failed lookups count too, and what they built is in no result.
        for spec in self.case.specs().filter(|spec| spec.lifetime == Lifetime::Singleton) {
            let count = LOG.with_borrow(|log| log.iter().filter(|&&id| id == spec.id).count());
            ensure!(count <= 1, "the singleton {} was built {count} times", spec.id);
        }
        Ok(())
    }

    /// `explain` and `best_match` must name the model's winner, which `get` is then held to.
    fn explain(&mut self, container: &Container, place: Place, Query { kind, shape }: Query) -> Outcome {
        let (name, explanation, best) = with_kind!(kind, |K| match shape {
            Shape::One | Shape::Optional => (None, container.explain::<K>(), container.best_match::<K>()),
            Shape::Named(name) =>
                (Some(name), container.explain_named::<K>(name), container.best_match_named::<K>(name)),
            Shape::List | Shape::Group => return Ok(()),
        });
        let visible = visible(self.case, place.container);
        let mut matches = ranked(&visible, place, kind, name);
        self.reached
            .note("ruled out by predicate", matches.first().is_some_and(|best| !place.satisfies(best.spec)));
        matches.retain(|seen| place.satisfies(seen.spec) && seen.spec.style != Style::Input);

        let is_the_winner = |info: Option<&RegistrationInfo>| match (info, matches.first()) {
            (Some(info), Some(winner)) => {
                wire::describes(info, winner.spec) && info.depth() + 1 == line(self.case, winner.holder).len()
            }
            (info, winner) => info.is_none() && winner.is_none(),
        };
        ensure!(is_the_winner(explanation.winner()), "`explain` names another winner: {explanation}");
        let best = best.map_err(|error| format!("`best_match` failed: {error}"))?;
        ensure!(is_the_winner(best.as_ref()), "`best_match` names another winner: {best:?}");

        let standings = || explanation.candidates().iter().map(|candidate| candidate.standing());
        for rival in matches.iter().skip(1) {
            let rule = RULES[(0..RULES.len())
                .find(|&rule| place.rank(&matches[0])[rule] != place.rank(rival)[rule])
                .unwrap()];
            ensure!(
                standings().any(|standing| standing == Standing::Loses(rule)),
                "none loses by {rule:?}: {explanation}"
            );
            self.reached.note(format!("{rule:?}"), true);
        }
        self.reached.note("removed", standings().any(|standing| standing == Standing::Removed));
        Ok(())
    }
}
