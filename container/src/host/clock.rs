//! The host's time limits.

use std::pin::pin;
use std::time::Duration;

use futures_util::future::{Either, select};
use tokio_util::sync::CancellationToken;

#[derive(Clone)]
pub(super) struct Clock {
    pub(super) period: Duration,
    /// Cancelled by a second signal, which ends every period at once.
    pub(super) hurry: CancellationToken,
}

impl Clock {
    /// Ready one period from now.
    pub(super) fn deadline(&self) -> impl Future<Output = ()> + Send + use<> {
        let (sleep, hurry) = (tokio::time::sleep(self.period), self.hurry.clone());
        async move { _ = unless(sleep, hurry.cancelled()).await }
    }
}

/// The result of `work`, unless `interruption` is ready first. `work` wins a tie.
pub(super) async fn unless<T>(work: impl Future<Output = T>, interruption: impl Future) -> Option<T> {
    match select(pin!(work), pin!(interruption)).await {
        Either::Left((result, _)) => Some(result),
        Either::Right(_) => None,
    }
}
