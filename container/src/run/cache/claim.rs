//! Takes a slot through the stages of the claim protocol, which the parent module describes.

use std::mem::ManuallyDrop;
use std::task::{Context, Poll};

use super::cycles::{self, WaitGuard};
use super::slots::{Key, Missing, NO_DEPENDENT, Slot, Stage};
use super::{Cache, State, make_per_context, wake};
use crate::base::sync::MutexGuard;
use crate::base::{Label, Object, Result, SharedContext};
use crate::messages;
use crate::run::nesting::{self, Activity, NestingGuard};
use crate::run::wakers::{Ticket, block_on};

/// A request for one cached object.
#[derive(Clone, Copy)]
pub(crate) struct SlotRequest<'a> {
    pub(crate) cache: &'a Cache,
    pub(crate) key: Key,
    /// The address of the caller's context, or zero for none.
    pub(crate) context: usize,
    /// The object is known to depend on the context.
    pub(crate) is_per_context: bool,
    /// The position of the scoped object that is being built and asks for this one, or `NO_DEPENDENT`.
    pub(crate) dependent: u32,
    /// Some object may have a hook, so the order of closing has to know what `dependent` is built from.
    pub(crate) notes_use: bool,
}

pub(crate) enum SlotAccess<'a> {
    Ready(Object),
    Claimed(Claim<'a>),
}

/// The right to build an object. If it is dropped, the next caller gets that right.
pub(crate) struct Claim<'a> {
    cache: &'a Cache,
    position: usize,
}

/// What a task has left of its claim while it awaits the object's dependencies.
#[cfg(feature = "async")]
pub(crate) struct Reservation<'a> {
    cache: &'a Cache,
    position: u32,
}

/// A slot as a caller found it, in someone else's hands.
#[derive(Clone, Copy, PartialEq)]
struct Busy {
    position: u32,
    stage: Stage,
    context: usize,
    is_per_context: bool,
}

/// What a caller does about a slot that a task has reserved.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum IfReserved {
    /// For a sync caller, and for the task that has the reservation.
    Claim,
    #[cfg_attr(not(feature = "async"), expect(dead_code, reason = "only a task waits"))]
    Wait,
}

/// Says whether the declarations of an object show that it reads the context. It is called only if
/// the object's slot is busy.
type ReadsContext<'a> = &'a (dyn Fn() -> bool + Sync);

impl<'a> SlotRequest<'a> {
    /// A request for the object of a cache that only ever holds one.
    pub(crate) fn only(cache: &'a Cache) -> Self {
        Self {
            cache,
            key: Key { recipe: 0, wraps: 0 },
            context: 0,
            is_per_context: false,
            dependent: NO_DEPENDENT,
            notes_use: false,
        }
    }

    /// Blocks while another thread builds the object.
    pub(crate) fn get_or_claim(
        &self,
        label: &Label,
        reads_context: ReadsContext<'_>,
    ) -> Result<SlotAccess<'a>> {
        loop {
            if let Some(access) = self.try_get_or_claim(IfReserved::Claim) {
                return Ok(access);
            }
            match self.begin_wait(IfReserved::Claim, label, reads_context)? {
                Some(wait) if wait.busy.stage == Stage::Suspended => {
                    return Err(messages::being_built_async(label));
                }
                Some(mut wait) => block_on(|cx| wait.poll(cx)),
                None => {}
            }
        }
    }

    /// Waits while someone else builds the object.
    #[cfg(feature = "async")]
    pub(crate) async fn get_or_claim_async(
        self,
        if_reserved: IfReserved,
        label: &Label,
        reads_context: ReadsContext<'_>,
    ) -> Result<SlotAccess<'a>> {
        loop {
            if let Some(access) = self.try_get_or_claim(if_reserved) {
                return Ok(access);
            }
            if let Some(mut wait) = self.begin_wait(if_reserved, label, reads_context)? {
                std::future::poll_fn(|cx| wait.poll(cx)).await;
            }
        }
    }

    /// The object or the claim to it. `None` if the caller has to wait, or the container is closed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_get_or_claim(&self, if_reserved: IfReserved) -> Option<SlotAccess<'a>> {
        let Self { cache, key, context, is_per_context, dependent, .. } = *self;
        let mut state = cache.lock();
        if cache.is_closed() {
            return None;
        }
        let (position, is_per_context) = match state.slots.find(key, context) {
            Err(Missing { has_other_contexts }) => {
                let is_per_context = is_per_context || has_other_contexts;
                (
                    state.slots.push(Slot::new(key, context, is_per_context, Stage::Claimed, dependent)),
                    is_per_context,
                )
            }
            Ok(position) => {
                let slot = &mut state.slots[position];
                let is_per_context = slot.is_per_context;
                if let Some(object) = Option::clone(&slot.object) {
                    self.note_use(state, position, is_per_context);
                    return Some(SlotAccess::Ready(object));
                }
                if !is_free(slot.stage, if_reserved) {
                    return None;
                }
                (slot.stage, slot.context, slot.dependent) = (Stage::Claimed, context, dependent);
                (position, is_per_context)
            }
        };
        self.note_use(state, position, is_per_context);
        Some(SlotAccess::Claimed(Claim { cache, position }))
    }

    /// Notes that the dependent is built from the object at `position`, and so is per context if that is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note_use(&self, mut state: MutexGuard<'_, State>, position: usize, is_per_context: bool) {
        if self.dependent != NO_DEPENDENT {
            if self.notes_use {
                state.slots.note_use(self.dependent as usize, position);
            }
            if is_per_context {
                make_per_context(state, self.dependent);
            }
        }
    }

    /// Begins to wait for the slot. `None` if there is no longer a reason to, or if the caller is to get
    /// a slot of its own instead.
    #[cold]
    fn begin_wait(
        &self,
        if_reserved: IfReserved,
        label: &Label,
        reads_context: ReadsContext<'_>,
    ) -> Result<Option<SlotWait<'a>>> {
        let mut state = self.cache.lock();
        if self.cache.is_closed() {
            return Err(messages::closed());
        }
        let busy =
            state.slots.find(self.key, self.context).ok().map(|position| Busy::at(&state, position as u32));
        drop(state);
        let Some(busy) = busy.filter(|busy| busy.stage != Stage::Ready && !is_free(busy.stage, if_reserved))
        else {
            return Ok(None);
        };
        let is_for_other_context = busy.context != self.context;
        if !(is_for_other_context && reads_context()) {
            match cycles::register_wait(activity(self.cache, busy.position), *label) {
                Ok(waiting) => {
                    return Ok(Some(SlotWait { cache: self.cache, busy, ticket: None, _waiting: waiting }));
                }
                // The object asks for its own kind under another context. That is no cycle: each gets a slot.
                Err(_) if is_for_other_context => {}
                Err(cycle) => return Err(messages::cycle_at_run_time(&cycle)),
            }
        }
        self.cache.make_per_context(busy.position);
        Ok(None)
    }
}

#[inline]
fn is_free(stage: Stage, if_reserved: IfReserved) -> bool {
    stage == Stage::Vacant || stage == Stage::Reserved && if_reserved == IfReserved::Claim
}

impl Busy {
    fn at(state: &State, position: u32) -> Self {
        let slot = &state.slots[position as usize];
        Self { position, stage: slot.stage, context: slot.context, is_per_context: slot.is_per_context }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn activity(cache: &Cache, position: u32) -> Activity {
    Activity::Slot { cache: std::ptr::from_ref(cache).addr(), position }
}

impl<'a> Claim<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn activity(&self) -> Activity {
        activity(self.cache, self.position())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn position(&self) -> u32 {
        self.position as u32
    }

    /// Shows the claim as this thread's activity, until the result is dropped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn enter(&self) -> NestingGuard {
        nesting::enter(Some(self.activity()))
    }

    /// Marks the slot as suspended. Sync callers get `NeedsAsync`, even those that are already blocked.
    #[cfg(feature = "async")]
    pub(crate) fn suspend(&self) {
        change(self.cache, self.position(), |slot| slot.stage = Stage::Suspended);
    }

    /// Gives the claim up for a reservation.
    #[cfg(feature = "async")]
    pub(crate) fn reserve(self) -> Reservation<'a> {
        let claim = ManuallyDrop::new(self);
        change(claim.cache, claim.position(), |slot| {
            (slot.stage, slot.is_reserved) = (Stage::Reserved, true)
        });
        Reservation { cache: claim.cache, position: claim.position() }
    }

    /// Leaves a new slot vacant, for a later claim. No one can be waiting for it yet.
    pub(crate) fn release_unused(self) {
        let claim = ManuallyDrop::new(self);
        claim.cache.lock().slots[claim.position].vacate();
    }

    /// Stores an object that has no hook and serves every context.
    pub(crate) fn store_plain(self, object: &Object) {
        self.store(object, || None, |_| {});
    }

    /// Stores `object` and calls `record` under the same lock, unless the container has been closed.
    /// `context` gives the builder's context, if the cache has to keep that alive.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::run) fn store<'c>(
        self,
        object: &Object,
        context: impl FnOnce() -> Option<&'c SharedContext>,
        record: impl FnOnce(&mut State),
    ) -> bool {
        let Self { cache, position } = *ManuallyDrop::new(self);
        // This keeps the clone in registers. Reading it back from the stack would stall.
        let (object, mut state) = (ManuallyDrop::new(object.clone()), cache.lock());
        let is_open = !cache.is_closed();
        let slot = &mut state.slots[position];
        if is_open {
            slot.stage = Stage::Ready;
            // The slot was empty, so there is nothing to drop.
            std::mem::forget(slot.object.replace(ManuallyDrop::into_inner(object)));
            if let Some(context) = slot.is_per_context.then(context).flatten() {
                state.hold_context(context);
            }
            record(&mut state);
        } else {
            slot.vacate();
            drop(ManuallyDrop::into_inner(object));
        }
        wake(state, Some(position as u32));
        is_open
    }
}

#[cold]
fn change(cache: &Cache, position: u32, change: fn(&mut Slot)) {
    let mut state = cache.lock();
    change(&mut state.slots[position as usize]);
    // The handles of a failed build are gone, and each new attempt notes its own.
    if state.slots[position as usize].stage == Stage::Vacant
        && let Some(rare) = &mut state.rare
    {
        rare.later_lookups.retain(|(holder, _)| *holder != position);
    }
    #[cfg(feature = "host")]
    if std::thread::panicking() {
        state.rare().first_unwound.get_or_insert(position);
    }
    wake(state, Some(position));
}

impl Drop for Claim<'_> {
    #[inline]
    fn drop(&mut self) {
        change(self.cache, self.position(), Slot::vacate);
    }
}

#[cfg(feature = "async")]
impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        change(self.cache, self.position, |slot| {
            slot.is_reserved = false;
            if slot.stage == Stage::Reserved {
                slot.vacate();
            }
        });
    }
}

/// A caller that waits for a busy slot to change.
struct SlotWait<'a> {
    cache: &'a Cache,
    busy: Busy,
    ticket: Option<Ticket>,
    _waiting: WaitGuard,
}

impl SlotWait<'_> {
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        let (waker, position) = (cx.waker().clone(), self.busy.position);
        let mut state = self.cache.lock();
        if self.busy != Busy::at(&state, position) {
            return Poll::Ready(());
        }
        let replaced = state.rare().waiters.join(position, &mut self.ticket, waker);
        drop((state, replaced));
        Poll::Pending
    }
}

impl Drop for SlotWait<'_> {
    /// Lets go of the caller's waker, which may be all that is left of a cancelled task.
    fn drop(&mut self) {
        let waker = self.ticket.and_then(|ticket| self.cache.lock().rare().waiters.leave(ticket));
        drop(waker);
    }
}
