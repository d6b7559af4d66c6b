//! The objects that one container keeps.
//!
//! The lock is held to read or change a slot, never while user code runs: wakers are woken and
//! objects dropped after it is released.

use std::mem::ManuallyDrop;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Weak};
use std::task::Waker;

use super::close::{Closer, Closing};
use super::slots::{Builder, Key, Slot, Slots};
use super::trace::Read;
use super::waiters::{Ticket, Waiters};
use crate::base::sync::{AtomicBool, Mutex, MutexGuard, lock, unshared};
use crate::base::{IdMap, Object, SharedContext};

pub(crate) struct Cache {
    /// Set under the lock, so that nothing is stored after the closers have been taken.
    closed: AtomicBool,
    state: Mutex<State>,
}

pub(super) struct State {
    /// Dropped first, so that the slots hold the last handles and set the order in which objects go.
    pub(super) rare: Option<Box<Rare>>,
    slots: Slots,
}

/// What most children never need.
#[derive(Default)]
pub(super) struct Rare {
    waiters: Waiters,
    /// By position, the tasks that are awaiting the dependencies of a slot's object.
    reservations: IdMap<usize, Builder>,
    /// Kept alive so that no other context gets an address that is in a key.
    pub(super) contexts: Vec<SharedContext>,
    /// Oldest first. Generations that share a singleton share its closer.
    pub(super) closers: Vec<Arc<Closer>>,
    /// What cancelled calls have left for the next `close_async`.
    pub(super) interrupted: Vec<Closing>,
    /// The singletons, each after those it was built from.
    pub(super) singletons: Vec<Singleton>,
    /// The cells of the `Lazy` handles that this container has resolved.
    lazies: Vec<Weak<Cache>>,
}

#[derive(Clone)]
pub(super) struct Singleton {
    pub(super) key: Key,
    pub(super) object: Object,
    pub(super) reads: Arc<[Read]>,
}

pub(super) enum Attempt {
    Ready {
        object: Object,
        varies: bool,
    },
    /// The caller now builds the object of the slot at this position.
    Claimed {
        position: usize,
        varies: bool,
    },
    Busy {
        position: usize,
        builder: Builder,
    },
    Closed,
}

/// An `Attempt` that has met nothing out of the ordinary.
pub(super) enum Opening {
    Ready(Object),
    Claimed(usize),
    /// It takes an `attempt` to tell.
    Involved,
}

impl Cache {
    pub(crate) const fn new() -> Self {
        Self { closed: AtomicBool::new(false), state: Mutex::new(State::new()) }
    }

    #[inline]
    pub(crate) fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    /// Takes the lock as proof that it is held.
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

    /// Finds the object for `key`, or claims the right to build it.
    ///
    /// Unless it is known to vary, an object is taken to serve every context until building it
    /// shows otherwise. A caller that is `patient` leaves a reserved slot alone.
    #[inline]
    pub(super) fn attempt(&self, key: Key, mut varies: bool, patient: bool) -> Attempt {
        let mut state = self.lock();
        if self.is_closed() {
            return Attempt::Closed;
        }
        loop {
            let position = state.slots.position(if varies { key } else { key.shared() });
            if patient && let Some(builder) = state.reservation(position) {
                return Attempt::Busy { position, builder };
            }
            match &mut state.slots[position].1 {
                Slot::Varies => varies = true,
                Slot::Ready(object) => return Attempt::Ready { object: object.clone(), varies },
                Slot::Building(builder) => return Attempt::Busy { position, builder: *builder },
                vacant @ Slot::Vacant => {
                    *vacant = Slot::Building(Builder { context: key.context, suspended: false });
                    return Attempt::Claimed { position, varies };
                }
            }
        }
    }

    /// As `attempt`, for an object that is either ready or free to claim.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(&self, key: Key, varies: bool, on_claim: impl FnOnce()) -> Opening {
        let mut state = self.lock();
        if self.is_closed() {
            return Opening::Involved;
        }
        let (position, slot) = state.slots.entry(if varies { key } else { key.shared() });
        match slot {
            Slot::Vacant => *slot = Slot::Building(Builder { context: key.context, suspended: false }),
            Slot::Ready(object) => return Opening::Ready(object.clone()),
            _ => return Opening::Involved,
        }
        drop(state);
        on_claim();
        Opening::Claimed(position)
    }

    /// As `release`, for an object that stays in the slot that was claimed. It is given back if the
    /// container has closed, or someone waits or has moved the claim.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn fill(&self, position: usize, object: Object) -> Result<(), Object> {
        // Nothing here panics. Without a drop to be ready for, the object stays in registers.
        let object = ManuallyDrop::new(object);
        let state = &mut *self.lock();
        if self.is_closed() || state.rare.as_ref().is_some_and(|rare| !rare.waiters.is_empty()) {
            return Err(ManuallyDrop::into_inner(object));
        }
        let (_, slot @ Slot::Building(_)) = &mut state.slots[position] else {
            return Err(ManuallyDrop::into_inner(object));
        };
        *slot = Slot::Ready(ManuallyDrop::into_inner(object));
        Ok(())
    }

    /// Has `waker` woken when the slot changes. `false` if it has changed already.
    pub(super) fn watch(
        &self,
        position: usize,
        builder: Builder,
        ticket: &mut Option<Ticket>,
        waker: &Waker,
    ) -> bool {
        let waker = waker.clone();
        let mut state = self.lock();
        if !state.is_built_by(position, builder) && state.reservation(position) != Some(builder) {
            return false;
        }
        let replaced = state.rare().waiters.join(position, ticket, waker);
        drop(state);
        drop(replaced);
        true
    }

    /// Lets go of a caller's waker, which may be all that is left of a cancelled task.
    pub(super) fn unwatch(&self, ticket: Ticket) {
        let waker = self.lock().rare().waiters.leave(ticket);
        drop(waker);
    }

    /// Gives each context its own slot, and moves the build under way to its context's.
    pub(super) fn split(&self, position: usize, builder: Builder) {
        let mut state = self.lock();
        if state.is_built_by(position, builder) {
            let key = Key { context: builder.context, ..state.slots[position].0 };
            let own = state.slots.position(key);
            state.slots[own].1 = Slot::Building(builder);
        } else if state.reservation(position) != Some(builder) {
            return;
        }
        state.slots[position].1 = Slot::Varies;
        Self::wake(state, position);
    }

    /// Turns a claim into a reservation, and gives the position of that if it is not someone else's.
    #[cfg(feature = "async")]
    pub(super) fn reserve(&self, position: usize, key: Key) -> Option<usize> {
        let mut state = self.lock();
        let position = state.claimed(position, key);
        state.slots[position].1 = Slot::Vacant;
        let reservations = &mut state.rare().reservations;
        let is_free = !reservations.contains_key(&position);
        reservations.entry(position).or_insert(Builder { context: key.context, suspended: true });
        Self::wake(state, position);
        is_free.then_some(position)
    }

    #[cfg(feature = "async")]
    pub(super) fn unreserve(&self, position: usize) {
        let mut state = self.lock();
        state.rare().reservations.remove(&position);
        Self::wake(state, position);
    }

    /// Notes that the task which claimed `position` has had to await.
    #[cfg(feature = "async")]
    pub(super) fn suspend(&self, position: usize, key: Key) {
        let mut state = self.lock();
        let position = state.claimed(position, key);
        state.slots[position].1 = Slot::Building(Builder { context: key.context, suspended: true });
        Self::wake(state, position);
    }

    /// Ends a claim. `built` is stored if the container is open, with what `keep` adds under the
    /// same lock, and the result says whether it was.
    #[inline]
    pub(super) fn release(
        &self,
        position: usize,
        key: Key,
        built: Option<(&Object, bool)>,
        keep: impl FnOnce(&mut State),
    ) -> bool {
        let mut state = self.lock();
        let claimed = state.claimed(position, key);
        let built = built.filter(|_| !self.is_closed());
        state.slots[claimed].1 = Slot::Vacant;
        if let Some((object, varies)) = built {
            let mut home = claimed;
            if varies && state.slots[claimed].0 != key {
                state.slots[claimed].1 = Slot::Varies;
                home = state.slots.position(key);
            }
            state.slots[home].1 = Slot::Ready(object.clone());
            keep(&mut state);
        }
        Self::wake(state, claimed);
        built.is_some()
    }

    #[inline]
    fn wake(mut state: MutexGuard<'_, State>, position: usize) {
        if let Some(rare) = state.rare.as_mut().filter(|rare| !rare.waiters.is_empty()) {
            let woken = rare.waiters.take(position);
            drop(state);
            woken.into_iter().for_each(Waker::wake);
        }
    }

    /// Has `cell` emptied when this container goes, which breaks any cycle through it.
    pub(crate) fn adopt_lazy(&self, cell: &Arc<Cache>) {
        let mut state = self.lock();
        let lazies = &mut state.rare().lazies;
        if lazies.len() == lazies.capacity() {
            lazies.retain(|lazy| lazy.strong_count() > 0);
            // Room for as many again, so that the sweeps cost a constant for each entry.
            lazies.reserve(lazies.len());
        }
        lazies.push(Arc::downgrade(cell));
    }
}

impl State {
    const fn new() -> Self {
        Self { rare: None, slots: Slots::new() }
    }

    pub(super) fn rare(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }

    /// Stores a singleton that another generation built.
    pub(super) fn adopt(&mut self, singleton: Singleton) {
        let position = self.slots.position(singleton.key);
        self.slots[position].1 = Slot::Ready(singleton.object.clone());
        self.rare().singletons.push(singleton);
    }

    fn is_built_by(&self, position: usize, builder: Builder) -> bool {
        matches!(self.slots[position].1, Slot::Building(current) if current == builder)
    }

    /// The task that has reserved the slot at `position`, if no one has claimed or filled it since.
    #[inline]
    fn reservation(&self, position: usize) -> Option<Builder> {
        let rare = self.rare.as_ref().filter(|_| matches!(self.slots[position].1, Slot::Vacant))?;
        rare.reservations.get(&position).copied()
    }

    /// Where a claim on `position` stands now, since `split` may have moved it.
    #[inline]
    fn claimed(&mut self, position: usize, key: Key) -> usize {
        if matches!(self.slots[position].1, Slot::Varies) { self.slots.position(key) } else { position }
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
