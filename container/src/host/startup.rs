//! Builds the singletons of one generation, and finds its services.

use std::panic::AssertUnwindSafe;

use futures_util::FutureExt;

use super::clock::unless;
use super::messages;
use super::services::Service;
use crate::base::{Error, Label};
use crate::run::{self, lookup};
use crate::{Container, check};

/// Why a generation cannot be used.
pub(super) enum Unstarted {
    Failed(Error),
    /// With the singletons that were being built.
    Interrupted(Vec<Label>),
}

/// The services of `app`, in the order of registration.
pub(super) async fn start(app: &Container, interruption: impl Future) -> Result<Vec<Service>, Unstarted> {
    let scope = &app.scope;
    // A panic in some earlier lookup is not to be blamed for one here.
    run::take_panicked(scope);
    let mut started = Vec::new();
    let starting = async {
        check::log_warnings(scope);
        lookup::start_async(scope, |binding| started.push(binding.node as usize)).await
    };
    match unless(AssertUnwindSafe(starting).catch_unwind(), interruption).await {
        Some(Ok(result)) => result.map_err(Unstarted::Failed)?,
        Some(Err(payload)) => {
            let error = messages::constructor_panicked(run::take_panicked(scope), &*payload);
            return Err(Unstarted::Failed(error));
        }
        None => return Err(Unstarted::Interrupted(run::unfinished(scope))),
    }
    started.sort_unstable();
    started.dedup();
    Ok(started.into_iter().filter_map(|node| Service::of(&scope.layer().nodes[node])).collect())
}
