//! Uses the handles that results have held, and holds what they give against the model.

use std::rc::Rc;
use std::sync::Arc;

use container::{ErrorKind, Outcome};

use super::closing;
use super::ledger::Held;
use super::run::{Run, describe, expect_closed};
use crate::Checked;
use crate::case::{ContainerSpec, Follow, Passed, Query, Shape};
use crate::real::executor::block_on;
use crate::real::journal;
use crate::real::objects::{Got, Usage};
use crate::rules::lookup::{Asker, Later, Walk, Want};
use crate::rules::world::World;
use crate::seeds::reach;

impl Run {
    pub(super) fn follow(&mut self, Follow { age, passed, child }: Follow) -> Checked<String> {
        let handles = &self.ledger.handles;
        let Some(held) = handles.iter().rev().nth(age % handles.len().max(1)).cloned() else {
            return Ok(String::new());
        };
        let Later { asker, query, supplier } = held.later;
        let usage = Usage { passed, awaits: self.awaits(), child: None };
        match (query.shape, child) {
            // If its holder is shared, it leads to the generation that has been swapped in.
            (Shape::PerChild, _) if self.is_retired => Ok(String::new()),
            _ if self.containers[asker.place.container].has_ended => {
                expect_closed(block_on(held.handle.follow(usage)))
            }
            (Shape::PerChild, _) => self.run_in_a_child(&held),
            (Shape::Suppliers, Some(child)) => self.get_in(&held, child),
            _ => {
                let world = Rc::clone(&self.world);
                let mut walk = Walk::new(&world);
                let want = match (supplier, query.shape) {
                    (Some(id), _) => walk.ask_supplier(asker, query.kind, id, passed),
                    (None, Shape::Lazy) => walk.ask(asker, Query { shape: Shape::One, ..query }),
                    (None, _) => walk.ask(asker, Query { shape: Shape::With(passed), ..query }),
                };
                self.fetch(&held, usage, &walk, &want)
            }
        }
    }

    fn fetch(&mut self, held: &Held, usage: Usage, walk: &Walk<'_>, want: &Want<'_>) -> Checked<String> {
        if walk.is_open {
            return Ok(String::new());
        }
        let (shape, is_elsewhere) = (held.later.query.shape, usage.child.is_some());
        let (result, earlier) = (block_on(held.handle.follow(usage)), journal::given_by(&held.handle));
        self.judge(walk, want, &result, false, earlier.is_some())?;
        if let Ok(got) = &result {
            reach(&format!("followed {shape:?}"), true);
            reach("followed Lazy again", earlier.is_some());
            reach("supplier built in a child", is_elsewhere);
            ensure!(earlier.is_none_or(|earlier| earlier == got.serials()), "a `Lazy` gave a second object");
            if shape == Shape::Lazy {
                journal::with(|journal| journal.lazies.push((Arc::downgrade(&held.handle), got.serials())));
            }
            if !is_elsewhere {
                note_use(held, got.serials());
            }
        }
        Ok(describe(&result))
    }

    fn get_in(&mut self, held: &Held, index: usize) -> Checked<String> {
        let (world, Later { asker, query, supplier }) = (Rc::clone(&self.world), held.later);
        let Some(child) = self.containers.get(index).filter(|built| !built.has_ended) else {
            return Ok(String::new());
        };
        let usage = Usage { passed: Passed::NONE, awaits: self.awaits(), child: child.handle.clone() };
        if !world.line(index).any(|ancestor| ancestor == asker.place.container) {
            let result = block_on(held.handle.follow(usage));
            ensure!(result.is_err(), "a supplier was built in an unrelated container: {result:?}");
            return Ok(describe(&result));
        }
        let mut walk = Walk::new(&world);
        let want = walk.ask_supplier(
            Asker::outside(world.place(index)),
            query.kind,
            supplier.unwrap(),
            Passed::NONE,
        );
        self.fetch(held, usage, &walk, &want)
    }

    /// The model gets one more container for the length of the call.
    fn run_in_a_child(&mut self, held: &Held) -> Checked<String> {
        let Later { asker: Asker { place, .. }, query, .. } = held.later;
        let child =
            ContainerSpec { parent: Some(place.container), context: place.context, steps: Vec::new() };
        let index = self.world.containers.len();
        let world = World::new([&self.world.containers[..], &[child]].concat());
        let mut walk = Walk::new(&world);
        let want = walk.ask(Asker::outside(world.place(index)), Query { shape: Shape::One, ..query });
        if walk.is_open {
            return Ok(String::new());
        }
        let has_async_hook = walk.met.iter().any(|spec| spec.hook.is_some_and(|hook| !hook.has_sync));
        let usage = Usage { passed: Passed::NONE, awaits: self.awaits() || has_async_hook, child: None };
        let start = journal::with(|journal| journal.closings.len());
        let result = block_on(held.handle.follow(usage));

        let closings = journal::closings_since(start);
        closing::check_outcomes(
            &closings,
            if walk.faults.is_empty() { Outcome::Success } else { Outcome::Failure },
        )?;
        if walk.faults.is_empty() && closings.iter().any(|closing| closing.failed) {
            let is_reported = result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Close);
            ensure!(is_reported, "`PerChild` hid a failed hook: {result:?}");
            return Ok(describe(&result));
        }
        self.ledger.closed_child = Some(index);
        self.judge(&walk, &want, &result, false, false)?;
        self.check_closed(index)?;
        self.ledger.forget_closed_child();
        if let Ok(got) = &result {
            reach("followed PerChild", true);
            note_use(held, survivors(got));
        }
        Ok(describe(&result))
    }
}

fn note_use(held: &Held, serials: Vec<usize>) {
    if let Some(owner) = held.owner {
        journal::with(|journal| match held.later.query.shape {
            Shape::PerChild => journal.objects[owner].borrowed.extend(serials),
            _ => journal.objects[owner].fetched.extend(serials),
        });
    }
}

/// The objects beneath a result that are still to be closed.
fn survivors(got: &Got) -> Vec<usize> {
    journal::with(|journal| {
        let beneath = got
            .serials()
            .into_iter()
            .flat_map(|serial| closing::reachable(journal, serial, false).into_iter().chain([serial]));
        beneath
            .filter(|&serial| journal.objects[serial].hook.is_some() && !journal.objects[serial].is_closed)
            .collect()
    })
}
