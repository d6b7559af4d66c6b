//! The services' tasks, and how they are stopped.
//!
//! A stop has up to three rounds.
//!
//! 1. Each service is cancelled when those that use it have ended. At the deadline, the services
//!    that have been cancelled and still run are aborted.
//! 2. The rest are cancelled together, and are aborted one period later.
//! 3. A task that outlives its abort is blocking its thread, and is abandoned.

use std::collections::HashMap;
use std::panic::AssertUnwindSafe;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use tokio::task::{self, AbortHandle, JoinSet};
use tokio_util::sync::CancellationToken;

use super::clock::{Clock, unless};
use super::handle::{Handle, SERVICE};
use super::messages;
use crate::base::{Error, IdMap, Object, Result, address, report};
use crate::model::Details;
use crate::plan::Node;
use crate::run::{Scope, StopOrder};

/// How long an aborted task may take to reach an `await` and be dropped.
const ABORT_GRACE: Duration = Duration::from_secs(1);

/// A built singleton, or an instance, that has a `run` function.
pub(super) struct Service {
    /// That of its recipe, which is the same in every generation.
    id: usize,
    details: Arc<Details>,
    object: Object,
}

impl Service {
    pub(super) fn of(node: &Node) -> Option<Self> {
        let details = node.recipe.details().filter(|details| details.terms.is_service())?;
        Some(Self { id: node.recipe.id, details: Arc::clone(details), object: node.built.get()?.clone() })
    }

    async fn run(details: Arc<Details>, object: Object, token: CancellationToken) -> Result<()> {
        let Some(run) = &details.terms.run else { return Ok(()) };
        match AssertUnwindSafe(async { run(object, token).await }).catch_unwind().await {
            Ok(result) => result.map_err(|cause| messages::service_failed(&details, cause)),
            Err(payload) => Err(messages::service_panicked(&details, &*payload)),
        }
    }
}

struct Task {
    details: Arc<Details>,
    token: CancellationToken,
    abort: AbortHandle,
    is_aborted: bool,
}

pub(super) struct Services {
    host: Handle,
    clock: Clock,
    /// Those of the current generation, with the ones that have returned.
    current: Vec<Service>,
    /// The tasks that have not ended, by the id of their service.
    tasks: IdMap<usize, Task>,
    service_of: HashMap<task::Id, usize>,
    endings: JoinSet<Result<()>>,
    /// Each service that has failed or been late.
    pub(super) problems: Vec<Error>,
    /// A service has failed, panicked or been abandoned.
    has_failed: bool,
}

impl Services {
    pub(super) fn new(host: Handle, clock: Clock) -> Self {
        Self {
            host,
            clock,
            current: Vec::new(),
            tasks: IdMap::default(),
            service_of: HashMap::new(),
            endings: JoinSet::new(),
            problems: Vec::new(),
            has_failed: false,
        }
    }

    /// Whether there are services, and all of them have returned.
    pub(super) fn are_done(&self) -> bool {
        self.tasks.is_empty() && !self.current.is_empty()
    }

    /// Stops the services of `scope` that are not among `next`, and forgets them.
    pub(super) async fn retire_all_but(&mut self, next: &[Service], scope: &Scope) {
        let staying: IdMap<usize, usize> = next.iter().map(|it| (it.id, address(&it.object))).collect();
        let is_leaving = |service: &mut Service| staying.get(&service.id) != Some(&address(&service.object));
        let leaving: Vec<Service> = self.current.extract_if(.., is_leaving).collect();
        let running: Vec<usize> =
            leaving.iter().map(|service| service.id).filter(|id| self.tasks.contains_key(id)).collect();
        if !running.is_empty() {
            self.stop(&running, scope).await;
        }
    }

    /// Gives a task to each of `services` that has not had one.
    pub(super) fn run_new(&mut self, mut services: Vec<Service>) {
        // A stop that was only asked for waits its turn, since work under way may need the new services.
        if self.has_failed || self.clock.hurry.is_cancelled() {
            return;
        }
        let known: IdMap<usize, ()> = self.current.iter().map(|service| (service.id, ())).collect();
        services.retain(|service| !known.contains_key(&service.id));
        services.iter().for_each(|service| self.spawn(service));
        self.current.append(&mut services);
    }

    fn spawn(&mut self, service: &Service) {
        let (host, token) = (self.host.clone(), CancellationToken::new());
        let running = Service::run(Arc::clone(&service.details), service.object.clone(), token.clone());
        let abort = self.endings.spawn(SERVICE.scope((host.clone(), token.clone()), async move {
            // The host may be busy with a reload, which has to know that the stop is waiting.
            running.await.inspect_err(|_| host.request_stop())
        }));
        self.service_of.insert(abort.id(), service.id);
        self.tasks.insert(
            service.id,
            Task { details: Arc::clone(&service.details), token, abort, is_aborted: false },
        );
    }

    /// Waits for a task to end, and gives the id of its service. With no tasks it never returns.
    pub(super) async fn next_ending(&mut self) -> usize {
        while let Some(ending) = self.endings.join_next_with_id().await {
            let id = ending.as_ref().map_or_else(|error| error.id(), |(id, _)| *id);
            let Some(service) = self.service_of.remove(&id) else { continue };
            let Some(task) = self.tasks.remove(&service) else { continue };
            let failure = match ending.map_err(|error| error.try_into_panic()) {
                Ok((_, result)) => result.err(),
                Err(Ok(payload)) => Some(messages::service_panicked(&task.details, &*payload)),
                Err(Err(_aborted)) => None,
            };
            if let Some(failure) = failure {
                self.problems.push(failure);
                self.has_failed = true;
                self.host.request_stop();
            }
            return service;
        }
        std::future::pending().await
    }

    async fn stop(&mut self, services: &[usize], scope: &Scope) {
        let mut order = StopOrder::new(scope, services);
        let deadline = self.clock.deadline();
        if unless(self.stop_in_order(&mut order), deadline).await.is_some() {
            return;
        }
        self.abort_cancelled(services).await;

        services.iter().filter_map(|id| self.tasks.get(id)).for_each(|task| task.token.cancel());
        let deadline = self.clock.deadline();
        self.wait_for(services, |task| !task.is_aborted, deadline).await;
        self.abort_cancelled(services).await;

        for task in services.iter().filter_map(|id| self.tasks.remove(id)) {
            // The runtime cannot shut down either, so the host's error may never be printed.
            let problem = messages::service_abandoned(&task.details);
            report(&problem);
            self.problems.push(problem);
            self.has_failed = true;
            self.host.request_stop();
        }
    }

    async fn stop_in_order(&mut self, order: &mut StopOrder) {
        while !order.is_done() {
            order.take_due().iter().filter_map(|id| self.tasks.get(id)).for_each(|task| task.token.cancel());
            order.note_ended(self.next_ending().await);
        }
    }

    /// Aborts those of `services` that have been cancelled and still run, and waits for them to go.
    async fn abort_cancelled(&mut self, services: &[usize]) {
        for id in services {
            let is_late = |task: &&mut Task| task.token.is_cancelled() && !task.is_aborted;
            let Some(task) = self.tasks.get_mut(id).filter(is_late) else { continue };
            task.is_aborted = true;
            if task.abort.is_finished() {
                continue;
            }
            task.abort.abort();
            let problem = match self.clock.hurry.is_cancelled() {
                true => messages::service_hurried(&task.details),
                false => messages::service_late(&task.details, self.clock.period),
            };
            // After a reload the host goes on, and its error may be a long way off.
            if !self.host.0.stop.is_cancelled() {
                report(&problem);
            }
            self.problems.push(problem);
        }
        self.wait_for(services, |task| task.is_aborted, tokio::time::sleep(ABORT_GRACE)).await;
    }

    /// Waits until those of `services` that `is_awaited` picks have ended, or until `deadline`.
    async fn wait_for(&mut self, services: &[usize], is_awaited: fn(&Task) -> bool, deadline: impl Future) {
        let mut deadline = pin!(deadline);
        for id in services {
            while self.tasks.get(id).is_some_and(is_awaited) {
                if unless(self.next_ending(), &mut deadline).await.is_none() {
                    return;
                }
            }
        }
    }
}
