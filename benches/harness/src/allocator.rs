//! The system allocator, with counters that are off while anything is timed.

#![expect(unsafe_code, reason = "`GlobalAlloc` is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize};

/// What one operation asks of the allocator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allocations {
    /// Calls that allocate or reallocate.
    pub count: f64,
    /// Bytes requested by those calls.
    pub bytes: f64,
    /// The most bytes held at one time.
    pub peak_bytes: f64,
}

impl Allocations {
    /// Counts what the whole process allocates during `work`, which is `repeats` operations.
    pub(crate) fn during(repeats: u64, work: impl FnOnce()) -> Self {
        CALLS.store(0, Relaxed);
        BYTES.store(0, Relaxed);
        HELD.store(0, Relaxed);
        PEAK.store(0, Relaxed);
        COUNTING.store(true, Relaxed);
        work();
        COUNTING.store(false, Relaxed);
        Self {
            count: CALLS.load(Relaxed) as f64 / repeats as f64,
            bytes: BYTES.load(Relaxed) as f64 / repeats as f64,
            peak_bytes: PEAK.load(Relaxed) as f64,
        }
    }
}

static COUNTING: AtomicBool = AtomicBool::new(false);
static CALLS: AtomicUsize = AtomicUsize::new(0);
static BYTES: AtomicUsize = AtomicUsize::new(0);
static HELD: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

/// A timed operation pays only for the load and the branch.
#[inline(always)]
fn note(taken: usize, freed: usize) {
    if COUNTING.load(Relaxed) {
        record(taken, freed);
    }
}

#[cold]
#[inline(never)]
fn record(taken: usize, freed: usize) {
    CALLS.fetch_add(usize::from(taken > 0), Relaxed);
    BYTES.fetch_add(taken, Relaxed);
    let change = taken.cast_signed() - freed.cast_signed();
    PEAK.fetch_max(HELD.fetch_add(change, Relaxed) + change, Relaxed);
}

struct CountingAllocator;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

// SAFETY: each method hands its arguments, and so its caller's guarantees, to `System`.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size(), 0);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        note(layout.size(), 0);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        note(new_size, layout.size());
        unsafe { System.realloc(block, layout, new_size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        note(0, layout.size());
        unsafe { System.dealloc(block, layout) }
    }
}
