//! What the current thread is in the middle of building.
//!
//! This is per thread, not per lookup, because a constructor can start a new lookup through a
//! weak handle. An async build enters anew at each poll, so its path follows it between threads.

use std::cell::{Cell, RefCell};

use super::slots::Key;
use crate::base::sync::thread_local;

/// This many marks need no allocation, and no check that the thread's locals still exist.
const NEAR: usize = 8;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static MARKS: Marks = const { Marks { count: Cell::new(0), near: [const { Cell::new(Mark::UNUSED) }; NEAR] } };
    /// The marks after the first `NEAR`.
    static FAR: RefCell<Vec<Mark>> = const { RefCell::new(Vec::new()) };
}

struct Marks {
    count: Cell<usize>,
    near: [Cell<Mark>; NEAR],
}

/// Identifies one piece of work. To meet the same one inside itself is a cycle.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Mark {
    /// The address of the cache that the work belongs to.
    pub(crate) cache: usize,
    pub(crate) key: Key,
}

impl Mark {
    const UNUSED: Self = Self { cache: 0, key: Key::BLANK };
}

/// One level of nesting, left when this is dropped.
pub(crate) struct Level {
    marked: bool,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn depth() -> usize {
    DEPTH.try_with(Cell::get).unwrap_or(0) as usize
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn enter(mark: Option<Mark>) -> Level {
    let _ = DEPTH.try_with(|depth| depth.set(depth.get() + 1));
    if let Some(mark) = mark {
        push(mark);
    }
    Level { marked: mark.is_some() }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn push(mark: Mark) {
    let position = MARKS.try_with(|marks| marks.count.replace(marks.count.get() + 1)).unwrap_or(0);
    if position < NEAR {
        let _ = MARKS.try_with(|marks| marks.near[position].set(mark));
    } else {
        set_far(position - NEAR, mark.cache, mark.key.recipe, mark.key.wraps, mark.key.context);
    }
}

/// While a thread's locals are being destroyed this does nothing, and the depth limit stops a cycle.
///
/// It takes the mark in pieces, so that its caller need not lay one out in memory.
#[cold]
#[inline(never)]
fn set_far(position: usize, cache: usize, recipe: usize, wraps: usize, context: usize) {
    let _ = FAR.try_with(|far| {
        let mut far = far.borrow_mut();
        far.truncate(position);
        far.push(Mark { cache, key: Key { recipe, wraps, context } });
    });
}

pub(crate) fn is_active(mark: &Mark) -> bool {
    let mut is_found = false;
    each_mark(|active| is_found |= active == *mark);
    is_found
}

pub(crate) fn marks() -> Vec<Mark> {
    let mut marks = Vec::new();
    each_mark(|mark| marks.push(mark));
    marks
}

fn each_mark(mut visit: impl FnMut(Mark)) {
    let _ = MARKS.try_with(|marks| {
        let count = marks.count.get();
        marks.near.iter().take(count).map(Cell::get).for_each(&mut visit);
        if count > NEAR {
            let _ = FAR.try_with(|far| far.borrow().iter().take(count - NEAR).copied().for_each(visit));
        }
    });
}

impl Level {
    /// Stands for one that `enter` gave for a mark, and that was forgotten.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn marked() -> Self {
        Self { marked: true }
    }
}

impl Drop for Level {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        let _ = DEPTH.try_with(|depth| depth.set(depth.get() - 1));
        if self.marked {
            let _ = MARKS.try_with(|marks| marks.count.set(marks.count.get() - 1));
        }
    }
}
