//! The layer's options.

use std::fmt;
use std::sync::Arc;

use http::{request, response};

use super::pick::{Pick, SendPick};
use super::rejection::Rejection;
use crate::web::source::{ContainerSource, Source};
use crate::{BoxFuture, Builder, Container, Outcome};

/// Opens a child for each request, and closes it with the request's [`Outcome`].
///
/// The outcome is `Failure` for a status of 400 and up, an error from the service or the body, or
/// a `grpc-status` other than zero. It is `Dropped` after a disconnect or a panic, and otherwise
/// `Success`.
///
/// With a complete body the child closes before the response leaves, and a failed hook turns a
/// success into a bare 500. With a streamed body it closes when the stream ends, and a failed hook
/// breaks the stream off. Async hooks that outlast their request go on in the current tokio
/// runtime, or without one in the container's [`spawner`](Builder::spawner).
///
/// Inside another layer over the same container, this one opens a child of that one's child.
#[derive(Clone)]
#[must_use = "a layer does nothing until it is applied to a service"]
pub struct ContainerLayer {
    pub(super) options: Arc<Options>,
}

#[derive(Clone)]
pub(super) struct Options {
    pub(super) source: Source,
    pub(super) pick: Option<Pick>,
    /// The steps before the first async one. They need no clone of the service.
    pub(super) at_once: Vec<Arc<Step>>,
    pub(super) awaited: Vec<Arc<AsyncStep>>,
    pub(super) overrule: Option<Arc<Overrule>>,
}

type Step = dyn Fn(&request::Parts, Builder) -> Builder + Send + Sync;
type AsyncStep = dyn for<'a> Fn(&'a mut request::Parts, &'a Container, Builder) -> Prepared<'a> + Send + Sync;
type Prepared<'a> = BoxFuture<'a, Result<Builder, Rejection>>;
pub(super) type Overrule = dyn Fn(&response::Parts, Outcome) -> Outcome + Send + Sync;

impl ContainerLayer {
    /// A layer that opens children of `app`: a [`Container`], a [`Live`](crate::Live) or a
    /// `host::Handle`. While a handle's host is not running, requests get a bare 503.
    pub fn new(app: impl ContainerSource) -> Self {
        let source = app.into_source();
        let options =
            Options { source, pick: None, at_once: Vec::new(), awaited: Vec::new(), overrule: None };
        Self { options: Arc::new(options) }
    }

    /// Has `pick` choose the container that each child is opened under, such as a tenant's. After a
    /// [`Rejection`] no child is built and no handler runs.
    ///
    /// Its second parameter is the layer's container: with a `Live`, this request's generation. It
    /// is never a request's child, so a child that is opened under it may be kept. If an outer layer
    /// has picked a parent, it is that one. What outer layers added to their children is added to
    /// this one too.
    ///
    /// `pick` runs before every [`with_child`](Self::with_child). A later call replaces it.
    ///
    /// ```
    /// use container::Container;
    /// use container::tower::ContainerLayer;
    /// use http::StatusCode;
    ///
    /// let app = Container::empty();
    /// let acme = app.child().instance("Acme").build()?;
    /// let layer = ContainerLayer::new(app).with_parent(move |parts, app| match parts.headers.get("tenant") {
    ///     None => Ok(app.clone()),
    ///     Some(name) if name == "acme" => Ok(acme.clone()),
    ///     Some(_) => Err(StatusCode::NOT_FOUND.into()),
    /// });
    /// # Ok::<(), container::Error>(())
    /// ```
    pub fn with_parent(
        mut self,
        pick: impl Fn(&request::Parts, &Container) -> Result<Container, Rejection> + Send + Sync + 'static,
    ) -> Self {
        Arc::make_mut(&mut self.options).pick = Some(Pick::AtOnce(Arc::new(pick)));
        self
    }

    /// As [`with_parent`](Self::with_parent), for an `async fn` or async closure that may load a
    /// tenant or run axum's extractors.
    pub fn with_parent_async<F>(mut self, pick: F) -> Self
    where
        F: AsyncFnOnce(&mut request::Parts, &Container) -> Result<Container, Rejection>,
        F: for<'a> SendPick<'a> + Clone + Send + Sync + 'static,
    {
        Arc::make_mut(&mut self.options).pick = Some(Pick::awaited(pick));
        self
    }

    /// Has `prepare` add values and the context to each child. Several calls run in their order.
    pub fn with_child(
        mut self,
        prepare: impl Fn(&request::Parts, Builder) -> Builder + Send + Sync + 'static,
    ) -> Self {
        let options = Arc::make_mut(&mut self.options);
        if options.awaited.is_empty() {
            options.at_once.push(Arc::new(prepare));
        } else {
            options.awaited.push(Arc::new(move |parts, _, child| {
                Box::pin(std::future::ready(Ok(prepare(parts, child))))
            }));
        }
        self
    }

    /// As [`with_child`](Self::with_child), for an `async fn` or async closure that may load a row
    /// or refuse the request. After a [`Rejection`] no child is built and no handler runs.
    ///
    /// Its second parameter is the child's parent: with a `Live`, this request's generation, unless
    /// [`with_parent`](Self::with_parent) picked another.
    pub fn with_child_async<F>(mut self, prepare: F) -> Self
    where
        F: AsyncFnOnce(&mut request::Parts, &Container, Builder) -> Result<Builder, Rejection>,
        F: for<'a> SendCall<'a> + Clone + Send + Sync + 'static,
    {
        let awaited = &mut Arc::make_mut(&mut self.options).awaited;
        awaited.push(Arc::new(move |parts, parent, child| prepare.clone().begin(parts, parent, child)));
        self
    }

    /// Has `decide` choose the outcome, given the head of the response and the usual outcome for it.
    ///
    /// A body that then fails is still `Failure`, and a disconnect or a panic still `Dropped`.
    pub fn outcome(
        mut self,
        decide: impl Fn(&response::Parts, Outcome) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        Arc::make_mut(&mut self.options).overrule = Some(Arc::new(decide));
        self
    }
}

impl fmt::Debug for ContainerLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ContainerLayer").field("source", &self.options.source).finish_non_exhaustive()
    }
}

/// Says that the future of a function given to [`ContainerLayer::with_child_async`] is `Send`,
/// which `AsyncFnOnce` cannot. It is sealed, and every such function has it.
pub trait SendCall<'a>: Sealed<'a> {}

impl<'a, F: Sealed<'a>> SendCall<'a> for F {}

pub trait Sealed<'a> {
    fn begin(self, parts: &'a mut request::Parts, parent: &'a Container, child: Builder) -> Prepared<'a>;
}

impl<'a, F, Fut> Sealed<'a> for F
where
    F: FnOnce(&'a mut request::Parts, &'a Container, Builder) -> Fut,
    Fut: Future<Output = Result<Builder, Rejection>> + Send + 'a,
{
    fn begin(self, parts: &'a mut request::Parts, parent: &'a Container, child: Builder) -> Prepared<'a> {
        Box::pin(self(parts, parent, child))
    }
}
