//! Builds a cached object exactly once: one caller claims it, and the others wait.

use std::sync::Arc;
use std::task::{Wake, Waker};

use super::active::{self, Level, Mark};
use super::cache::{Attempt, Builder, Cache, Key, State};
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

/// A turn, or the slot that someone else is building.
type Taken<'a> = std::result::Result<Turn<'a>, (usize, Builder)>;

impl<'a> Once<'a> {
    /// The one object of a cache that has no other.
    pub(crate) fn only(cache: &'a Cache, label: &'a Label) -> Self {
        Self { cache, key: Key { recipe: 0, wraps: 0, context: 0 }, varies: false, label }
    }

    /// Blocks while another thread builds the object, but never on a suspended task.
    #[inline]
    pub(crate) fn turn(&self) -> Result<Turn<'a>> {
        loop {
            match self.try_turn()? {
                Ok(turn) => return Ok(turn),
                Err((position, builder)) => self.block(position, builder)?,
            }
        }
    }

    #[cfg(feature = "async")]
    pub(crate) async fn turn_async(&self) -> Result<Turn<'a>> {
        use std::task::Poll;
        loop {
            let (position, builder) = match self.try_turn()? {
                Ok(turn) => return Ok(turn),
                Err(busy) => busy,
            };
            let Some(_waiting) = self.announce(position, builder)? else { continue };
            std::future::poll_fn(|task| {
                if self.cache.watch(position, builder, task.waker()) {
                    Poll::Pending
                } else {
                    Poll::Ready(())
                }
            })
            .await;
        }
    }

    #[inline]
    fn try_turn(&self) -> Result<Taken<'a>> {
        Ok(match self.cache.attempt(self.key, self.varies) {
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
        while self.cache.watch(position, builder, &waker) {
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

impl Claim<'_> {
    #[inline]
    pub(super) fn mark(&self) -> Mark {
        mark(self.cache, self.key)
    }

    /// Shows the claim as this thread's work, until the result is dropped.
    pub(crate) fn enter(&self) -> Level {
        active::enter(Some(self.mark()))
    }

    /// Turns away the sync lookups that wait for the object, now and from now on.
    #[cfg(feature = "async")]
    pub(super) fn suspend(&self) {
        self.cache.suspend(self.position, self.key);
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

struct Unparker(thread::Thread);

impl Wake for Unparker {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}
