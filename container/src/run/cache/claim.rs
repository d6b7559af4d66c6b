//! Takes a slot through the stages of the claim protocol, which the parent module describes.

use std::mem::ManuallyDrop;
use std::task::{Context, Poll};

use super::cycles::{self, Waiting};
use super::slots::{Key, Slot, Stage};
use super::{Cache, State, wake};
use crate::base::{Label, Object, Result, SharedContext};
use crate::messages;
use crate::run::nesting::{self, Mark, Nested};
use crate::run::waiters::{Ticket, block_on};

/// A request for one cached object.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) cache: &'a Cache,
    pub(crate) key: Key,
    /// The address of the caller's context, or zero for none.
    pub(crate) context: usize,
    /// The object is known to depend on the context.
    pub(crate) varies: bool,
    /// The position of the scoped object that is being built and asks for this one.
    pub(crate) user: Option<u32>,
    pub(crate) label: &'a Label,
}

pub(crate) enum Turn<'a> {
    Ready(Object),
    Build(Claim<'a>),
}

/// The right to build an object. If it is dropped, the next caller gets that right.
pub(crate) struct Claim<'a> {
    cache: &'a Cache,
    pub(crate) position: u32,
    /// The slot served one context only when it was claimed.
    pub(crate) is_narrow: bool,
}

/// What a task keeps of its claim while it awaits the object's dependencies.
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
    is_narrow: bool,
}

enum Attempt<'a> {
    Turn(Turn<'a>),
    Busy(Busy),
    Closed,
}

/// Says whether the object's declarations show that it reads the context. It is asked only when a
/// caller under another context is building the object.
type ReadsContext<'a> = &'a (dyn Fn() -> bool + Sync);

impl<'a> Request<'a> {
    /// For the one object of a cache that has no other.
    pub(crate) fn only(cache: &'a Cache, label: &'a Label) -> Self {
        Self { cache, key: Key { recipe: 0, wraps: 0 }, context: 0, varies: false, user: None, label }
    }

    /// Blocks while another thread builds the object.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn turn(&self, reads_context: ReadsContext<'_>) -> Result<Turn<'a>> {
        loop {
            match self.attempt(false) {
                Attempt::Turn(turn) => return Ok(turn),
                Attempt::Busy(busy) => self.block(busy, reads_context)?,
                Attempt::Closed => return Err(messages::closed()),
            }
        }
    }

    /// Waits while someone else builds the object. Only the task that has reserved the slot may pass
    /// `false` for `honours_reservation`.
    #[cfg(feature = "async")]
    pub(crate) async fn turn_async(
        &self,
        honours_reservation: bool,
        reads_context: ReadsContext<'_>,
    ) -> Result<Turn<'a>> {
        loop {
            let mut watch = match self.attempt(honours_reservation) {
                Attempt::Turn(turn) => return Ok(turn),
                Attempt::Busy(busy) => self.watch(busy, reads_context)?,
                Attempt::Closed => return Err(messages::closed()),
            };
            std::future::poll_fn(|task| watch.as_mut().map_or(Poll::Ready(()), |watch| watch.poll(task)))
                .await;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn attempt(&self, honours_reservation: bool) -> Attempt<'a> {
        let mut state = self.cache.lock();
        if self.cache.is_closed() {
            return Attempt::Closed;
        }
        let position = state.slots.position(self.key, self.context, self.varies);
        let slot = &mut state.slots[position as usize];
        let is_narrow = slot.is_narrow;
        let turn = match (&slot.object, slot.stage) {
            (Some(object), _) => Turn::Ready(object.clone()),
            (None, stage) if stage == Stage::Vacant || stage == Stage::Reserved && !honours_reservation => {
                (slot.stage, slot.context, slot.user) = (Stage::Claimed, self.context, self.user);
                Turn::Build(Claim { cache: self.cache, position, is_narrow })
            }
            (None, stage) => {
                return Attempt::Busy(Busy { position, stage, context: slot.context, is_narrow });
            }
        };
        if let Some(user) = self.user {
            state.slots.note_use(user, position);
            if is_narrow && state.slots.narrow(user) {
                wake(state, None);
            }
        }
        Attempt::Turn(turn)
    }

    #[cold]
    fn block(&self, busy: Busy, reads_context: ReadsContext<'_>) -> Result<()> {
        match self.watch(busy, reads_context)? {
            Some(_) if busy.stage == Stage::Suspended => return Err(messages::being_built_async(self.label)),
            Some(mut watch) => block_on(|task| watch.poll(task)),
            None => {}
        }
        Ok(())
    }

    /// Begins to wait for `busy`. `None` if the caller is to get a slot of its own instead.
    #[cold]
    fn watch(&self, busy: Busy, reads_context: ReadsContext<'_>) -> Result<Option<Box<Watch<'a>>>> {
        let is_for_other_context = busy.context != self.context;
        if !(is_for_other_context && reads_context()) {
            match cycles::announce(mark(self.cache, busy.position), *self.label) {
                Ok(waiting) => {
                    return Ok(Some(Box::new(Watch {
                        cache: self.cache,
                        busy,
                        ticket: None,
                        _waiting: waiting,
                    })));
                }
                // An object that needs its like under another context depends on the context.
                Err(_) if is_for_other_context => {}
                Err(cycle) => return Err(messages::cycle_at_run_time(&cycle)),
            }
        }
        self.cache.narrow(busy.position);
        Ok(None)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn mark(cache: &Cache, position: u32) -> Mark {
    Mark::Slot { cache: std::ptr::from_ref(cache).addr(), position }
}

impl<'a> Claim<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn mark(&self) -> Mark {
        mark(self.cache, self.position)
    }

    /// Shows the claim as this thread's work, until the result is dropped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn enter(&self) -> Nested {
        nesting::enter(Some(self.mark()))
    }

    /// Turns away the sync callers that wait for the object, now and from now on.
    #[cfg(feature = "async")]
    pub(crate) fn suspend(&self) {
        change(self.cache, self.position, |slot| slot.stage = Stage::Suspended);
    }

    /// Gives the claim up for a reservation.
    #[cfg(feature = "async")]
    pub(crate) fn reserve(self) -> Reservation<'a> {
        let claim = ManuallyDrop::new(self);
        change(claim.cache, claim.position, |slot| (slot.stage, slot.is_reserved) = (Stage::Reserved, true));
        Reservation { cache: claim.cache, position: claim.position }
    }

    /// Stores an object that has no hook and serves every context.
    pub(crate) fn store_plain(self, object: &Object) {
        self.store(object, None, |_| {});
    }

    /// Stores `object` and calls `keep` under the same lock, unless the container has been closed.
    /// `context` is the builder's, if that does not live as long as the container anyway.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::run) fn store(
        self,
        object: &Object,
        context: Option<&SharedContext>,
        keep: impl FnOnce(&mut State),
    ) -> bool {
        let Self { cache, position, .. } = *ManuallyDrop::new(self);
        let mut state = cache.lock();
        let is_open = !cache.is_closed();
        let slot = &mut state.slots[position as usize];
        if is_open {
            slot.stage = Stage::Ready;
            // The slot was empty, so there is nothing to drop.
            std::mem::forget(slot.object.replace(object.clone()));
            if let Some(context) = context.filter(|_| slot.is_narrow) {
                state.rare().contexts.push(context.clone());
            }
            keep(&mut state);
        } else {
            slot.vacate();
        }
        wake(state, Some(position));
        is_open
    }
}

#[cold]
fn change(cache: &Cache, position: u32, change: fn(&mut Slot)) {
    let mut state = cache.lock();
    change(&mut state.slots[position as usize]);
    #[cfg(feature = "host")]
    if std::thread::panicking() {
        state.rare().first_unwound.get_or_insert(position);
    }
    wake(state, Some(position));
}

impl Drop for Claim<'_> {
    #[inline]
    fn drop(&mut self) {
        change(self.cache, self.position, Slot::vacate);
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
struct Watch<'a> {
    cache: &'a Cache,
    busy: Busy,
    ticket: Option<Ticket>,
    _waiting: Waiting,
}

impl Watch<'_> {
    fn poll(&mut self, task: &mut Context<'_>) -> Poll<()> {
        let (waker, position) = (task.waker().clone(), self.busy.position);
        let mut state = self.cache.lock();
        let slot = &state.slots[position as usize];
        if self.busy
            != (Busy { position, stage: slot.stage, context: slot.context, is_narrow: slot.is_narrow })
        {
            return Poll::Ready(());
        }
        let replaced = state.rare().waiters.join(position, &mut self.ticket, waker);
        drop((state, replaced));
        Poll::Pending
    }
}

impl Drop for Watch<'_> {
    /// Lets go of the caller's waker, which may be all that is left of a cancelled task.
    fn drop(&mut self) {
        let waker = self.ticket.and_then(|ticket| self.cache.lock().rare().waiters.leave(ticket));
        drop(waker);
    }
}
