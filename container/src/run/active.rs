//! What the current thread is in the middle of building.
//!
//! This is per thread, not per lookup, because a constructor can start a new lookup through a
//! weak handle. An async build enters anew at each poll, so its path follows it between threads.

use std::cell::{Cell, RefCell};

use super::cache::Key;
use crate::base::sync::thread_local;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static MARKS: RefCell<Vec<Mark>> = const { RefCell::new(Vec::new()) };
}

/// Identifies one piece of work. To meet the same one inside itself is a cycle.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Mark {
    /// The address of the cache that the work belongs to.
    pub(crate) cache: usize,
    pub(crate) key: Key,
}

/// One level of nesting, left when this is dropped.
pub(crate) struct Level {
    marked: bool,
}

#[inline]
pub(crate) fn depth() -> usize {
    DEPTH.try_with(Cell::get).unwrap_or(0)
}

#[inline]
pub(crate) fn enter(mark: Option<Mark>) -> Level {
    let _ = DEPTH.try_with(|depth| depth.set(depth.get() + 1));
    // While a thread's locals are being destroyed, the depth limit alone stops a cycle.
    let marked = mark.is_some_and(|mark| MARKS.try_with(|marks| marks.borrow_mut().push(mark)).is_ok());
    Level { marked }
}

pub(crate) fn is_active(mark: &Mark) -> bool {
    MARKS.try_with(|marks| marks.borrow().contains(mark)).unwrap_or(false)
}

pub(crate) fn marks() -> Vec<Mark> {
    MARKS.try_with(|marks| marks.borrow().clone()).unwrap_or_default()
}

impl Drop for Level {
    #[inline]
    fn drop(&mut self) {
        let _ = DEPTH.try_with(|depth| depth.set(depth.get() - 1));
        if self.marked {
            let _ = MARKS.try_with(|marks| marks.borrow_mut().pop());
        }
    }
}
