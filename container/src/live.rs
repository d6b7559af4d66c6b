//! The current generation of a container that is reloaded.

use std::fmt;
use std::sync::{Arc, PoisonError};

use crate::base::sync::{Mutex, MutexGuard, RwLock, lock, thread};
use crate::{Builder, Container, Result, messages};

/// Holds the current container, and swaps it for the next in one step. Clones share it.
///
/// A request takes [`current`](Self::current) once and keeps it, so it never sees two generations.
/// A retired generation closes when the last of its handles and children is dropped.
///
/// ```
/// use container::{Container, Live};
///
/// let live = Live::new(Container::builder().instance("Hello").build()?);
/// let request = live.current();
///
/// live.reload(|next| next.instance("Bonjour"))?;
/// assert_eq!(*request.get::<&str>()?, "Hello");
/// assert_eq!(*live.current().get::<&str>()?, "Bonjour");
/// # Ok::<(), container::Error>(())
/// ```
#[derive(Clone)]
pub struct Live(Arc<Shared>);

struct Shared {
    /// Held only to clone or swap the handle.
    current: RwLock<Container>,
    /// Held for a whole reload, so that each starts from the result of the one before.
    reloading: Mutex<()>,
    /// The thread that holds `reloading`, which must not wait for it.
    reloader: Mutex<Option<thread::ThreadId>>,
    #[cfg(feature = "host")]
    host: Mutex<(std::sync::Weak<Mirror>, std::sync::Weak<crate::run::Hosting>)>,
}

/// A copy of the current generation for a host's handles. The host empties it when it ends, so that
/// singletons can hold handles without keeping their container alive.
#[cfg(feature = "host")]
pub(crate) type Mirror = parking_lot::RwLock<Option<Container>>;

/// One reload's turn.
struct Turn<'a> {
    shared: &'a Shared,
    _reloading: MutexGuard<'a, ()>,
}

impl Shared {
    fn turn(&self) -> Result<Turn<'_>> {
        let thread = Some(thread::current().id());
        if *lock(&self.reloader) == thread {
            return Err(messages::reload_within_reload());
        }
        let turn = Turn { shared: self, _reloading: lock(&self.reloading) };
        *lock(&self.reloader) = thread;
        Ok(turn)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        *lock(&self.shared.reloader) = None;
    }
}

impl Live {
    /// Starts with `container` as the current generation.
    pub fn new(container: Container) -> Self {
        Self(Arc::new(Shared {
            current: RwLock::new(container),
            reloading: Mutex::new(()),
            reloader: Mutex::new(None),
            #[cfg(feature = "host")]
            host: Mutex::default(),
        }))
    }

    /// The current generation.
    pub fn current(&self) -> Container {
        self.0.current.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Passes [`Container::rebuild`] through `change`, builds the result and makes it current.
    ///
    /// Reloads take turns, and lookups do not wait for them.
    ///
    /// # Errors
    /// As [`Builder::build`], and [`Cycle`](crate::ErrorKind::Cycle) inside the `change` of another
    /// reload. The current generation then stays, unchanged.
    pub fn reload(&self, change: impl FnOnce(Builder) -> Builder) -> Result<()> {
        let turn = self.0.turn()?;
        let retired = self.replace(change(self.current().rebuild()).build()?);
        // Its hooks may run now, and they are user code.
        drop(turn);
        drop(retired);
        Ok(())
    }

    /// Makes `next` current, and returns the generation that it retires.
    ///
    /// It is for a generation that must [`start`](Container::start) before it takes requests. It
    /// does not take turns with [`reload`](Self::reload): of two at once, the later to finish wins.
    pub fn replace(&self, next: Container) -> Container {
        self.swap(&mut self.0.current.write().unwrap_or_else(PoisonError::into_inner), next)
    }

    /// As `replace`, unless a generation other than `base` is current once it has its turn.
    #[cfg(feature = "host")]
    pub(crate) fn replace_if(&self, base: &Container, next: &Container) -> Option<Container> {
        let _turn = self.0.turn().ok()?;
        let mut current = self.0.current.write().unwrap_or_else(PoisonError::into_inner);
        Arc::ptr_eq(&current.scope, &base.scope).then(|| self.swap(&mut current, next.clone()))
    }

    fn swap(&self, current: &mut Container, next: Container) -> Container {
        crate::run::repoint_per_child_fields(&next.scope);
        #[cfg(feature = "host")]
        if let (mirror, hosting) = &*lock(&self.0.host)
            && let Some((mirror, hosting)) = mirror.upgrade().zip(hosting.upgrade())
            && let Some(copy) = &mut *mirror.write()
        {
            next.scope.adopt_hosting(&hosting);
            *copy = next.clone();
        }
        std::mem::replace(current, next)
    }

    /// Fills `mirror`, and keeps it current until it is emptied. Until then, a container that is
    /// swapped in comes under `hosting`.
    #[cfg(feature = "host")]
    pub(crate) fn mirror_to(&self, mirror: &Arc<Mirror>, hosting: &Arc<crate::run::Hosting>) {
        let current = self.0.current.read().unwrap_or_else(PoisonError::into_inner);
        *mirror.write() = Some(current.clone());
        *lock(&self.0.host) = (Arc::downgrade(mirror), Arc::downgrade(hosting));
    }

    /// The same for clones, and for no other.
    #[cfg(any(feature = "tower", feature = "actix-web"))]
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl From<Container> for Live {
    fn from(container: Container) -> Self {
        Self::new(container)
    }
}

impl fmt::Debug for Live {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Live").field(&self.current()).finish()
    }
}
