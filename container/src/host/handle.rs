//! How a service, a handler or a test talks to its host.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use tokio::sync::{mpsc, oneshot};
use tokio_util::sync::CancellationToken;

use super::clock::unless;
use super::messages;
use crate::base::{Result, report};
use crate::live::Mirror;
use crate::model::{Field, Needs};
use crate::run::{Frame, LaterLookup, Scope};
use crate::{Builder, Dependency, Resolver};

/// How far a host has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum State {
    /// The singletons are being built, or no host has started yet.
    Starting,
    /// The services are running. A reload does not change that.
    Ready,
    /// The host has been told to stop, or has stopped.
    Stopping,
}

/// As a field, the host that runs the container. It does not keep the container alive, and holding
/// it does not make a singleton be built again at a reload.
///
/// The web layers accept it as they do a [`Live`](crate::Live), so a server outlives reloads. A
/// service that holds one can reach anything, so it is stopped before those that hold none.
///
/// ```
/// use container::host::{CancellationToken, Handle, Host};
/// use container::{Container, injectable};
///
/// #[injectable(singleton, run = Self::import)]
/// struct Importer {
///     host: Handle,
/// }
///
/// impl Importer {
///     async fn import(&self, _: CancellationToken) {
///         self.host.request_stop();
///     }
/// }
///
/// # tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
/// Host::new(Container::builder().register::<Importer>().build()?).run().await
/// # }).unwrap();
/// ```
#[derive(Clone)]
pub struct Handle(pub(super) Arc<Link>);

/// What a host shares with its handles. The first of them makes it.
#[derive(Default)]
pub(super) struct Link {
    pub(super) current: Arc<Mirror>,
    /// That of the host's `Live`.
    #[cfg_attr(
        not(any(feature = "tower", feature = "actix-web")),
        expect(dead_code, reason = "only the web layers ask")
    )]
    pub(super) address: AtomicUsize,
    pub(super) is_ready: AtomicBool,
    pub(super) stop: CancellationToken,
    pub(super) reloads: OnceLock<mpsc::UnboundedSender<Reload>>,
}

pub(super) type Change = Box<dyn FnOnce(Builder) -> Builder + Send>;

/// A request for a reload. The caller withdraws it by dropping its end of `reply`.
pub(super) struct Reload {
    pub(super) change: Change,
    pub(super) reply: oneshot::Sender<Unread>,
}

/// A result on its way to a caller. If the caller has gone, an error is logged.
pub(super) struct Unread(pub(super) Result<()>);

impl Unread {
    pub(super) fn read(mut self) -> Result<()> {
        std::mem::replace(&mut self.0, Ok(()))
    }
}

impl Drop for Unread {
    fn drop(&mut self) {
        if let Err(error) = &self.0 {
            report(error);
        }
    }
}

tokio::task_local! {
    /// In a host's own task, that host.
    pub(super) static HOST: Handle;
    /// In a service's task, its host and its token.
    pub(super) static SERVICE: (Handle, CancellationToken);
}

impl Handle {
    /// The handle to the host that runs `scope`, or will.
    pub(super) fn of(scope: &Scope) -> Self {
        let link = scope.hosting().link.get_or_init(|| Arc::new(Link::default()));
        Self(Arc::clone(link).downcast().unwrap_or_default())
    }

    /// How far the host has got. A readiness route should succeed only for [`State::Ready`].
    #[must_use]
    pub fn state(&self) -> State {
        if self.0.stop.is_cancelled() {
            State::Stopping
        } else if self.0.is_ready.load(Ordering::Acquire) {
            State::Ready
        } else {
            State::Starting
        }
    }

    /// The current generation. Call it once for each piece of work, and do not keep the result,
    /// which would keep a retired generation open.
    ///
    /// During the start, a constructor gets the generation that is being started. During a reload
    /// it gets the old one, which is current until the swap.
    ///
    /// # Errors
    /// [`Closed`](crate::ErrorKind::Closed) before the host has started, and after it has ended.
    pub fn current(&self) -> Result<crate::Container> {
        self.generation().ok_or_else(messages::no_generation)
    }

    /// Begins a graceful stop, as a signal does, and returns at once. Asking again changes nothing.
    pub fn request_stop(&self) {
        self.0.stop.cancel();
    }

    /// Passes [`Container::rebuild`](crate::Container::rebuild) through `change`, builds all the
    /// singletons of the result, and makes it current.
    ///
    /// It returns at the swap. The host then stops the services whose singleton was rebuilt or
    /// removed, and runs the new ones when those have ended. So a service can ask for the reload
    /// that replaces it.
    ///
    /// Reloads take turns with each other and with the stop. Dropping the future before the swap
    /// cancels the reload.
    ///
    /// # Errors
    /// If the build or a constructor fails or panics; what it built is then closed, and nothing
    /// changes. [`Closed`](crate::ErrorKind::Closed) if the host, or the service that asks, is
    /// stopping. [`Cycle`](crate::ErrorKind::Cycle) in a constructor that the host is waiting for.
    /// [`Service`](crate::ErrorKind::Service) if no host has started, or if the host's `Live` was
    /// changed by other means meanwhile.
    pub async fn reload(&self, change: impl FnOnce(Builder) -> Builder + Send + 'static) -> Result<()> {
        self.request_reload(Box::new(change)).await
    }

    async fn request_reload(&self, change: Change) -> Result<()> {
        if self.state() == State::Stopping {
            return Err(messages::stopping());
        }
        if HOST.try_with(|host| self.is(host)).unwrap_or(false) {
            return Err(messages::reload_from_host());
        }
        let reloads = self.0.reloads.get().ok_or_else(messages::no_host)?;
        let (reply, mut replied) = oneshot::channel();
        reloads.send(Reload { change, reply }).map_err(|_| messages::stopping())?;
        // The host takes no reload while it waits for a service to end, so that service must not wait for one.
        let own_token = SERVICE.try_with(|(host, token)| self.is(host).then(|| token.clone()));
        let own_token = own_token.ok().flatten().unwrap_or_default();
        let reply = match unless(&mut replied, own_token.cancelled()).await {
            Some(reply) => reply.map_err(|_| messages::stopping()),
            // The reply may have come just before the cancellation that follows from it.
            None => replied.try_recv().map_err(|_| messages::asker_is_stopping()),
        };
        reply?.read()
    }

    fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The current generation, from the host's start to its end.
    #[inline]
    pub(crate) fn generation(&self) -> Option<crate::Container> {
        self.0.current.read().clone()
    }

    /// The same as the address of the host's `Live`.
    #[cfg(any(feature = "tower", feature = "actix-web"))]
    #[inline]
    pub(crate) fn address(&self) -> usize {
        self.0.address.load(Ordering::Relaxed)
    }
}

#[diagnostic::do_not_recommend]
impl Dependency for Handle {
    fn declare(_: &mut Needs) {}

    fn __declare(_: &mut Needs) {}

    fn resolve(resolver: &Resolver) -> Result<Self> {
        Self::__resolve(&resolver.frame(), resolver.asking_field())
    }

    fn __resolve(frame: &Frame<'_>, _: &'static Field) -> Result<Self> {
        frame.note_later_lookup(LaterLookup::Anything { is_used: false });
        Ok(Self::of(frame.scope))
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handle").field("state", &self.state()).finish_non_exhaustive()
    }
}
