//! Leaves a lookup suspended while the next action runs.

use std::rc::Rc;

use container::ErrorKind;

use super::run::Run;
use crate::Checked;
use crate::case::{Action, Ending, Lookup, Need, Style};
use crate::real::executor::Task;
use crate::real::{ask, journal};
use crate::rules::lookup::{Asker, Expected, Keeper, Walk, Want};
use crate::seeds::reach;

impl Run {
    pub fn can_overlap(&self, first: Action, second: Action) -> bool {
        let is_open = |lookup: Lookup| !self.containers[lookup.container].has_ended;
        match (first, second) {
            (Action::LookUp(first), Action::LookUp(second)) => is_open(first) && is_open(second),
            (Action::LookUp(lookup), Action::End(_, ending)) => is_open(lookup) && ending != Ending::Drop,
            _ => false,
        }
    }

    /// An ending is applied to the container that the lookup asks.
    pub fn overlap(&mut self, lookup: Lookup, next: Action) -> Checked {
        let overlapped = match next {
            Action::LookUp(second) => self.look_up_both([lookup, second]),
            Action::End(_, ending) => self.close_during(lookup, ending),
            other => panic!("{other:?} cannot overlap a lookup"),
        };
        overlapped.map_err(|fault| format!("{fault}\n  in {lookup:?}, overlapping {next:?}"))
    }

    fn look_up_both(&mut self, lookups: [Lookup; 2]) -> Checked {
        let world = Rc::clone(&self.world);
        let [mut first, mut second] = lookups.map(|lookup| {
            let (container, place) = self.asked_by(lookup).unwrap();
            let mut walk = Walk::new(&world);
            let want = walk.ask(Asker::outside(place), lookup.query);
            (walk, want, Task::new(ask::look_up_as(container, lookup.query, true)))
        });
        if first.0.is_open || second.0.is_open {
            return Ok(());
        }
        first.2.step();
        second.2.advance();
        let is_suspended = first.2.output.is_none();
        let waits = second.2.output.is_none();
        let is_complete = |walk: &Walk<'_>| walk.faults.is_empty() && !walk.builds_extra;
        if is_complete(&first.0) && is_complete(&second.0) {
            ensure!(
                !waits || may_share(&first.1, &second.1),
                "a lookup waits for one that it shares nothing with"
            );
        }
        reach("waited for another lookup", waits);
        reach("overtook another lookup", is_suspended && !waits);
        while first.2.step() | second.2.step() {}
        for (walk, want, task) in [first, second] {
            let result = task.output.ok_or("two lookups wait for each other")?;
            self.judge(&walk, &want, &result, false, false)?;
        }
        Ok(())
    }

    /// Nothing that is finished after the close is handed out.
    fn close_during(&mut self, lookup: Lookup, ending: Ending) -> Checked {
        let (container, place) = self.asked_by(lookup).unwrap();
        let world = Rc::clone(&self.world);
        let mut walk = Walk::new(&world);
        walk.ask(Asker::outside(place), lookup.query);
        if walk.is_open {
            return Ok(());
        }
        let mut task = Task::new(ask::look_up_as(container, lookup.query, true));
        task.step();
        if task.output.is_some() {
            return Ok(());
        }
        self.end(lookup.container, ending)?;
        let start = journal::next_serial();
        let result = task.finish();
        crate::real::executor::run_spawned();
        self.late.extend(start..journal::next_serial());
        reach("closed during a lookup", true);
        match result {
            Err(error) if error.kind() == ErrorKind::Closed || walk.faults.contains(&error.kind()) => Ok(()),
            other => Err(format!("a lookup outlived the close of its container: {other:?}")),
        }
    }
}

/// Whether the two results could have a cached object in common, for all that is known before it is
/// built. An object that declares that it reads the context is never shared between contexts.
fn may_share(first: &Want<'_>, second: &Want<'_>) -> bool {
    fn cached<'a, 'b>(want: &'a Want<'b>) -> Vec<&'a Expected<'b>> {
        want.objects().flat_map(Expected::tree).filter(|object| object.keeper != Keeper::Nobody).collect()
    }
    let others = cached(second);
    cached(first).into_iter().any(|a| {
        let declares_context = a.spec.style != Style::Factory && a.spec.needs.contains(&Need::Customer);
        let is_shared = |b: &&Expected<'_>| {
            (&a.ids, a.place.container) == (&b.ids, b.place.container)
                && (a.place == b.place || !declares_context)
        };
        others.iter().any(is_shared)
    })
}
