//! The middleware's options.

use std::fmt;
use std::rc::Rc;

use actix_web::dev::{ResponseHead, ServiceRequest};

use super::LocalFuture;
use crate::web::source::{ContainerSource, Source};
use crate::{Builder, Container, Outcome};

/// Middleware that opens a child for each request, and closes it with the request's [`Outcome`].
/// Make it inside the closure given to `HttpServer::new`, and pass it to `wrap`.
///
/// The outcome is `Failure` for a status of 400 and up, also in an error from inner middleware, or
/// for a body that fails. It is `Dropped` after a panic, or if the server drops the request, and
/// otherwise `Success`. actix-web lets a handler finish after its client has gone: always over
/// HTTP/2, and over HTTP/1 unless the server has `h1_allow_half_closed(false)`.
///
/// With a complete body the child closes before the response leaves, and a failed hook turns a
/// success into a bare 500. With a streamed body it closes when the stream ends, and a failed hook
/// breaks the stream off. Async hooks that outlast their request go on in the worker's runtime.
///
/// Inside another layer over the same container, this one opens a child of that one's child.
#[derive(Clone)]
#[must_use = "middleware does nothing until it is passed to `wrap`"]
pub struct ContainerLayer {
    pub(super) source: Source,
    pub(super) pick: Option<Pick>,
    pub(super) steps: Vec<Step>,
    pub(super) overrule: Option<Rc<Overrule>>,
}

#[derive(Clone)]
pub(super) enum Step {
    AtOnce(Rc<SyncStep>),
    Awaited(Rc<AsyncStep>),
}

#[derive(Clone)]
pub(super) enum Pick {
    AtOnce(Rc<SyncPick>),
    Awaited(Rc<AsyncPick>),
}

type SyncPick = dyn Fn(&ServiceRequest, &Container) -> actix_web::Result<Container>;
type AsyncPick = dyn for<'a> Fn(&'a mut ServiceRequest, &'a Container) -> LocalFuture<'a, Container>;
type SyncStep = dyn Fn(&ServiceRequest, Builder) -> Builder;
type AsyncStep = dyn for<'a> Fn(&'a mut ServiceRequest, &'a Container, Builder) -> LocalFuture<'a, Builder>;
type Overrule = dyn Fn(&ResponseHead, Outcome) -> Outcome;

impl ContainerLayer {
    /// A layer that opens children of `app`: a [`Container`], a [`Live`](crate::Live) or a
    /// `host::Handle`. While a handle's host is not running, requests get a bare 503.
    pub fn new(app: impl ContainerSource) -> Self {
        Self { source: app.into_source(), pick: None, steps: Vec::new(), overrule: None }
    }

    /// Has `pick` choose the container that each child is opened under, such as a tenant's. Its
    /// error is the answer: no child is built and no handler runs.
    ///
    /// Its second parameter is the layer's container: with a `Live`, this request's generation. It
    /// is never a request's child, so a child that is opened under it may be kept. If an outer layer
    /// has picked a parent, it is that one. What outer layers added to their children is added to
    /// this one too.
    ///
    /// `pick` runs before every [`with_child`](Self::with_child). A later call replaces it.
    ///
    /// ```
    /// use actix_web::error::ErrorNotFound;
    /// use container::Container;
    /// use container::actix::ContainerLayer;
    ///
    /// let app = Container::empty();
    /// let acme = app.child().instance("Acme").build()?;
    /// let layer = ContainerLayer::new(app).with_parent(move |request, app| match request.headers().get("tenant") {
    ///     None => Ok(app.clone()),
    ///     Some(name) if name == "acme" => Ok(acme.clone()),
    ///     Some(_) => Err(ErrorNotFound("no such tenant")),
    /// });
    /// # Ok::<(), container::Error>(())
    /// ```
    pub fn with_parent(
        mut self,
        pick: impl Fn(&ServiceRequest, &Container) -> actix_web::Result<Container> + 'static,
    ) -> Self {
        self.pick = Some(Pick::AtOnce(Rc::new(pick)));
        self
    }

    /// As [`with_parent`](Self::with_parent), for an `async fn` or async closure that may load a
    /// tenant or run extractors.
    pub fn with_parent_async<F>(mut self, pick: F) -> Self
    where
        F: AsyncFn(&mut ServiceRequest, &Container) -> actix_web::Result<Container> + 'static,
    {
        let pick = Rc::new(pick);
        self.pick = Some(Pick::Awaited(Rc::new(move |request, app| {
            let pick = Rc::clone(&pick);
            Box::pin(async move { pick(request, app).await })
        })));
        self
    }

    /// Has `prepare` add values and the context to each child. Several calls run in their order.
    pub fn with_child(mut self, prepare: impl Fn(&ServiceRequest, Builder) -> Builder + 'static) -> Self {
        self.steps.push(Step::AtOnce(Rc::new(prepare)));
        self
    }

    /// As [`with_child`](Self::with_child), for an `async fn` or async closure that may load a row
    /// or refuse the request. Its error is the answer: no child is built and no handler runs.
    ///
    /// Its second parameter is the child's parent: with a `Live`, this request's generation, unless
    /// [`with_parent`](Self::with_parent) picked another.
    pub fn with_child_async<F>(mut self, prepare: F) -> Self
    where
        F: AsyncFn(&mut ServiceRequest, &Container, Builder) -> actix_web::Result<Builder> + 'static,
    {
        let prepare = Rc::new(prepare);
        self.steps.push(Step::Awaited(Rc::new(move |request, parent, child| {
            let prepare = Rc::clone(&prepare);
            Box::pin(async move { prepare(request, parent, child).await })
        })));
        self
    }

    /// Has `decide` choose the outcome, given the head of the response and the usual outcome for it.
    ///
    /// A body that then fails is still `Failure`, and a disconnect or a panic still `Dropped`.
    pub fn outcome(mut self, decide: impl Fn(&ResponseHead, Outcome) -> Outcome + 'static) -> Self {
        self.overrule = Some(Rc::new(decide));
        self
    }
}

impl fmt::Debug for ContainerLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ContainerLayer").field("source", &self.source).finish_non_exhaustive()
    }
}
