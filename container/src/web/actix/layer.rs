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
/// The outcome is `Failure` for a status of 400 and up, or an error from inner middleware or the
/// body. It is `Dropped` after a panic, or if the server drops the request, and otherwise
/// `Success`. Over HTTP/1, actix-web lets a handler finish after its client has gone, unless the
/// server has `h1_allow_half_closed(false)`.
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
    pub(super) steps: Vec<Step>,
    pub(super) overrule: Option<Rc<Overrule>>,
}

#[derive(Clone)]
pub(super) enum Step {
    AtOnce(Rc<SyncStep>),
    Awaited(Rc<AsyncStep>),
}

type SyncStep = dyn Fn(&ServiceRequest, Builder) -> Builder;
type AsyncStep = dyn for<'a> Fn(&'a mut ServiceRequest, &'a Container, Builder) -> LocalFuture<'a, Builder>;
type Overrule = dyn Fn(&ResponseHead, Outcome) -> Outcome;

impl ContainerLayer {
    /// A layer that opens children of `app`: a [`Container`] or a [`Live`](crate::Live).
    pub fn new(app: impl ContainerSource) -> Self {
        Self { source: app.into_source(), steps: Vec::new(), overrule: None }
    }

    /// Has `prepare` add values and the context to each child. Several calls run in their order.
    pub fn with_child(mut self, prepare: impl Fn(&ServiceRequest, Builder) -> Builder + 'static) -> Self {
        self.steps.push(Step::AtOnce(Rc::new(prepare)));
        self
    }

    /// As [`with_child`](Self::with_child), for an `async fn` or async closure that may load a row
    /// or refuse the request. Its error is the answer: no child is built and no handler runs.
    ///
    /// Its second parameter is the child's parent: with a `Live`, this request's generation.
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
