//! What the current thread is in the middle of: how deep it is, and which work it has entered.
//!
//! This is kept for each thread, not for each lookup, because a constructor can start a new lookup
//! through a handle. An async build enters again at each poll, so it can move between threads.

use std::cell::{Cell, RefCell};

use crate::base::sync::thread_local;

/// This many marks need no allocation.
const INLINE: usize = 8;

thread_local! {
    static MARKS: Marks = const {
        Marks { depth: Cell::new(0), count: Cell::new(0), inline: [const { Cell::new(Mark::Closing(0)) }; INLINE] }
    };
    /// The marks after the first `INLINE`.
    static OVERFLOW: RefCell<Vec<Mark>> = const { RefCell::new(Vec::new()) };
}

struct Marks {
    /// The number of levels, with or without a mark.
    depth: Cell<u32>,
    count: Cell<usize>,
    inline: [Cell<Mark>; INLINE],
}

/// Identifies one piece of work. Meeting the same mark inside itself is a cycle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    /// Building the object of a slot, in the cache at this address.
    Slot { cache: usize, position: u32 },
    /// Building an object that is not cached.
    Transient(Subject),
    /// Building an object for the caller of `inject` to own.
    Injection(Subject),
    /// Asking a predicate, or awaiting a lookup for one.
    Predicate(Subject),
    /// Running the hooks of the `Closing`, or directly of the scope, at this address.
    Closing(usize),
}

/// What uncached work is about: a registration's id, and the addresses of the scope and the context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Subject {
    pub(super) id: usize,
    pub(super) scope: usize,
    pub(super) context: usize,
}

/// One level of nesting, which is left when this is dropped.
pub(crate) struct Nested {
    is_marked: bool,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn depth() -> usize {
    MARKS.try_with(|marks| marks.depth.get()).unwrap_or(0) as usize
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn enter(mark: Option<Mark>) -> Nested {
    let _ = MARKS.try_with(|marks| marks.depth.set(marks.depth.get() + 1));
    if let Some(mark) = mark {
        let position = MARKS.try_with(|marks| marks.count.replace(marks.count.get() + 1)).unwrap_or(0);
        if position < INLINE {
            let _ = MARKS.try_with(|marks| marks.inline[position].set(mark));
        } else {
            overflow(position - INLINE, mark);
        }
    }
    Nested { is_marked: mark.is_some() }
}

/// While a thread's locals are being destroyed this does nothing, and the depth limit stops a cycle.
#[cold]
#[inline(never)]
fn overflow(position: usize, mark: Mark) {
    let _ = OVERFLOW.try_with(|marks| {
        let mut marks = marks.borrow_mut();
        marks.truncate(position);
        marks.push(mark);
    });
}

pub(super) fn is_inside(mark: &Mark) -> bool {
    let mut is_found = false;
    each_mark(|entered| is_found |= entered == *mark);
    is_found
}

/// Visits the work that the thread has entered, outermost first.
pub(super) fn each_mark(mut visit: impl FnMut(Mark)) {
    let _ = MARKS.try_with(|marks| {
        let count = marks.count.get();
        marks.inline.iter().take(count).map(Cell::get).for_each(&mut visit);
        if count > INLINE {
            let _ =
                OVERFLOW.try_with(|rest| rest.borrow().iter().take(count - INLINE).copied().for_each(visit));
        }
    });
}

impl Drop for Nested {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        let _ = MARKS.try_with(|marks| marks.depth.set(marks.depth.get() - 1));
        if self.is_marked {
            let _ = MARKS.try_with(|marks| marks.count.set(marks.count.get() - 1));
        }
    }
}
