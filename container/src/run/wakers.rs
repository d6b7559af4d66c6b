//! Callers that wait for something to change, whether they are tasks or threads.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};

use crate::base::sync::thread;

/// A caller's place in one of the queues.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket {
    queue: u32,
    number: u64,
}

/// Numbered queues of wakers. A lock is held around these methods, so they hand wakers back for the
/// caller to wake or drop afterwards.
#[derive(Default)]
pub(super) struct WakerQueues {
    /// `None` until the first caller waits, because even an empty map is slow to drop.
    wakers: Option<BTreeMap<Ticket, Waker>>,
    issued: u64,
}

impl WakerQueues {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.wakers.as_ref().is_none_or(BTreeMap::is_empty)
    }

    /// Queues `waker` under `ticket`, which is issued if there is none. Returns the waker it replaces.
    pub(super) fn join(&mut self, queue: u32, ticket: &mut Option<Ticket>, waker: Waker) -> Option<Waker> {
        self.issued += 1;
        self.wakers
            .get_or_insert_default()
            .insert(*ticket.get_or_insert(Ticket { queue, number: self.issued }), waker)
    }

    pub(super) fn leave(&mut self, ticket: Ticket) -> Option<Waker> {
        self.wakers.as_mut()?.remove(&ticket)
    }

    /// Empties one queue, or with `None` every queue, in the order of arrival.
    pub(super) fn take(&mut self, queue: Option<u32>) -> Vec<Waker> {
        let first = Ticket { queue: queue.unwrap_or(0), number: 0 };
        let last = Ticket { queue: queue.unwrap_or(u32::MAX), number: u64::MAX };
        self.wakers
            .get_or_insert_default()
            .extract_if(first..=last, |_, _| true)
            .map(|(_, waker)| waker)
            .collect()
    }
}

/// Parks the thread until `poll` is ready.
#[cold]
pub(super) fn block_on(mut poll: impl FnMut(&mut Context<'_>) -> Poll<()>) {
    // Mostly there is nothing to wait for, and no waker need be made.
    if poll(&mut Context::from_waker(Waker::noop())).is_ready() {
        return;
    }
    let waker = Waker::from(Arc::new(Unparker(thread::current())));
    while poll(&mut Context::from_waker(&waker)).is_pending() {
        thread::park();
    }
}

struct Unparker(thread::Thread);

impl Wake for Unparker {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}
