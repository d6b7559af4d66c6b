//! Builds a cached object exactly once: one caller claims it, and the others wait.

use std::sync::Arc;
use std::task::{Wake, Waker};

use super::active::{self, Level, Mark};
use super::cache::{Attempt, Cache, State};
use super::slots::{Builder, Key};
use super::waiters::Ticket;
use super::waits::{self, Waiting};
use crate::base::sync::thread;
use crate::base::{Label, Object, Result};
use crate::messages;

/// A request for one cached object.
#[derive(Clone, Copy)]
pub(crate) struct Once<'a> {
    pub(super) cache: &'a Cache,
    pub(super) key: Key,
    /// The object is known to depend on the context.
    pub(super) varies: bool,
    pub(super) label: &'a Label,
}

pub(crate) enum Turn<'a> {
    Ready { object: Object, varies: bool },
    Build(Claim<'a>),
}

/// The right to build an object. If it is dropped, by a failure, a panic or a cancellation, the
/// next caller gets it.
pub(crate) struct Claim<'a> {
    cache: &'a Cache,
    key: Key,
    position: usize,
    pub(super) varies: bool,
}

/// What a task keeps of its claim while it awaits the object's dependencies.
///
/// Other tasks wait for it. A sync lookup cannot, so it builds the object itself: what the task
/// awaits need not be async at all, but just in the hands of another thread.
#[cfg(feature = "async")]
pub(super) struct Reservation<'a> {
    cache: &'a Cache,
    position: usize,
}

/// A caller that waits for a slot to leave the hands of `builder`.
struct Watch<'a> {
    cache: &'a Cache,
    position: usize,
    builder: Builder,
    ticket: Option<Ticket>,
}

/// A turn, or the slot that someone else is building.
type Taken<'a> = std::result::Result<Turn<'a>, (usize, Builder)>;

impl<'a> Once<'a> {
    /// The one object of a cache that has no other.
    pub(crate) fn only(cache: &'a Cache, label: &'a Label) -> Self {
        Self { cache, key: Key::BLANK, varies: false, label }
    }

    /// Blocks while another thread builds the object, but never on a suspended task.
    #[inline]
    pub(crate) fn turn(&self) -> Result<Turn<'a>> {
        loop {
            match self.try_turn(false)? {
                Ok(turn) => return Ok(turn),
                Err((position, builder)) => self.block(position, builder)?,
            }
        }
    }

    #[cfg(feature = "async")]
    pub(crate) fn turn_async(&self) -> impl Future<Output = Result<Turn<'a>>> {
        self.await_turn(true)
    }

    /// The turn of a task that has reserved the slot, and so must not wait for a reservation.
    #[cfg(feature = "async")]
    pub(super) fn reserved_turn(&self) -> crate::BoxFuture<'_, Result<Turn<'a>>> {
        Box::pin(self.await_turn(false))
    }

    #[cfg(feature = "async")]
    async fn await_turn(&self, patient: bool) -> Result<Turn<'a>> {
        use std::task::Poll;
        loop {
            let (position, builder) = match self.try_turn(patient)? {
                Ok(turn) => return Ok(turn),
                Err(busy) => busy,
            };
            let Some(_waiting) = self.announce(position, builder)? else { continue };
            let mut watch = Watch { cache: self.cache, position, builder, ticket: None };
            std::future::poll_fn(
                |task| if watch.goes_on(task.waker()) { Poll::Pending } else { Poll::Ready(()) },
            )
            .await;
        }
    }

    #[inline]
    fn try_turn(&self, patient: bool) -> Result<Taken<'a>> {
        Ok(match self.cache.attempt(self.key, self.varies, patient) {
            Attempt::Ready { object, varies } => Ok(Turn::Ready { object, varies }),
            Attempt::Claimed { position, varies } => {
                Ok(Turn::Build(Claim { cache: self.cache, key: self.key, position, varies }))
            }
            Attempt::Busy { position, builder } => Err((position, builder)),
            Attempt::Closed => return Err(messages::closed()),
        })
    }

    #[cold]
    fn block(&self, position: usize, builder: Builder) -> Result<()> {
        let Some(_waiting) = self.announce(position, builder)? else { return Ok(()) };
        if builder.suspended {
            return Err(messages::being_built_async(self.label));
        }
        let waker = Waker::from(Arc::new(Unparker(thread::current())));
        let mut watch = Watch { cache: self.cache, position, builder, ticket: None };
        while watch.goes_on(&waker) {
            thread::park();
        }
        Ok(())
    }

    /// Announces the wait for `builder`. `None` if there is no longer a reason to wait.
    fn announce(&self, position: usize, builder: Builder) -> Result<Option<Waiting>> {
        let wanted = mark(self.cache, Key { context: builder.context, ..self.key });
        match waits::announce(wanted, *self.label) {
            Ok(waiting) => Ok(Some(waiting)),
            // An object that needs its like under another context depends on the context.
            Err(_) if builder.context != self.key.context => {
                self.cache.split(position, builder);
                Ok(None)
            }
            Err(cycle) => Err(messages::cycle_at_run_time(&cycle)),
        }
    }
}

#[inline]
pub(super) fn mark(cache: &Cache, key: Key) -> Mark {
    Mark { cache: std::ptr::from_ref(cache).addr(), key }
}

impl<'a> Claim<'a> {
    /// The claim that `Cache::open` has granted.
    #[inline]
    pub(super) fn new(cache: &'a Cache, key: Key, position: usize, varies: bool) -> Self {
        Self { cache, key, position, varies }
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        mark(self.cache, self.key)
    }

    /// Shows the claim as this thread's work, until the result is dropped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn enter(&self) -> Level {
        active::enter(Some(self.mark()))
    }

    /// Turns away the sync lookups that wait for the object, now and from now on.
    #[cfg(feature = "async")]
    pub(super) fn suspend(&self) {
        self.cache.suspend(self.position, self.key);
    }

    /// Gives the claim up for a reservation.
    #[cfg(feature = "async")]
    pub(super) fn into_reservation(self) -> Option<Reservation<'a>> {
        let claim = std::mem::ManuallyDrop::new(self);
        let position = claim.cache.reserve(claim.position, claim.key)?;
        Some(Reservation { cache: claim.cache, position })
    }

    /// Stores an object that has no hook and serves every context.
    pub(crate) fn store(self, object: &Object) {
        self.publish(object, false, |_| {});
    }

    /// Stores `object`, unless the container has been closed meanwhile.
    #[inline]
    pub(super) fn publish(self, object: &Object, varies: bool, keep: impl FnOnce(&mut State)) -> bool {
        let claim = std::mem::ManuallyDrop::new(self);
        claim.cache.release(claim.position, claim.key, Some((object, varies)), keep)
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.cache.release(self.position, self.key, None, |_| {});
    }
}

#[cfg(feature = "async")]
impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.cache.unreserve(self.position);
    }
}

impl Watch<'_> {
    /// Whether the wait goes on. If so, `waker` is woken when that may have changed.
    fn goes_on(&mut self, waker: &Waker) -> bool {
        self.cache.watch(self.position, self.builder, &mut self.ticket, waker)
    }
}

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        if let Some(ticket) = self.ticket {
            self.cache.unwatch(ticket);
        }
    }
}

struct Unparker(thread::Thread);

impl Wake for Unparker {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}
