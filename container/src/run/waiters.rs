//! The callers that wait for a cache's slots to change.

use std::collections::BTreeMap;
use std::task::Waker;

/// A caller's place in the queue for the slot at `position`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket {
    position: usize,
    number: u64,
}

/// Wakers are handed back, never dropped here: that is an executor's code, and a lock is held.
#[derive(Default)]
pub(super) struct Waiters {
    wakers: BTreeMap<Ticket, Waker>,
    issued: u64,
}

impl Waiters {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.wakers.is_empty()
    }

    /// Queues `waker` under `ticket`, which is issued if there is none. Returns the one it replaces.
    pub(super) fn join(
        &mut self,
        position: usize,
        ticket: &mut Option<Ticket>,
        waker: Waker,
    ) -> Option<Waker> {
        self.issued += 1;
        self.wakers.insert(*ticket.get_or_insert(Ticket { position, number: self.issued }), waker)
    }

    pub(super) fn leave(&mut self, ticket: Ticket) -> Option<Waker> {
        self.wakers.remove(&ticket)
    }

    /// Empties the queue for `position`, first come first.
    pub(super) fn take(&mut self, position: usize) -> Vec<Waker> {
        let queue = Ticket { position, number: 0 }..=Ticket { position, number: u64::MAX };
        self.wakers.extract_if(queue, |_, _| true).map(|(_, waker)| waker).collect()
    }
}
