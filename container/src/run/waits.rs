//! Finds the cycles that would deadlock: those whose parts are being built by different callers.
//!
//! The list is touched only by a lookup that has to wait. It is one for the process, because a
//! factory can look things up in any container.

use std::sync::Arc;

use super::active::{self, Mark};
use crate::base::Label;
use crate::base::sync::{Mutex, lock};

#[cfg(not(container_shuttle))]
static WAITS: Mutex<Vec<Arc<Wait>>> = Mutex::new(Vec::new());
#[cfg(container_shuttle)]
shuttle::lazy_static! { static ref WAITS: Mutex<Vec<Arc<Wait>>> = Mutex::new(Vec::new()); }

/// None of `held` can finish before `wanted` has.
struct Wait {
    held: Vec<Mark>,
    wanted: Mark,
    label: Label,
}

/// A wait that others can see, until this is dropped.
pub(crate) struct Waiting(Option<Arc<Wait>>);

/// Announces that the work of this thread or task waits for `wanted`.
///
/// If that would never end, it returns the objects that wait for each other, `wanted` first.
pub(crate) fn announce(wanted: Mark, label: Label) -> Result<Waiting, Vec<Label>> {
    let wait = Arc::new(Wait { held: active::marks(), wanted, label });
    if wait.held.is_empty() {
        // Nothing can be waiting for a caller that builds nothing.
        return Ok(Waiting(None));
    }
    let mut waits = lock(&WAITS);
    // Each wait that must end before this one can, with the position of the one that led to it.
    let mut reached: Vec<(&Arc<Wait>, Option<usize>)> = vec![(&wait, None)];
    let mut next = 0;
    while let Some(&(current, _)) = reached.get(next) {
        if wait.held.contains(&current.wanted) {
            let back = std::iter::successors(Some(next), |&position| reached[position].1);
            let mut cycle: Vec<Label> = back.map(|position| reached[position].0.label).collect();
            cycle.reverse();
            return Err(cycle);
        }
        for other in waits.iter().filter(|other| other.held.contains(&current.wanted)) {
            if !reached.iter().any(|(seen, _)| seen.wanted == other.wanted) {
                reached.push((other, Some(next)));
            }
        }
        next += 1;
    }
    waits.push(Arc::clone(&wait));
    Ok(Waiting(Some(wait)))
}

impl Drop for Waiting {
    fn drop(&mut self) {
        if let Some(own) = &self.0 {
            lock(&WAITS).retain(|wait| !Arc::ptr_eq(wait, own));
        }
    }
}
