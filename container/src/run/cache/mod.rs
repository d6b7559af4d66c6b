//! The objects that one container caches, each built exactly once.
//!
//! # The claim protocol
//!
//! Each cached object has a slot. A caller that finds the slot vacant claims it and builds the
//! object, and other callers wait. Every change of stage happens under the cache's lock, and wakes
//! the slot's waiters after the lock is released.
//!
//! | Stage | Meaning | A sync caller | A task | Next stage |
//! |---|---|---|---|---|
//! | `Vacant` | No one is building. | Claims. | Claims. | `Claimed` |
//! | `Claimed` | A running thread is building. | Blocks. | Waits. | Any other |
//! | `Reserved` | A task is awaiting the object's dependencies. | Claims. | Waits. | `Claimed`, `Vacant` |
//! | `Suspended` | A task is waiting inside the object's async constructor. | Gets `NeedsAsync`. | Waits. | `Ready`, `Vacant` |
//! | `Ready` | The slot has the object. | Takes it. | Takes it. | None |
//!
//! A failure, a panic or a cancellation drops the claim, which makes the slot vacant again, or reserved if
//! it was. A sync caller never blocks on a task that is not running, because that task may need the
//! caller's thread. Before a caller waits, `cycles` checks that the wait can end.
//!
//! # Contexts
//!
//! A scoped object's first slot serves every context. As soon as its build reads the context, the
//! slot comes to serve the builder's context only, and so do the slots of the objects that are being
//! built around it. Callers under other contexts then get slots of their own.

mod claim;
mod cycles;
mod later_lookup;
mod slots;
mod trace;

use std::mem::ManuallyDrop;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Weak};
use std::task::Waker;

pub(super) use claim::Claim;
pub(crate) use claim::{IfReserved, SlotAccess, SlotRequest};
pub(crate) use later_lookup::{CurrentScope, LaterLookup};
pub(super) use slots::{Key, NO_DEPENDENT, Slots};
pub(super) use trace::{FinishedTrace, NodeId, Read, Trace};

use super::hooks::{InlineClose, PendingHooks, SharedClose};
use super::wakers::WakerQueues;
use crate::base::sync::{AtomicBool, Mutex, MutexGuard, lock, unshared};
use crate::base::{IdMap, SharedContext, push_pruning};

pub(crate) struct Cache {
    /// Set under the lock, so that nothing is stored after the pending hooks have been taken.
    closed: AtomicBool,
    state: Mutex<State>,
}

pub(super) struct State {
    /// Dropped first, so that the slots hold the last references and set the order in which objects go.
    pub(super) rare: Option<Box<Rare>>,
    pub(super) slots: Slots,
    /// Every close takes them, and a scope that has any closes when it is dropped.
    pub(super) pending_hooks: ManuallyDrop<PendingHooks>,
    pub(super) inline_close: InlineClose,
}

/// The state that most children never need.
#[derive(Default)]
pub(super) struct Rare {
    /// One queue for each slot, by position.
    waiters: WakerQueues,
    /// The contexts of per-context slots, held so that no other context gets their addresses.
    contexts: Vec<SharedContext>,
    /// The container's own close unless that is `inline_close`, then those of objects that were finished
    /// after it.
    pub(super) shared_closes: smallvec::SmallVec<[Arc<SharedClose>; 1]>,
    /// A close must first wait for descendants or earlier generations that are closing in the background.
    pub(super) awaits_background: bool,
    /// Each comes after the singletons that it was built from.
    pub(super) singleton_traces: Vec<FinishedTrace>,
    /// What cached objects can look up after they are built, with the position of each object.
    pub(super) later_lookups: Vec<(u32, LaterLookup)>,
    /// The position of a scoped object, with a singleton of this container that it uses without declaring so.
    pub(super) undeclared_uses: IdMap<(u32, Key), ()>,
    /// The position of the first slot that a panic vacated, by which a host names the constructor.
    #[cfg(feature = "host")]
    pub(super) first_unwound: Option<u32>,
    /// The cells of the `Lazy` handles that this container has resolved.
    lazies: Vec<Weak<Cache>>,
}

impl Cache {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new() -> Self {
        Self { closed: AtomicBool::new(false), state: Mutex::new(State::new()) }
    }

    #[inline]
    pub(crate) fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    /// Takes the state as proof that the lock is held.
    pub(super) fn set_closed(&self, _locked: &mut State) {
        self.closed.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    #[inline]
    pub(super) fn state_mut(&mut self) -> &mut State {
        unshared(&mut self.state)
    }

    /// Notes that the object being built in the slot at `position` depends on the context.
    pub(super) fn make_per_context(&self, position: u32) {
        make_per_context(self.lock(), position);
    }

    /// Notes what the object at `position` can look up later.
    pub(crate) fn note_later_lookup(&self, position: u32, later_lookup: LaterLookup) {
        self.lock().rare().later_lookups.push((position, later_lookup));
    }

    /// Has `cell` emptied when this container goes, which breaks any cycle through it.
    pub(crate) fn adopt_lazy(&self, cell: &Arc<Cache>) {
        push_pruning(&mut self.lock().rare().lazies, Arc::downgrade(cell), |lazy| lazy.strong_count() > 0);
    }
}

#[inline(never)]
fn make_per_context(mut state: MutexGuard<'_, State>, position: u32) {
    if state.slots.make_per_context(position) {
        wake(state, None);
    }
}

/// Releases the lock, and wakes the callers that wait for the slot at `position`, or for any slot.
#[cfg_attr(not(debug_assertions), inline(always))]
fn wake(state: MutexGuard<'_, State>, position: Option<u32>) {
    if state.rare.as_ref().is_some_and(|rare| !rare.waiters.is_empty()) {
        wake_waiters(state, position);
    }
}

#[cold]
fn wake_waiters(mut state: MutexGuard<'_, State>, position: Option<u32>) {
    let woken = state.rare().waiters.take(position);
    drop(state);
    woken.into_iter().for_each(Waker::wake);
}

impl State {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new() -> Self {
        let pending_hooks = ManuallyDrop::new(PendingHooks::new());
        Self { rare: None, slots: Slots::new(), pending_hooks, inline_close: InlineClose::Inactive }
    }

    #[inline(never)]
    fn hold_context(&mut self, context: &SharedContext) {
        self.rare().contexts.push(context.clone());
    }

    pub(super) fn rare(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }
}

impl Drop for Rare {
    fn drop(&mut self) {
        for cell in self.lazies.iter().filter_map(Weak::upgrade) {
            let emptied = std::mem::replace(&mut *cell.lock(), State::new());
            drop(emptied);
        }
    }
}
