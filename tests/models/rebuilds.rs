//! A root or a tenant is rebuilt again and again. Each generation must equal a build from scratch,
//! and share exactly the singletons that the change does not reach.

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use container::{Container, Live};

use crate::Checked;
use crate::case::{Action, ContainerSpec, Ending, Label, Mode, Person, Spec, Step, Style};
use crate::checks::closing;
use crate::checks::ledger::Ledger;
use crate::checks::run::{Built, Run, describe};
use crate::generate::Generator;
use crate::generate::shrink::{smaller_containers, without_one};
use crate::real::{ask, executor, journal, wire};
use crate::rules::lookup::{Asker, Walk};
use crate::rules::rebuild::{Derivation, Repeats, derivations, merge, per_child_targets};
use crate::rules::world::World;
use crate::seeds::{self, Trial, reach};

const GENERATIONS: usize = 7;

#[derive(Clone)]
pub struct Series {
    /// The container that is rebuilt comes last but one. The last is a request under it.
    containers: Vec<ContainerSpec>,
    actions: Vec<Action>,
    reloads: Vec<Reload>,
    mode: Mode,
    ending: Ending,
}

#[derive(Clone)]
struct Reload {
    change: ContainerSpec,
    /// How the older generations end, if they do not stay open for their requests.
    retirement: Option<Ending>,
    actions: Vec<Action>,
}

struct Generation {
    run: Run,
    derivations: HashMap<Vec<usize>, Derivation>,
    repeats: Repeats,
}

impl Trial for Series {
    fn from_seed(seed: u64) -> Self {
        let mut generator = Generator::new(seed, true);
        let mut containers = vec![generator.root()];
        if generator.percent(40) {
            containers.push(ContainerSpec { steps: generator.steps(1, 5), ..generator.child(1, 0) });
        }
        let target = containers.len() - 1;
        containers.push(generator.child(target + 1, target));
        let actions = |generator: &mut Generator| {
            let start = generator.percent(30).then_some(Action::Start(target));
            let count = generator.pick(&[0, 8, 12, 12]);
            start.into_iter().chain(generator.actions(target..target + 2, count)).collect()
        };
        let reload = |generator: &mut Generator| {
            let count = generator.rng.usize(..4);
            let (steps, context) = (generator.steps(target, count), generator.maybe(15, &Person::ALL));
            let retirement = generator.percent(75).then(|| generator.ending());
            Reload {
                change: ContainerSpec { parent: None, context, steps },
                retirement,
                actions: actions(generator),
            }
        };
        Self {
            containers,
            actions: actions(&mut generator),
            reloads: (1..GENERATIONS).map(|_| reload(&mut generator)).collect(),
            mode: generator.pick(&[Mode::Sync, Mode::Async]),
            ending: generator.ending(),
        }
    }

    fn smaller(&self) -> Vec<Self> {
        let mut smaller: Vec<_> =
            without_one(&self.reloads).map(|reloads| Self { reloads, ..self.clone() }).collect();
        let mut edit = |change: &dyn Fn(&mut Self)| {
            smaller.push(self.clone());
            smaller.last_mut().map(change);
        };
        without_one(&self.actions).for_each(|fewer| edit(&|series| series.actions = fewer.clone()));
        for (index, Reload { change, actions, .. }) in self.reloads.iter().enumerate() {
            without_one(actions)
                .for_each(|fewer| edit(&|series| series.reloads[index].actions = fewer.clone()));
            for change in smaller_containers(change) {
                edit(&|series| series.reloads[index].change = change.clone());
            }
        }
        for (index, container) in self.containers.iter().enumerate() {
            for container in smaller_containers(container) {
                edit(&|series| series.containers[index] = container.clone());
            }
        }
        smaller
    }

    fn play(&self) -> Checked {
        journal::reset();
        let Some(mut current) = self.first_generation()? else { return Ok(()) };
        let live = Live::new(self.container_of(&current));
        let (mut older, mut answers) = (Vec::new(), Vec::new());
        for (number, reload) in self.reloads.iter().enumerate() {
            // If the build fails, nothing changes.
            let Some(mut next) = self.rebuild(&current, &reload.change)? else { continue };
            live.replace(self.container_of(&next));
            std::mem::swap(&mut current, &mut next);
            next.run.is_retired = true;
            older.push(next);
            let mut play = || {
                if let Some(ending) = reload.retirement {
                    self.retire(&mut older, &current, ending)?;
                }
                reload.actions.iter().try_for_each(|&action| current.run.act(action))?;
                answers.push((
                    Rc::clone(&current.run.world),
                    &reload.actions,
                    answers_of(&current.run, &reload.actions),
                ));
                // A request under way still sees its own generation.
                let actions = reload.actions.iter().take(3);
                older
                    .last_mut()
                    .map_or(Ok(()), |old| actions.into_iter().try_for_each(|&action| old.run.act(action)))
            };
            play().map_err(|fault| format!("{fault}\n  after reload {number}"))?;
        }
        self.finish(live, current, older)?;
        closing::check_all_ended(
            self.containers.iter().chain(self.reloads.iter().map(|reload| &reload.change)),
            &[],
        )?;
        answers
            .into_iter()
            .try_for_each(|(world, actions, rebuilt)| self.compare_with_scratch(world, actions, &rebuilt))
    }
}

impl Series {
    fn target(&self) -> usize {
        self.containers.len() - 2
    }

    fn container_of(&self, generation: &Generation) -> Container {
        generation.run.containers[self.target()].handle.clone().unwrap()
    }

    fn first_generation(&self) -> Checked<Option<Generation>> {
        let mut run = Run::new(Rc::new(World::new(self.containers.clone())), self.mode);
        if !run.build_rest(0)? {
            return Ok(None);
        }
        self.actions.iter().try_for_each(|&action| run.act(action))?;
        let repeats = Repeats::default();
        Ok(Some(Generation { derivations: derivations(&run.world, self.target(), repeats), run, repeats }))
    }

    fn rebuild(&self, old: &Generation, change: &ContainerSpec) -> Checked<Option<Generation>> {
        let target = self.target();
        let mut containers = old.run.world.containers.clone();
        let (merged, change) = merge(&old.run.world, target, change);
        reach("instance replaced", merged.steps.len() < containers[target].steps.len() + change.steps.len());
        containers[target] = merged;
        let repeats = Repeats { contexts: old.repeats.contexts + usize::from(change.context.is_some()) };
        let mut run = Run::new(Rc::new(World::new(containers)), self.mode);
        let ancestors = old.run.containers[..target].iter();
        run.containers.extend(ancestors.map(|built| Built { handle: built.handle.clone(), ..*built }));
        let previous = self.container_of(old);
        run.build_with(|| wire::fill(previous.rebuild(), &change, self.mode))?;
        if !run.build_rest(target + 1)? {
            return Ok(None);
        }
        let derivations = derivations(&run.world, target, repeats);
        let mut new = Generation { run, derivations, repeats };
        new.run.ledger = self.inherited_ledger(old, &new);
        Ok(Some(new))
    }

    /// The old ledger, in which what must be shared keeps its slot and what must not is retired.
    fn inherited_ledger(&self, old: &Generation, new: &Generation) -> Ledger {
        let target = self.target();
        let mut ledger = old.run.ledger.clone();
        ledger.handles.clear();
        let is_registered = |id: &usize| new.run.world.visible(target).iter().any(|seen| seen.spec.id == *id);
        let is_scoped = |serial: usize| old.run.ledger.scoped.contains(&serial);
        let is_instance = |ids: &[usize]| {
            old.run.world.visible(target).iter().any(|seen| seen.spec.is_ready() && ids == [seen.spec.id])
        };
        let mut retired = Vec::new();
        ledger.serials.retain(|((ids, container), _), &mut serial| {
            let (must_share, must_go) = match (old.derivations.get(ids), new.derivations.get(ids)) {
                _ if *container < target => return true,
                // An instance that is switched off is the same object when it comes back.
                _ if is_instance(ids) && !ids.iter().all(is_registered) => (false, false),
                _ if is_scoped(serial) || !ids.iter().all(is_registered) => (false, true),
                (Some(old), Some(new)) if !old.is_open && !new.is_open => {
                    let must_go = old.value != new.value || old.holds_a_handle;
                    (!must_go && old.consulted == new.consulted, must_go)
                }
                _ => (false, false),
            };
            let has_hook = journal::with(|journal| journal.objects[serial].hook.is_some());
            reach("singleton to be shared", must_share);
            reach("hook shared by generations", must_share && has_hook);
            reach("wrapper to be shared", must_share && ids.len() > 1);
            reach("tenant's singleton to be shared", must_share && target > 0);
            reach(
                "singleton to be built anew",
                must_go && !is_scoped(serial) && ids.iter().all(is_registered),
            );
            reach("sharing left open", !must_share && !must_go);
            retired.extend(must_go.then_some(serial));
            must_share
        });
        ledger.retired.extend(retired);
        let kept: Vec<_> = ledger.serials.values().copied().collect();
        ledger.closed_by.retain(|serial, _| kept.contains(serial));
        // A `PerChild` moves on to the new generation, where it may lead to other objects.
        journal::with(|journal| {
            let labels: Vec<_> = journal.objects.iter().map(|record| record.label).collect();
            for record in journal.objects.iter_mut().filter(|record| !record.borrowed.is_empty()) {
                let targets = per_child_targets(&new.run.world, target, record.label);
                let is_inherited =
                    |serial: &usize| ledger.closed_by.get(serial).is_some_and(|&by| by < target);
                record.borrowed.retain(|serial| {
                    kept.contains(serial) && (is_inherited(serial) || targets.contains(&labels[*serial]))
                });
            }
        });
        ledger
    }

    /// Ends the older generations, which must close what was retired, and nothing that is shared.
    fn retire(&self, older: &mut Vec<Generation>, current: &Generation, ending: Ending) -> Checked {
        for mut old in older.drain(..) {
            self.end(&mut old, ending)?;
        }
        let ledger = &current.run.ledger;
        journal::with(|journal| {
            let is_pending = |serial: &&usize| {
                journal.objects[**serial].hook.is_some() && !journal.objects[**serial].is_closed
            };
            let forgotten =
                ledger.retired.iter().filter(is_pending).min().map(|&serial| journal.objects[serial].label);
            ensure!(forgotten.is_none(), "a retired object stays open: {forgotten:?}");
            check_open(journal, ledger)
        })
    }

    fn end(&self, generation: &mut Generation, ending: Ending) -> Checked {
        for built in generation.run.containers[self.target()..].iter_mut().rev() {
            closing::end(&mut built.handle, ending, true)?;
        }
        Ok(())
    }

    /// Ends the last generation: before the older ones if there are any, and else straight after a
    /// reload, while the spawner has not yet run what the retired generation gave it.
    fn finish(&self, live: Live, mut last: Generation, mut older: Vec<Generation>) -> Checked {
        let target = self.target();
        if let Some(open) = older.last() {
            drop(live);
            self.end(&mut last, self.ending)?;
            journal::with(|journal| check_open(journal, &open.run.ledger))?;
            reach("newer generation closed first", true);
            return older.iter_mut().try_for_each(|old| self.end(old, Ending::Drop));
        }
        // A removed instance may stay for one more generation.
        for is_last in [false, true] {
            let next = self.rebuild(&last, &ContainerSpec::default())?.ok_or("an empty rebuild failed")?;
            live.replace(self.container_of(&next));
            last = next;
            if !is_last {
                executor::run_spawned();
                // This gives the last reload something to retire.
                self.actions.iter().try_for_each(|&action| last.run.act(action))?;
                closing::end(&mut last.run.containers[target + 1].handle, Ending::Drop, false)?;
            }
        }
        drop(live);
        let outcome = self.ending.outcome();
        if self.ending != Ending::Drop {
            let (shared, container) = (last.run.ledger.closed_by.clone(), self.container_of(&last));
            executor::block_on(container.close_async(outcome))
                .map_err(|error| format!("the last close failed: {error}"))?;
            last.run.check_closed(target)?;
            let closings = journal::closings_since(0);
            let lost = closings
                .iter()
                .find(|closing| shared.get(&closing.serial) == Some(&target) && closing.outcome != outcome);
            ensure!(lost.is_none(), "a shared hook lost the last generation's outcome: {lost:?}");
        }
        executor::run_spawned();
        self.check_instances_dropped(&last)
    }

    fn check_instances_dropped(&self, last: &Generation) -> Checked {
        let (world, target) = (&last.run.world, self.target());
        // What is inactive, faked by `replace`, or displaced by a switched alternative, may come back.
        let has_alternative = |spec: &Spec| {
            let mut visible = world.visible(target).iter();
            spec.marker.is_some()
                && visible.any(|seen| seen.spec.marker == spec.marker && seen.spec.activation.is_some())
        };
        let is_replaced = |spec: &Spec| {
            world.visible(target).iter().any(|seen| {
                seen.spec.style == Style::Replacement
                    && spec.style != Style::Replacement
                    && spec.kinds == seen.kinds
            })
        };
        let is_gone = |spec: &Spec| {
            spec.activation.is_none()
                && !is_replaced(spec)
                && !has_alternative(spec)
                && world.visible(target).iter().all(|seen| seen.spec.id != spec.id)
        };
        let own_steps = self.containers[self.target()].steps.iter();
        for step in own_steps.chain(self.reloads.iter().flat_map(|reload| &reload.change.steps)) {
            let Step::Add(spec) = step else { continue };
            if spec.is_ready() && is_gone(spec) {
                let is_kept =
                    |record: &journal::Record| record.label == Label::Spec(spec.id) && !record.is_dropped();
                ensure!(
                    !journal::with(|journal| journal.objects.iter().any(is_kept)),
                    "an old instance is kept: {spec:?}"
                );
                reach("old instance dropped", true);
            }
        }
        Ok(())
    }

    fn compare_with_scratch(&self, world: Rc<World>, actions: &[Action], rebuilt: &[String]) -> Checked {
        journal::reset();
        let mut run = Run::new(Rc::clone(&world), self.mode);
        for spec in &world.containers {
            let parent = spec.parent.and_then(|parent| run.containers[parent].handle.as_ref());
            let builder =
                wire::fill(parent.map_or_else(|| wire::root(self.mode), Container::child), spec, self.mode);
            let container =
                builder.build_unchecked().map_err(|error| format!("`build_unchecked` failed: {error}"))?;
            run.containers.push(Built { handle: Some(container), passed: false, has_ended: false });
        }
        for (scratch, rebuilt) in answers_of(&run, actions).iter().zip(rebuilt) {
            ensure!(
                scratch == rebuilt,
                "a rebuild differs from a build from scratch:\n  {rebuilt}\n  {scratch}"
            );
        }
        Ok(())
    }
}

fn check_open(journal: &journal::Journal, ledger: &Ledger) -> Checked {
    let closed =
        ledger.closed_by.keys().map(|&serial| &journal.objects[serial]).find(|record| record.is_closed);
    ensure!(closed.is_none(), "an open generation's object was closed: {:?}", closed.unwrap().label);
    Ok(())
}

/// What the lookups among `actions` give, also where the manual leaves the order of decorators open.
fn answers_of(run: &Run, actions: &[Action]) -> Vec<String> {
    let answer = |action: &Action| {
        let Action::LookUp(lookup) = *action else { return None };
        let (container, place) = run.asked_by(lookup)?;
        let mut walk = Walk::new(&run.world);
        walk.ask(Asker::outside(place), lookup.query);
        if walk.is_open && walk.builds_extra || walk.is_too_big() {
            return None;
        }
        let result = executor::block_on(ask::look_up_as(container, lookup.query, run.mode != Mode::Sync));
        Some(format!("{lookup:?}: {}", describe(&result)))
    };
    actions.iter().filter_map(answer).collect()
}

impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "  {:?}, ending with {:?}", self.mode, self.ending)?;
        for (index, container) in self.containers.iter().enumerate() {
            write!(f, "  container {index}: {container}")?;
        }
        self.actions.iter().try_for_each(|action| writeln!(f, "  {action:?}"))?;
        for Reload { change, retirement, actions } in &self.reloads {
            write!(f, "  reload of {}, retiring with {retirement:?}: {change}", self.target())?;
            actions.iter().try_for_each(|action| writeln!(f, "  {action:?}"))?;
        }
        Ok(())
    }
}

const SITUATIONS: &[&str] = &[
    "build passed",
    "instance replaced",
    "old instance dropped",
    "singleton to be shared",
    "singleton to be built anew",
    "wrapper to be shared",
    "tenant's singleton to be shared",
    "hook shared by generations",
    "newer generation closed first",
    "built with props",
    "built with bound props",
    "replacement used",
    "switched on",
    "hook on a singleton's decorator",
    "build refused with Ambiguous",
    "group of several",
    "followed Lazy",
    "followed Suppliers",
    "followed PerChild",
    "dependency closed after its user",
];

#[test]
fn a_rebuilt_container_equals_a_new_one_and_shares_exactly_what_is_unchanged() {
    seeds::run::<Series>(200, SITUATIONS);
}
