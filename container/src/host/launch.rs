//! Starts a host's task, and waits for it.

use std::fmt;
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tokio_util::sync::{CancellationToken, DropGuard};

use super::clock::{Clock, unless};
use super::handle::{HOST, Handle, Unread};
use super::messages;
use super::signals::Signals;
use super::supervisor::Supervisor;
use crate::{Builder, Container, Live, Result};

const DEFAULT_PERIOD: Duration = Duration::from_secs(10);

/// Runs a root container's services on tokio. The [module](super) describes the steps.
///
/// ```
/// use container::Container;
/// use container::host::Host;
///
/// # tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
/// let running = Host::new(Container::builder().instance("old").build()?).start().await?;
/// running.reload(|next| next.instance("new")).await?;
/// assert_eq!(*running.current().get::<&str>()?, "new");
/// running.stop().await
/// # }).unwrap();
/// ```
#[derive(Debug)]
#[must_use = "a host does nothing until `run` or `start` is awaited"]
pub struct Host {
    live: Live,
    period: Duration,
}

/// A host that has started. Dropping it begins a graceful stop, whose errors are then logged.
#[must_use = "dropping it stops the host"]
pub struct Running {
    handle: Handle,
    live: Live,
    task: JoinHandle<Unread>,
    _stop_on_drop: DropGuard,
}

impl Host {
    /// A host for a [`Container`] or a [`Live`].
    pub fn new(app: impl Into<Live>) -> Self {
        Self { live: app.into(), period: DEFAULT_PERIOD }
    }

    /// Sets how long the services have to stop, which is 10 seconds by default.
    ///
    /// A service that misses the deadline is aborted; the rest are then cancelled, and get one more
    /// period. Each async close hook gets a period of its own.
    pub fn stop_within(mut self, period: Duration) -> Self {
        self.period = period;
        self
    }

    /// The handle that this host's services get as a field.
    pub fn handle(&self) -> Handle {
        Handle::of(&self.live.current().scope)
    }

    /// Starts the services, runs them until it is time to stop, stops them and closes the container.
    ///
    /// It catches SIGINT and SIGTERM (on Windows: Ctrl-C, Break, Close and Shutdown), for the rest
    /// of the process. The first signal begins the stop, and a second skips all waiting. A signal
    /// during the start is logged, and is no error. Dropping the future begins a graceful stop.
    ///
    /// # Errors
    /// Every constructor, service and hook that failed, panicked or was late, as
    /// [`Error::problems`](crate::Error::problems).
    ///
    /// # Panics
    /// Outside a tokio runtime that has its timers and I/O enabled.
    pub async fn run(self) -> Result<()> {
        let mut signals = Signals::catch().map_err(messages::no_signals)?;
        let hurry = CancellationToken::new();
        let running = self.launch(hurry.clone(), None)?;
        let handle = running.handle();
        let forward_signals = async {
            signals.next().await;
            handle.request_stop();
            signals.next().await;
            hurry.cancel();
            std::future::pending::<()>().await;
        };
        unless(running.wait(), forward_signals).await.unwrap_or(Ok(()))
    }

    /// Builds the singletons and starts the services, without catching signals. It suits tests.
    ///
    /// # Errors
    /// If a constructor fails or panics, or a stop is requested first. What was built has then been
    /// closed with [`Outcome::Failure`](crate::Outcome::Failure).
    ///
    /// # Panics
    /// Outside a tokio runtime that has its timers enabled.
    pub async fn start(self) -> Result<Running> {
        let (ready, is_ready) = oneshot::channel();
        let running = self.launch(CancellationToken::new(), Some(ready))?;
        match is_ready.await {
            Ok(()) => Ok(running),
            Err(_) => Err(running.wait().await.err().unwrap_or_else(messages::runtime_gone)),
        }
    }

    fn launch(self, hurry: CancellationToken, ready: Option<oneshot::Sender<()>>) -> Result<Running> {
        let clock = Clock { period: self.period, hurry };
        // A runtime without timers panics here, and not in the middle of the stop.
        drop(clock.deadline());
        let supervisor = Supervisor::new(self.live.clone(), clock)?;
        let handle = supervisor.handle().clone();
        let task = tokio::spawn(HOST.scope(handle.clone(), supervisor.run(ready)));
        Ok(Running { _stop_on_drop: handle.0.stop.clone().drop_guard(), handle, live: self.live, task })
    }
}

impl Running {
    /// The handle that the services get as a field.
    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    /// The current generation of the container.
    pub fn current(&self) -> Container {
        self.live.current()
    }

    /// As [`Handle::reload`].
    ///
    /// # Errors
    /// As there. Nothing has then changed.
    pub async fn reload(&self, change: impl FnOnce(Builder) -> Builder + Send + 'static) -> Result<()> {
        self.handle.reload(change).await
    }

    /// Stops the services and closes the container.
    ///
    /// # Errors
    /// As [`Host::run`].
    pub async fn stop(self) -> Result<()> {
        self.handle.request_stop();
        self.wait().await
    }

    /// Waits until the host has stopped for some other reason, such as that its services are done.
    ///
    /// # Errors
    /// As [`Host::run`].
    pub async fn wait(self) -> Result<()> {
        let Self { task, _stop_on_drop, .. } = self;
        match task.await.map_err(|error| error.try_into_panic()) {
            Ok(result) => result.read(),
            Err(Ok(payload)) => Err(messages::host_panicked(&*payload)),
            Err(Err(_)) => Err(messages::runtime_gone()),
        }
    }
}

impl fmt::Debug for Running {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Running").field("state", &self.handle.state()).finish_non_exhaustive()
    }
}
