//! The host's own task. It does one thing at a time, which is how reloads take turns with each
//! other and with the stop.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use tokio::runtime;
use tokio::sync::{mpsc, oneshot, watch};

use super::clock::{Clock, unless};
use super::handle::{Change, Handle, Reload, Unread};
use super::messages;
use super::services::{Service, Services};
use super::startup::{self, Unstarted};
use super::watchdog::Watchdog;
use crate::base::{Error, Result, warn};
use crate::run::{self, Executor, Extent, Hosting};
use crate::{Container, Live, Outcome};

pub(super) struct Supervisor {
    handle: Handle,
    hosting: Arc<Hosting>,
    clock: Clock,
    services: Services,
    /// The generation that the services come from. `Live`'s own methods may have put another in its place.
    serving: Container,
    live: Live,
    reloads: mpsc::UnboundedReceiver<Reload>,
    /// Each task that runs hooks in the background has a receiver.
    hook_tasks: watch::Sender<()>,
    _watchdog: Option<Watchdog>,
}

impl Supervisor {
    /// Becomes the host of `live`.
    pub(super) fn new(live: Live, clock: Clock) -> Result<Self> {
        let serving = live.current();
        if serving.scope.level > 0 {
            return Err(messages::not_a_root());
        }
        let (handle, hosting) = (Handle::of(&serving.scope), Arc::clone(serving.scope.hosting()));
        let (runtime, hook_tasks) = (runtime::Handle::current(), watch::Sender::new(()));
        let executor = executor(runtime.clone(), clock.clone(), hook_tasks.clone());
        hosting.executor.set(executor).map_err(|_| messages::already_hosted())?;

        let (requests, reloads) = mpsc::unbounded_channel();
        handle.0.reloads.get_or_init(|| requests);
        #[cfg(any(feature = "tower", feature = "actix-web"))]
        handle.0.address.store(live.address(), Ordering::Relaxed);
        live.mirror_to(&handle.0.current, &hosting);
        let (services, _watchdog) = (Services::new(handle.clone(), clock.clone()), Watchdog::start(runtime));
        Ok(Self { handle, hosting, clock, services, serving, live, reloads, hook_tasks, _watchdog })
    }

    pub(super) fn handle(&self) -> &Handle {
        &self.handle
    }

    /// The host's whole life. `ready` is for a caller that waits for the start.
    pub(super) async fn run(mut self, ready: Option<oneshot::Sender<()>>) -> Unread {
        let stop = self.handle.0.stop.clone();
        let started = match startup::start(&self.serving, stop.cancelled()).await {
            Ok(_) if stop.is_cancelled() => Err(Unstarted::Interrupted(Vec::new())),
            started => started,
        };
        let has_started = started.is_ok();
        let mut problems = Vec::new();
        match (started, ready) {
            (Ok(services), ready) => {
                self.handle.0.is_ready.store(true, Ordering::Release);
                self.services.run_new(services);
                if let Some(ready) = ready {
                    _ = ready.send(());
                }
                self.serve().await;
            }
            (Err(Unstarted::Failed(error)), _) => problems.extend(error.problems().map(Error::duplicate)),
            (Err(Unstarted::Interrupted(at)), Some(_)) => problems.push(messages::start_interrupted(&at)),
            (Err(Unstarted::Interrupted(at)), None) => warn(&messages::start_interrupted(&at)),
        }

        stop.cancel();
        self.hosting.begin_stop();
        self.reloads.close();
        while self.reloads.try_recv().is_ok() {}
        self.services.retire_all_but(&[], &self.serving.scope).await;
        problems.append(&mut self.services.problems);
        self.close(has_started, &mut problems).await;
        Unread(Error::gather(problems))
    }

    /// Carries out reloads until it is time to stop.
    async fn serve(&mut self) {
        let stop = self.handle.0.stop.clone();
        while !stop.is_cancelled() && !self.services.are_done() {
            // Endings go first, so that a stream of reloads cannot hide that the services are done.
            let mut request = None;
            let next_request =
                async { request = unless(self.reloads.recv(), stop.cancelled()).await.flatten() };
            unless(self.services.next_ending(), next_request).await;
            if let Some(request) = request.filter(|it| !stop.is_cancelled() && !it.reply.is_closed()) {
                self.reload(request).await;
            }
        }
    }

    async fn reload(&mut self, Reload { change, mut reply }: Reload) {
        let (next, services) = match self.swap_in(change, &mut reply).await {
            Ok(prepared) => prepared,
            Err(problems) => return drop(reply.send(Unread(Error::gather(problems)))),
        };
        drop(reply.send(Unread(Ok(()))));
        // The old generation stays open for as long as its services run.
        self.services.retire_all_but(&services, &self.serving.scope).await;
        self.serving = next;
        self.services.run_new(services);
    }

    /// Builds and starts the next generation, and makes it current. If that fails, it closes what was built.
    async fn swap_in(
        &mut self,
        change: Change,
        reply: &mut oneshot::Sender<Unread>,
    ) -> Result<(Container, Vec<Service>), Vec<Error>> {
        let current = self.live.current();
        let next = catch_unwind(AssertUnwindSafe(|| change(current.rebuild()).build()))
            .unwrap_or_else(|payload| Err(messages::change_panicked(&*payload)))
            .map_err(|error| vec![error])?;
        // `change` may have returned a builder that does not come from `rebuild`.
        if next.scope.level > 0 {
            return Err(vec![messages::not_a_root()]);
        }
        next.scope.adopt_hosting(&self.hosting);
        if !Arc::ptr_eq(next.scope.hosting(), &self.hosting) {
            return Err(vec![messages::foreign_generation()]);
        }

        let stop_is_overdue = async {
            self.handle.0.stop.cancelled().await;
            self.clock.deadline().await;
        };
        let started = startup::start(&next, unless(stop_is_overdue, reply.closed())).await;
        let mut problems = match started {
            Ok(services) => match self.live.replace_if(&current, &next) {
                Some(_retired) => return Ok((next, services)),
                None => vec![messages::reload_overtaken()],
            },
            Err(Unstarted::Failed(error)) => error.problems().map(Error::duplicate).collect(),
            Err(Unstarted::Interrupted(_)) if reply.is_closed() => Vec::new(),
            Err(Unstarted::Interrupted(at)) => {
                self.services.problems.push(messages::reload_interrupted(&at));
                vec![messages::reload_interrupted(&at)]
            }
        };
        let closing = run::close_with_singleton_scopes(
            &next.scope,
            &self.hosting,
            Extent::Descendants,
            Outcome::Failure,
        );
        problems.extend(closing.await);
        Err(problems)
    }

    async fn close(&mut self, has_started: bool, problems: &mut Vec<Error>) {
        run::finish_background(&self.hosting).await;
        problems.extend(self.hosting.take_errors());
        let outcome = if has_started && problems.is_empty() { Outcome::Success } else { Outcome::Failure };
        let current = self.live.current();
        problems.extend(
            run::close_with_singleton_scopes(&current.scope, &self.hosting, Extent::Family, outcome).await,
        );
        // Hooks may have dropped further children. No new ones can be opened now, so this ends.
        while run::finish_background(&self.hosting).await {}
        unless(self.hook_tasks.closed(), self.clock.deadline()).await;
        problems.extend(self.hosting.take_errors());
    }
}

impl Drop for Supervisor {
    /// Also runs if the task panics, or its runtime is dropped.
    fn drop(&mut self) {
        self.handle.request_stop();
        self.hosting.end();
        let current = self.handle.0.current.write().take();
        drop(current);
    }
}

/// Runs hooks on `runtime`, from whichever thread drops a container.
fn executor(runtime: runtime::Handle, clock: Clock, hook_tasks: watch::Sender<()>) -> Executor {
    let timers = runtime.clone();
    Executor {
        spawner: Arc::new(move |hooks| {
            let running = hook_tasks.subscribe();
            runtime.spawn(async move {
                hooks.await;
                drop(running);
            });
        }),
        start_timer: Arc::new(move || {
            let _entered = timers.enter();
            Box::pin(clock.deadline())
        }),
    }
}
