//! Plays actions on real containers, beside the model.

use std::rc::Rc;

use container::{Builder, Container, ErrorKind};

use super::ledger::Ledger;
use super::{closing, explain};
use crate::Checked;
use crate::case::{Action, Ending, Label, Lookup, Mode, Query, Shape, Spec, Style};
use crate::real::executor::block_on;
use crate::real::objects::Got;
use crate::real::{ask, contexts, journal, wire};
use crate::rules::lookup::{Asker, Keeper, Walk, Want};
use crate::rules::start;
use crate::rules::verdict::{Verdict, is_checked};
use crate::rules::world::{Place, World};
use crate::seeds::reach;

pub struct Built {
    /// `None` once it has been dropped.
    pub handle: Option<Container>,
    /// `build` has vouched for all that it can reach.
    pub passed: bool,
    pub has_ended: bool,
}

#[derive(Debug)]
pub struct Entry {
    pub action: Action,
    pub called: Vec<Label>,
    pub result: String,
    /// Something fails beneath a user's `Dependency` with several needs. An async lookup "awaits what
    /// each constructor declares", and cannot know that this one will give up at the first failure.
    /// Nor can it know that the object is only to be borrowed, which is refused without building it.
    pub may_run_ahead: bool,
}

pub struct Run {
    pub world: Rc<World>,
    pub mode: Mode,
    pub containers: Vec<Built>,
    pub ledger: Ledger,
    /// What each action gave and built, to compare one mode with another.
    pub transcript: Vec<Entry>,
    /// Whether a later generation has been swapped in.
    pub is_retired: bool,
    /// For `Entry::may_run_ahead`.
    may_run_ahead: bool,

    /// The objects that were finished after their container had closed.
    pub late: Vec<usize>,
}

impl Run {
    pub fn new(world: Rc<World>, mode: Mode) -> Self {
        let (containers, ledger, transcript, late) = Default::default();
        Self { world, mode, containers, ledger, transcript, late, is_retired: false, may_run_ahead: false }
    }

    pub fn awaits(&self) -> bool {
        self.mode != Mode::Sync
    }

    /// Builds the world's remaining containers, and says whether all of them could be made.
    pub fn build_rest(&mut self, mut next: usize) -> Checked<bool> {
        while next == self.containers.len() && next < self.world.containers.len() {
            self.build_next()?;
            next += 1;
        }
        Ok(self.containers.len() == self.world.containers.len())
    }

    fn build_next(&mut self) -> Checked {
        let (world, mode) = (Rc::clone(&self.world), self.mode);
        let spec = &world.containers[self.containers.len()];
        let parent = spec.parent.and_then(|parent| self.containers[parent].handle.clone());
        self.build_with(|| {
            wire::fill(parent.as_ref().map_or_else(|| wire::root(mode), Container::child), spec, mode)
        })
    }

    /// A container that `build` refuses is built unchecked, so that lookups meet its faults. A `replace`
    /// that replaces nothing is refused even so, and then no container is added.
    pub fn build_with(&mut self, builder: impl Fn() -> Builder) -> Checked {
        let index = self.containers.len();
        let spec = &self.world.containers[index];
        let parent_passed = spec.parent.is_none_or(|parent| self.containers[parent].passed);
        let verdict @ Verdict { certain, inherits_a_fault, .. } = self.world.verdict(index);
        let (unbuilt, start) = (builder(), journal::next_serial());
        let built = unbuilt.build();
        ensure!(journal::next_serial() == start, "`build` ran a constructor");
        reach("build passed", built.is_ok());
        let (container, passed) = match built {
            Ok(container) => {
                ensure!(
                    certain.is_empty() || !parent_passed && !self.world.has_idle_replacement(index),
                    "`build` passed despite {certain:?}: container {index}"
                );
                (container, parent_passed && !inherits_a_fault)
            }
            Err(error) => {
                for problem in error.problems() {
                    let kind = problem.kind();
                    ensure!(
                        verdict.allows(&self.world, index, kind),
                        "`build` saw a false {kind:?}: container {index}: {problem}"
                    );
                    reach(&format!("build refused with {kind:?}"), true);
                }
                if self.world.has_idle_replacement(index) {
                    reach("nothing to replace", true);
                    return Ok(());
                }
                reach("child refused", index > 0 && parent_passed);
                (
                    builder()
                        .build_unchecked()
                        .map_err(|error| format!("`build_unchecked` failed: {error}"))?,
                    false,
                )
            }
        };
        self.containers.push(Built { handle: Some(container), passed, has_ended: false });
        Ok(())
    }

    pub fn act(&mut self, action: Action) -> Checked {
        let calls = journal::with(|journal| journal.calls.len());
        let result = match action {
            Action::LookUp(lookup) => self.look_up(lookup),
            Action::Follow(follow) => self.follow(follow),
            Action::Start(container) => self.start(container),
            Action::End(container, ending) => self.end(container, ending),
        };
        let result = result.map_err(|fault| format!("{fault}\n  in {action:?}, {:?}", self.mode))?;
        let called = journal::with(|journal| journal.calls[calls..].to_vec());
        self.transcript.push(Entry {
            action,
            called,
            result,
            may_run_ahead: std::mem::take(&mut self.may_run_ahead),
        });
        Ok(())
    }

    /// The container that a lookup asks, unless it has been dropped.
    pub fn asked_by(&self, lookup: Lookup) -> Option<(Container, Place)> {
        let (container, place) =
            (self.containers[lookup.container].handle.clone()?, self.world.place(lookup.container));
        Some(match lookup.with_context {
            Some(person) => (
                container.with_context(contexts::object_of(person)),
                Place { context: Some(person), ..place },
            ),
            None => (container, place),
        })
    }

    fn look_up(&mut self, lookup: Lookup) -> Checked<String> {
        let Some((container, place)) = self.asked_by(lookup) else { return Ok(String::new()) };
        let (world, query, awaits) = (Rc::clone(&self.world), lookup.query, self.awaits());
        let ask = || block_on(ask::look_up_as(container.clone(), query, awaits));
        if self.containers[place.container].has_ended {
            return expect_closed(ask());
        }
        let mut walk = Walk::new(&world);
        let want = walk.ask(Asker::outside(place), query);
        reach(if walk.is_open { "left open" } else { "decided" }, true);
        if walk.is_open {
            return Ok(String::new());
        }
        if self.mode == Mode::Sync {
            explain::check(&world, &container, place, query)?;
        }
        let (start, result) = (journal::next_serial(), ask());
        let is_vouched_for =
            self.containers[place.container].passed && is_checked(&world, place.container, query);
        self.judge(&walk, &want, &result, is_vouched_for, false)?;
        if let Ok(got) = &result {
            let wasted = (start..journal::next_serial()).find(|serial| !self.ledger.seen.contains(serial));
            ensure!(walk.builds_extra || wasted.is_none(), "something was built for nothing: {wasted:?}");
            self.check_sync_repeat(&container, query, &want, got)?;
            reach("list of several", query.shape == Shape::List && want.objects().count() > 1);
            reach("group of several", query.shape == Shape::Group && want.objects().count() > 1);
            reach("decorators stacked", want.objects().any(|object| object.ids.len() > 2));
            reach("decorators reordered", walk.was_reordered);
            reach("built with props", matches!(query.shape, Shape::With(_)) && walk.builds_extra);
            reach("lent", query.shape == Shape::Ref);
        }
        Ok(describe(&result))
    }

    /// Holds a lookup's result against the model's.
    pub fn judge(
        &mut self,
        walk: &Walk<'_>,
        want: &Want<'_>,
        result: &container::Result<Got>,
        is_vouched_for: bool,
        is_revisit: bool,
    ) -> Checked {
        let faults = &walk.faults;
        let has_several_needs =
            |spec: &&Spec| matches!(spec.style, Style::Declared(_)) && spec.queries().count() > 1;
        let borrows = |spec: &&Spec| {
            matches!(spec.style, Style::Declared(_)) && spec.queries().any(|query| query.shape == Shape::Ref)
        };
        self.may_run_ahead = (!faults.is_empty() || walk.builds_extra)
            && walk.met.iter().any(has_several_needs)
            || (faults.contains(&ErrorKind::WrongType) || walk.builds_extra) && walk.met.iter().any(borrows);
        match result {
            Ok(got) => {
                ensure!(faults.is_empty(), "a lookup passed despite {:?}: {got:?}", faults[0]);
                self.ledger.compare(want, got, None, is_revisit)
            }
            Err(error) => {
                let kind = error.kind();
                ensure!(
                    faults.contains(&kind),
                    "a lookup gave a false {kind:?}: expected {faults:?}, got {error}"
                );
                ensure!(!(is_vouched_for && is_for_build(kind, walk)), "`build` missed a {kind:?}: {error}");
                reach(&format!("lookup failed with {kind:?}"), true);
                Ok(())
            }
        }
    }

    /// A sync lookup works once the async parts are cached.
    fn check_sync_repeat(&self, container: &Container, query: Query, want: &Want<'_>, got: &Got) -> Checked {
        let is_cached = want.objects().all(|object| object.keeper != Keeper::Nobody);
        if is_cached {
            let has_predicates =
                || {
                    self.world.containers.iter().enumerate().any(|(index, _)| {
                        self.world.visible(index).iter().any(|seen| seen.spec.when.is_some())
                    })
                };
            match ask::look_up(container, query) {
                Ok(again) => ensure!(again.serials() == got.serials(), "a repeated lookup gave {again:?}"),
                // A predicate may look up an async transient.
                Err(error)
                    if error.kind() == ErrorKind::NeedsAsync
                        && self.mode.has_async_parts()
                        && has_predicates() => {}
                Err(error) => return Err(format!("a repeated lookup failed: {error}")),
            }
        }
        Ok(())
    }

    fn start(&mut self, index: usize) -> Checked<String> {
        let Built { handle: Some(container), passed, has_ended: false } = &self.containers[index] else {
            return Ok(String::new());
        };
        let start::Start { required, allowed } = start::start(&self.world, index);
        if allowed.is_open {
            return Ok(String::new());
        }
        let earlier = journal::with(|journal| journal.calls.len());
        let result = if self.awaits() { block_on(container.start_async()) } else { container.start() };
        let calls = journal::with(|journal| journal.calls.clone());
        let stray = calls[earlier..].iter().find(|&&label| !allowed.labels().any(|other| other == label));
        ensure!(stray.is_none(), "`start` built what is not live: {stray:?}");
        match &result {
            Ok(()) => {
                ensure!(required.faults.is_empty(), "`start` passed despite {:?}", required.faults[0]);
                let missed = required.labels().find(|label| !calls.contains(label));
                ensure!(missed.is_none() || required.builds_extra, "`start` left something out: {missed:?}");
                reach("start built something", calls.len() > earlier);
            }
            Err(error) => {
                let kind = error.kind();
                ensure!(allowed.faults.contains(&kind), "`start` gave a false {kind:?}: {error}");
                ensure!(
                    !(*passed && is_for_build(kind, &allowed)),
                    "`start` found a {kind:?} that `build` missed: {error}"
                );
                reach("start failed", true);
            }
        }
        Ok(String::new())
    }

    /// Ends the descendants first, since a close does not wait for them.
    pub fn end(&mut self, index: usize, ending: Ending) -> Checked<String> {
        let mut all = Vec::new();
        for other in (index..self.containers.len()).rev() {
            if !self.world.line(other).any(|ancestor| ancestor == index) {
                continue;
            }
            let closings = closing::end(&mut self.containers[other].handle, ending, false)?;
            self.containers[other].has_ended = true;
            for closing in &closings {
                let is_own = self.ledger.closed_by.get(&closing.serial).is_none_or(|&owner| owner == other);
                ensure!(is_own, "a container closed another's object: {closing:?} by {other}");
            }
            self.check_closed(other)?;
            closing::check_newest_first(&self.world, &closings)?;
            all.extend(closings);
        }
        Ok(format!("{all:?}"))
    }

    pub fn check_closed(&self, container: usize) -> Checked {
        journal::with(|journal| {
            for (&serial, _) in self.ledger.closed_by.iter().filter(|&(_, &owner)| owner == container) {
                let record = &journal.objects[serial];
                ensure!(
                    record.is_closed,
                    "a close left a hook out: {:?} in container {container}",
                    record.label
                );
            }
            Ok(())
        })
    }
}

/// Whether `build` should have reported an error of this kind.
fn is_for_build(kind: ErrorKind, walk: &Walk<'_>) -> bool {
    matches!(kind, ErrorKind::Cycle | ErrorKind::Captive) && !walk.met_unchecked
}

pub fn expect_closed(result: container::Result<Got>) -> Checked<String> {
    let is_refused = result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Closed);
    ensure!(is_refused, "a closed container answered: {result:?}");
    reach("lookup failed with Closed", true);
    Ok(String::new())
}

/// A result without positions in the source, which differ between sync and async constructors.
pub fn describe(result: &container::Result<Got>) -> String {
    match result {
        Ok(got) => format!("{got:?}"),
        Err(error) => {
            format!("{:?} {:?}", error.kind(), std::error::Error::source(error).map(ToString::to_string))
        }
    }
}
