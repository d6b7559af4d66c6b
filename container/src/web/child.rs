//! The duty to close a request's child, however the request ends.

use std::task::{Context, Waker};

use tokio::runtime::Handle;

use super::log::log;
use crate::{Container, ErrorKind, Outcome};

/// A child that has not finished closing.
///
/// A server cancels a request by dropping it, and so does a panic. Dropping this closes the child
/// even if a spawned task still has a handle to it.
pub(super) struct OpenChild(Option<Container>);

impl OpenChild {
    #[inline]
    pub(super) fn new(child: Container) -> Self {
        Self(Some(child))
    }

    /// Closes the child if that takes no hooks, and otherwise gives it back.
    #[cfg(feature = "tower")]
    #[inline]
    pub(super) fn close_if_bare(mut self) -> Option<Self> {
        self.0.take_if(|child| crate::run::close_if_bare(&child.scope));
        self.0.is_some().then_some(self)
    }

    /// Runs the hooks and says whether all succeeded. Without async hooks it never waits.
    pub(super) async fn close(mut self, outcome: Outcome) -> bool {
        let Some(child) = &self.0 else { return true };
        let closed = child.close_async(outcome).await;
        self.0 = None;
        closed.inspect_err(log).is_ok()
    }
}

impl Drop for OpenChild {
    #[inline]
    fn drop(&mut self) {
        if let Some(child) = self.0.take() {
            abandon(child);
        }
    }
}

#[cold]
fn abandon(child: Container) {
    match child.close(Outcome::Dropped) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::NeedsAsync => close_in_background(child),
        Err(error) => log(&error),
    }
}

/// A close that was interrupted resumes, with the outcome that it began with.
fn close_in_background(child: Container) {
    let mut closing = Box::pin(async move {
        if let Err(error) = child.close_async(Outcome::Dropped).await {
            log(&error);
        }
    });
    match Handle::try_current() {
        Ok(runtime) => drop(runtime.spawn(closing)),
        // Begun and then dropped, it passes to the container's spawner, or is reported.
        Err(_) => drop(closing.as_mut().poll(&mut Context::from_waker(Waker::noop()))),
    }
}
