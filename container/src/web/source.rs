//! Where a request's container comes from.

use std::ops::Deref;

use super::parent::{Parent, identity};
#[cfg(feature = "host")]
use crate::host::Handle;
use crate::{Container, Live};

/// What a layer opens children of: a [`Container`], a [`Live`] or a `host::Handle`. Of the last
/// two, each request takes the current generation once and keeps it. It is sealed.
#[diagnostic::on_unimplemented(
    message = "a layer cannot open children of a `{Self}`",
    note = "pass a `Container`, a `Live` or a `host::Handle`; all are cheap to clone"
)]
pub trait ContainerSource: Sealed {}

impl ContainerSource for Container {}
impl ContainerSource for Live {}
#[cfg(feature = "host")]
impl ContainerSource for Handle {}

pub trait Sealed {
    fn into_source(self) -> Source;
}

impl Sealed for Container {
    fn into_source(self) -> Source {
        Source::Fixed(self)
    }
}

impl Sealed for Live {
    fn into_source(self) -> Source {
        Source::Live(self)
    }
}

#[cfg(feature = "host")]
impl Sealed for Handle {
    fn into_source(self) -> Source {
        Source::Host(self)
    }
}

#[derive(Clone, Debug)]
pub enum Source {
    Fixed(Container),
    Live(Live),
    #[cfg(feature = "host")]
    Host(Handle),
}

/// Equal for clones of one source: its address, and that of its context.
type Identity = (usize, usize);

impl Source {
    /// The parent for a request's child. `outer` is what a layer further out has opened. It is
    /// `None` if the source has no container to give, and the cause is then in the log.
    ///
    /// Two layers over one source nest, so that the request keeps its values and its generation.
    #[inline]
    pub(super) fn parent(&self, outer: Option<&RequestContainer>) -> Option<Parent> {
        if let Some(outer) = outer.filter(|outer| outer.source == self.identity()) {
            return Some(Parent { container: outer.container.clone(), outer_layers: outer.layers });
        }
        let container = match self {
            Self::Fixed(container) => container.clone(),
            Self::Live(live) => live.current(),
            #[cfg(feature = "host")]
            Self::Host(host) => host.generation().or_else(no_host)?,
        };
        Some(Parent { container, outer_layers: 0 })
    }

    /// The handle to `child` that travels with the request. `outer_layers` is its parent's.
    #[inline]
    pub(super) fn handle(&self, child: &Container, outer_layers: usize) -> RequestContainer {
        RequestContainer { container: child.clone(), source: self.identity(), layers: outer_layers + 1 }
    }

    #[inline]
    fn identity(&self) -> Identity {
        match self {
            Self::Fixed(container) => identity(container),
            Self::Live(live) => (live.address(), 0),
            #[cfg(feature = "host")]
            Self::Host(host) => (host.address(), 0),
        }
    }
}

#[cfg(feature = "host")]
#[cold]
fn no_host() -> Option<Container> {
    crate::base::report(&crate::messages::request_without_host());
    None
}

/// The child that the layer opened for this request. It dereferences to [`Container`].
///
/// A handler takes it as an extractor, for props, names or another context. Middleware finds it
/// in the request's extensions. Once the request is over, lookups give
/// [`Closed`](crate::ErrorKind::Closed).
#[derive(Clone, Debug)]
pub struct RequestContainer {
    container: Container,
    source: Identity,
    /// How many containers, from this one up, are children that were opened for this request.
    layers: usize,
}

impl Deref for RequestContainer {
    type Target = Container;

    #[inline]
    fn deref(&self) -> &Container {
        &self.container
    }
}
