//! Ends containers, and checks the hooks that ran.

use std::collections::HashSet;

use container::{Container, ErrorKind, Outcome};

use crate::Checked;
use crate::case::{ContainerSpec, Ending, Label, Need, Query, Shape, Spec, Step, Style};
use crate::real::executor::{self, Task, block_on};
use crate::real::journal::{self, Closing, Journal};
use crate::rules::lookup::LEAF;
use crate::rules::world::World;
use crate::seeds::reach;

/// Closes or drops a container, and gives the hooks that this ran. A closed one stays in `handle`.
/// `shares` says that it may share singletons with another generation.
pub fn end(handle: &mut Option<Container>, ending: Ending, shares: bool) -> Checked<Vec<Closing>> {
    let start = journal::with(|journal| journal.closings.len());
    let (Some(container), false) = (&*handle, ending == Ending::Drop) else {
        *handle = None;
        executor::run_spawned();
        let closings = journal::closings_since(start);
        check_outcomes(&closings, Outcome::Dropped)?;
        return Ok(closings);
    };
    let outcome = ending.outcome();
    let tried = matches!(ending, Ending::Close(_)).then(|| container.close(outcome));
    let was_refused = matches!(&tried, Some(Err(error)) if error.kind() == ErrorKind::NeedsAsync);
    ensure!(!was_refused || journal::closings_since(start).is_empty(), "`close` gave `NeedsAsync` midway");
    let is_awaited = was_refused || tried.is_none();
    let result = match tried.filter(|_| !was_refused) {
        Some(result) => result,
        None => close_twice_at_once(container, outcome)?,
    };

    let closings = journal::closings_since(start);
    let hook_of = |closing: &Closing| journal::with(|journal| journal.objects[closing.serial].hook.unwrap());
    let had_to_await = closings.iter().any(|closing| !hook_of(closing).has_sync);
    // A shared hook may count as pending, though another generation will run it.
    ensure!(!was_refused || had_to_await || shares, "`close` gave `NeedsAsync` with no async hook pending");
    for closing in &closings {
        let is_right = closing.was_awaited == (is_awaited && hook_of(closing).has_async);
        ensure!(is_right, "the wrong one of two hooks ran: {closing:?}");
    }
    check_outcomes(&closings, outcome)?;
    let failures = closings.iter().filter(|closing| closing.failed).count();
    let reported = result.as_ref().map_or_else(|error| error.problems().len(), |()| 0);
    ensure!(failures == reported, "failed hooks were miscounted: {failures} failed, and it gave {result:?}");
    reach("`close` needed async", was_refused);

    ensure!(block_on(container.close_async(outcome)).is_ok(), "a second close failed");
    executor::run_spawned();
    let late = journal::closings_since(start + closings.len());
    ensure!(late.is_empty(), "hooks ran after the close had returned: {late:?}");
    Ok(closings)
}

/// Gives the result of the first close, for which the second must wait.
fn close_twice_at_once(container: &Container, outcome: Outcome) -> Checked<container::Result<()>> {
    let (mut first, mut second) =
        (Task::new(container.close_async(outcome)), Task::new(container.close_async(Outcome::Failure)));
    first.step();
    reach("second close during the first", first.output.is_none());
    second.advance();
    let (has_returned, so_far) = (second.output.is_some(), journal::with(|journal| journal.closings.len()));

    let result = first.finish();
    ensure!(
        !has_returned || journal::closings_since(so_far).is_empty(),
        "a second close did not wait for the first"
    );
    _ = second.finish();
    Ok(result)
}

pub fn check_outcomes(closings: &[Closing], mut outcome: Outcome) -> Checked {
    for (position, closing) in closings.iter().enumerate() {
        ensure!(closing.outcome == outcome, "a hook got the wrong outcome: {closing:?} for {outcome:?}");
        reach("hook after a failed one", position > 0 && closings[position - 1].failed);
        if closing.failed {
            outcome = Outcome::Failure;
        }
    }
    Ok(())
}

/// The newest object goes first, unless a handle makes it wait for an older one.
pub fn check_newest_first(world: &World, closings: &[Closing]) -> Checked {
    let specs = specs_of(world.containers.iter());
    journal::with(|journal| {
        let beneath =
            |closing: &Closing| reachable(journal, closing.serial, false).into_iter().chain([closing.serial]);
        let has_handles = closings.iter().flat_map(beneath).any(|serial| journal.objects[serial].has_handle);
        for pair in closings.windows(2).filter(|pair| pair[0].serial < pair[1].serial) {
            let [older, newer] = [0, 1].map(|side| journal.objects[pair[side].serial].label);
            let used = usable(&specs, older);
            let is_by_hand = specs.iter().any(|spec| {
                let declares_nothing = matches!(spec.style, Style::Declared(_)) && spec.needs.is_empty();
                (spec.style == Style::Factory || declares_nothing)
                    && (spec.label() == older || used.contains(&spec.label()))
            });
            // A cycle closes as a whole when its newest member's turn comes.
            let may_use = is_by_hand || used.contains(&newer) || used.contains(&older);
            ensure!(has_handles && may_use, "the newest object did not close first: {closings:?}");
        }
        Ok(())
    })
}

fn specs_of<'a>(containers: impl Iterator<Item = &'a ContainerSpec>) -> Vec<&'a Spec> {
    let steps = containers.flat_map(|container| &container.steps);
    steps.filter_map(|step| if let Step::Add(spec) = step { Some(&**spec) } else { None }).collect()
}

/// Once every container is gone: each hook has run once, after those of its users, and every object
/// has been dropped. `late` were finished after their container had closed.
pub fn check_all_ended<'a>(containers: impl Iterator<Item = &'a ContainerSpec>, late: &[usize]) -> Checked {
    let specs = specs_of(containers);
    executor::run_spawned();
    journal::with(|journal| {
        let turn = |serial: usize| journal.closings.iter().position(|closing| closing.serial == serial);
        for (serial, record) in journal.objects.iter().enumerate() {
            let label = record.label;
            ensure!(record.is_dropped(), "an object leaked: {label:?}");
            let runs = journal.closings.iter().filter(|closing| closing.serial == serial).count();
            ensure!(
                runs == usize::from(record.hook.is_some()),
                "a hook did not run once: {label:?}, {runs} times"
            );
            if runs == 0 || late.contains(&serial) {
                continue;
            }
            let held = reachable(journal, serial, false);
            for used in reachable(journal, serial, true).into_iter().filter(|&used| turn(used).is_some()) {
                // In a cycle through a handle, only what an object was built with must outlive it.
                let other = journal.objects[used].label;
                if held.contains(&used) || !usable(&specs, other).contains(&label) {
                    let how = if held.contains(&used) { "dependency" } else { "handle's target" };
                    ensure!(
                        turn(serial) < turn(used),
                        "a {how} closed before its user: {other:?}, {label:?}"
                    );
                    reach(&format!("{how} closed after its user"), true);
                }
            }
        }
        Ok(())
    })
}

/// What an object of `from` could come to use, going by kinds alone. A handle's target
/// counts whether or not it has been fetched, and a `WeakContainer` leads everywhere.
fn usable(specs: &[&Spec], from: Label) -> HashSet<Label> {
    let (mut found, mut pending) = (HashSet::new(), vec![from]);
    while let Some(label) = pending.pop() {
        for user in specs.iter().filter(|spec| spec.label() == label) {
            let leaf = user.needs.contains(&Need::Leaf).then_some(LEAF);
            let inner = user.decorates.then_some(Query { kind: user.kinds[0], shape: Shape::One });
            for query in user.queries().chain(leaf).chain(inner) {
                let targets = specs
                    .iter()
                    .filter(|spec| query.shape == Shape::Weak || spec.kinds.contains(&query.kind));
                pending.extend(targets.map(|spec| spec.label()).filter(|&label| found.insert(label)));
            }
        }
    }
    found
}

pub fn reachable(journal: &Journal, from: usize, through_handles: bool) -> HashSet<usize> {
    let (mut found, mut pending) = (HashSet::new(), vec![from]);
    while let Some(serial) = pending.pop() {
        let record = &journal.objects[serial];
        let fetched = record.fetched.iter().chain(&record.borrowed).filter(|_| through_handles);
        pending.extend(record.holds.iter().chain(fetched).filter(|&&next| found.insert(next)));
    }
    found
}
