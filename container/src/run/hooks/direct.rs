//! A sync close that shares no singleton with another generation, as a request's does.
//!
//! No one else can have a part in its hooks, so it runs them from its own stack. It needs a
//! [`Closing`] only if a task comes to wait for it.

use std::sync::Arc;
use std::task::{Context, Waker};

use super::closer::Closers;
use super::closing::Closing;
use super::queue::{Queue, Runner};
use crate::base::Error;
use crate::model::Outcome;
use crate::run::nesting::{self, Mark};

/// How far a container's direct close has got. It changes under the lock of the container's cache.
#[derive(Default)]
pub(crate) enum DirectClose {
    #[default]
    NotBegun,
    /// With what the waiting tasks wait for, if there are any.
    Running(Option<Arc<Closing>>),
    Done {
        #[cfg_attr(
            not(any(feature = "tower", feature = "actix-web")),
            expect(dead_code, reason = "only they ask")
        )]
        has_rolled_back: bool,
    },
}

impl DirectClose {
    /// Runs `closers`, which all have sync hooks, for the container at `address`. Gives their errors,
    /// and whether any of them was told of an outcome other than `Success`.
    #[inline]
    pub(crate) fn run(address: usize, closers: Closers, outcome: Outcome) -> (Vec<Error>, bool) {
        let _nested = nesting::enter(Some(Mark::Closing(address)));
        let mut queue = Queue::new(closers, outcome);
        let poll = queue.poll(None, &mut Runner::Blocking, &mut Context::from_waker(Waker::noop()));
        debug_assert!(poll.is_ready(), "only a shared singleton can make a thread wait");
        (std::mem::take(&mut queue.errors), queue.has_rolled_back)
    }

    /// What to wait for while the hooks run, unless the current thread is in one of them.
    #[cfg(feature = "async")]
    #[inline]
    pub(crate) fn closing(&mut self, address: usize) -> Option<Arc<Closing>> {
        let Self::Running(closing) = self else { return None };
        (!nesting::is_inside(&Mark::Closing(address)))
            .then(|| Arc::clone(closing.get_or_insert_with(Closing::held)))
    }
}
