//! A random tree of containers is built, asked, started and closed: once sync, and once async.

use std::fmt;
use std::rc::Rc;

use crate::Checked;
use crate::case::{Action, ContainerSpec, Ending, Mode};
use crate::checks::closing;
use crate::checks::run::{Entry, Run};
use crate::generate::Generator;
use crate::generate::shrink::{smaller_containers, without_one};
use crate::real::journal;
use crate::rules::world::World;
use crate::seeds::{self, Trial, reach};

#[derive(Clone)]
pub struct Case {
    containers: Vec<ContainerSpec>,
    actions: Vec<Action>,
    async_mode: Mode,
}

impl Trial for Case {
    fn from_seed(seed: u64) -> Self {
        let mut generator = Generator::new(seed, false);
        let mut containers = vec![generator.root()];
        let count = generator.pick(&[1, 2, 2, 3, 3, 4, 5]);
        for index in 1..count {
            let parent = generator.rng.usize(..index);
            containers.push(generator.child(index, parent));
        }
        let mut actions = generator.actions(0..count, 24);
        if generator.percent(35) {
            actions.insert(generator.pick(&[0, 0, 8]), Action::Start(generator.rng.usize(..count)));
        }
        let early_end =
            Action::End(generator.rng.usize(..count).max(generator.rng.usize(..count)), generator.ending());
        actions.insert(generator.pick(&[9, 17, 20, 22, 23]), early_end);
        actions.push(Action::End(0, generator.ending()));
        let async_mode = generator.pick(&[
            Mode::UnrelatedAsync,
            Mode::Async,
            Mode::Async,
            Mode::Overlapping,
            Mode::Overlapping,
        ]);
        Self { containers, actions, async_mode }
    }

    fn smaller(&self) -> Vec<Self> {
        let mut cases: Vec<_> =
            without_one(&self.actions).map(|actions| Self { actions, ..self.clone() }).collect();
        for (index, container) in self.containers.iter().enumerate() {
            for smaller in smaller_containers(container) {
                let mut case = self.clone();
                case.containers[index] = smaller;
                cases.push(case);
            }
        }
        cases
    }

    fn play(&self) -> Checked {
        let world = Rc::new(World::new(self.containers.clone()));
        let sync = self.play_in(&world, Mode::Sync)?;
        let awaited = self.play_in(&world, self.async_mode)?;
        if self.async_mode == Mode::Overlapping { Ok(()) } else { compare(&sync, &awaited) }
    }
}

/// Async equals sync in results, in errors, and in the order of construction and closing.
fn compare(sync: &[Entry], awaited: &[Entry]) -> Checked {
    let mut is_in_step = true;
    for (sync, awaited) in sync.iter().zip(awaited) {
        // `start_async` builds concurrently. From then on the caches may differ, but not the results.
        is_in_step &= !matches!(sync.action, Action::Start(_))
            && (sync.called == awaited.called || !sync.may_run_ahead);
        let is_same = match sync.action {
            _ if is_in_step => (&sync.called, &sync.result) == (&awaited.called, &awaited.result),
            Action::LookUp(_) => sync.result == awaited.result,
            _ => true,
        };
        ensure!(is_same, "async differs from sync:\n  {awaited:?}\n  {sync:?}");
        reach("compared with sync, call by call", is_in_step && !sync.called.is_empty());
    }
    Ok(())
}

impl Case {
    /// Gives the transcript.
    fn play_in(&self, world: &Rc<World>, mode: Mode) -> Checked<Vec<Entry>> {
        journal::reset();
        let mut run = Run::new(Rc::clone(world), mode);
        if !run.build_rest(0)? {
            return Ok(Vec::new());
        }
        let mut actions = self.actions.iter().copied().peekable();
        while let Some(action) = actions.next() {
            match (
                action,
                actions.next_if(|&next| mode == Mode::Overlapping && run.can_overlap(action, next)),
            ) {
                (Action::LookUp(lookup), Some(next)) => run.overlap(lookup, next)?,
                _ => run.act(action)?,
            }
        }
        run.act(Action::End(0, Ending::Drop))?;
        let (transcript, late) = (std::mem::take(&mut run.transcript), std::mem::take(&mut run.late));
        drop(run);
        closing::check_all_ended(self.containers.iter(), &late)
            .map_err(|fault| format!("{fault}\n  in {mode:?}"))?;
        Ok(transcript)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, container) in self.containers.iter().enumerate() {
            write!(f, "  container {index}: {container}")?;
        }
        self.actions.iter().try_for_each(|action| writeln!(f, "  {action:?}"))
    }
}

const SITUATIONS: &[&str] = &[
    "build passed",
    "build refused with Captive",
    "build refused with Cycle",
    "build refused with NotFound",
    "child refused",
    "lookup failed with Captive",
    "lookup failed with Closed",
    "lookup failed with Cycle",
    "lookup failed with Factory",
    "lookup failed with NotFound",
    "lookup failed with OutsideScope",
    "lookup failed with Prop",
    "lookup failed with WrongType",
    "decided by NearerContainer",
    "decided by CloserContext",
    "decided by Predicate",
    "decided by Instance",
    "decided by Priority",
    "decided by Later",
    "ruled out by predicate",
    "removed",
    "list of several",
    "group of several",
    "decorators stacked",
    "decorators reordered",
    "annotated type built for a field",
    "built with props",
    "built with bound props",
    "replacement used",
    "nothing to replace",
    "switched on",
    "hook on a singleton's decorator",
    "build refused with Ambiguous",
    "dependency replaced by a prop",
    "lent",
    "singleton used again",
    "cached wrapper used again",
    "scoped shared between contexts",
    "scoped kept per context",
    "followed Lazy",
    "followed Lazy again",
    "followed Provider",
    "followed Weak",
    "followed Suppliers",
    "followed PerChild",
    "supplier built in a child",
    "compared with sync, call by call",
    "start built something",
    "start failed",
    "waited for another lookup",
    "overtook another lookup",
    "closed during a lookup",
    "`close` needed async",
    "second close during the first",
    "hook after a failed one",
    "dependency closed after its user",
    "handle's target closed after its user",
];

#[test]
fn lookups_and_hooks_agree_with_the_manual_sync_and_async() {
    seeds::run::<Case>(1000, SITUATIONS);
}
