//! What the current thread is in the middle of: how deep it is, and which activities it has entered.
//!
//! This is kept for each thread, not for each lookup, because a constructor can start a new lookup
//! through a handle. An async build enters again at each poll, so it can move between threads.

use std::cell::{Cell, RefCell};

use crate::base::sync::thread_local;

/// This many activities need no allocation.
const INLINE: usize = 8;

thread_local! {
    static STACK: Stack = const {
        Stack { depth: Cell::new(0), count: Cell::new(0), inline: [const { Cell::new(Activity::RunningHooks(0)) }; INLINE] }
    };
    /// The activities after the first `INLINE`.
    static OVERFLOW: RefCell<Vec<Activity>> = const { RefCell::new(Vec::new()) };
}

struct Stack {
    /// How deep the thread is. Not every step down has an activity.
    depth: Cell<u32>,
    count: Cell<usize>,
    inline: [Cell<Activity>; INLINE],
}

/// One thing that a thread is in the middle of. Meeting an activity inside itself is a cycle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Activity {
    /// Building the object of a slot, in the cache at this address.
    Slot { cache: usize, position: u32 },
    /// Building an object that is not cached.
    Transient(Subject),
    /// Building an object for the caller of `inject` to own.
    Injection(Subject),
    /// Asking a predicate, or awaiting a lookup for one.
    Predicate(Subject),
    /// Running the hooks of the `SharedClose`, or directly of the scope, at this address.
    RunningHooks(usize),
}

/// Identifies an activity that has no slot: a registration's id, and the addresses of the scope and the
/// context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Subject {
    pub(super) id: usize,
    pub(super) scope: usize,
    pub(super) context: usize,
}

/// One step down, which is left when this is dropped.
pub(crate) struct NestingGuard {
    has_activity: bool,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn depth() -> usize {
    STACK.try_with(|stack| stack.depth.get()).unwrap_or(0) as usize
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn enter(activity: Option<Activity>) -> NestingGuard {
    let _ = STACK.try_with(|stack| stack.depth.set(stack.depth.get() + 1));
    if let Some(activity) = activity {
        let position = STACK.try_with(|stack| stack.count.replace(stack.count.get() + 1)).unwrap_or(0);
        if position < INLINE {
            let _ = STACK.try_with(|stack| stack.inline[position].set(activity));
        } else {
            overflow(position - INLINE, activity);
        }
    }
    NestingGuard { has_activity: activity.is_some() }
}

/// While a thread's locals are being destroyed this does nothing, and the depth limit stops a cycle.
#[cold]
#[inline(never)]
fn overflow(position: usize, activity: Activity) {
    let _ = OVERFLOW.try_with(|stack| {
        let mut stack = stack.borrow_mut();
        stack.truncate(position);
        stack.push(activity);
    });
}

pub(super) fn is_inside(activity: &Activity) -> bool {
    let mut is_found = false;
    each_activity(|entered| is_found |= entered == *activity);
    is_found
}

/// Visits the activities that the thread has entered, outermost first.
pub(super) fn each_activity(mut visit: impl FnMut(Activity)) {
    let _ = STACK.try_with(|stack| {
        let count = stack.count.get();
        stack.inline.iter().take(count).map(Cell::get).for_each(&mut visit);
        if count > INLINE {
            let _ =
                OVERFLOW.try_with(|rest| rest.borrow().iter().take(count - INLINE).copied().for_each(visit));
        }
    });
}

impl Drop for NestingGuard {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        let _ = STACK.try_with(|stack| stack.depth.set(stack.depth.get() - 1));
        if self.has_activity {
            let _ = STACK.try_with(|stack| stack.count.set(stack.count.get() - 1));
        }
    }
}
