//! Finds the cycles that would deadlock: those whose parts are being built by different callers.
//!
//! The table is touched only by a lookup that has to wait. It is one for the process, because a
//! factory can look things up in any container.

use std::collections::hash_map::Entry;
use std::hash::BuildHasherDefault;
use std::sync::Arc;

use crate::base::sync::{Mutex, lock};
use crate::base::{IdMap, Label};
use crate::run::nesting::{self, Activity};

/// Each wait, under each slot that its caller has claimed. Thousands of requests may wait for one pool.
type Waits = IdMap<Activity, Vec<Arc<WaitEdge>>>;

#[cfg(not(container_shuttle))]
static WAITS: Mutex<Waits> = Mutex::new(IdMap::with_hasher(BuildHasherDefault::new()));
#[cfg(container_shuttle)]
shuttle::lazy_static! { static ref WAITS: Mutex<Waits> = Mutex::new(IdMap::with_hasher(BuildHasherDefault::new())); }

/// None of `held` can finish before `wanted` has.
struct WaitEdge {
    held: Vec<Activity>,
    wanted: Activity,
    label: Label,
}

/// A wait that others can see, until this is dropped.
pub(super) struct WaitGuard(Option<Arc<WaitEdge>>);

/// Records that this thread or task waits for `wanted`.
///
/// If that would never end, it returns the objects that wait for each other, `wanted` first.
pub(super) fn register_wait(wanted: Activity, label: Label) -> Result<WaitGuard, Vec<Label>> {
    let mut held = Vec::new();
    nesting::each_activity(|activity| {
        held.extend(matches!(activity, Activity::Slot { .. }).then_some(activity))
    });
    if held.is_empty() {
        // Nothing can be waiting for a caller that builds nothing.
        return Ok(WaitGuard(None));
    }
    let wait = Arc::new(WaitEdge { held, wanted, label });
    let mut waits = lock(&WAITS);
    // Each wait that must end before this one can, with the position of the one that led to it.
    let mut reached: Vec<(&Arc<WaitEdge>, Option<usize>)> = vec![(&wait, None)];
    let mut next = 0;
    while let Some(&(current, _)) = reached.get(next) {
        if wait.held.contains(&current.wanted) {
            let back = std::iter::successors(Some(next), |&position| reached[position].1);
            let mut cycle: Vec<Label> = back.map(|position| reached[position].0.label).collect();
            cycle.reverse();
            return Err(cycle);
        }
        for other in waits.get(&current.wanted).into_iter().flatten() {
            if !reached.iter().any(|(seen, _)| seen.wanted == other.wanted) {
                reached.push((other, Some(next)));
            }
        }
        next += 1;
    }
    for activity in &wait.held {
        waits.entry(*activity).or_default().push(Arc::clone(&wait));
    }
    Ok(WaitGuard(Some(wait)))
}

impl Drop for WaitGuard {
    fn drop(&mut self) {
        let Some(own) = &self.0 else { return };
        let mut waits = lock(&WAITS);
        for activity in &own.held {
            if let Entry::Occupied(mut holders) = waits.entry(*activity) {
                holders.get_mut().retain(|wait| !Arc::ptr_eq(wait, own));
                if holders.get().is_empty() {
                    holders.remove();
                }
            }
        }
    }
}
