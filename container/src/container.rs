//! The handle to a built container.

use std::fmt;
use std::sync::Arc;

use crate::base::{Context, Error, IntoContext, Result, SharedContext};
use crate::inject::Arguments;
use crate::lookups::lookups;
use crate::model::{Field, Injectable, Outcome};
use crate::run::{self, Container, Frame, Scope, lookup};
use crate::{Builder, Group, InjectFnOnce, Props, WeakContainer, check};

impl Container {
    /// Starts a root container.
    pub fn builder() -> Builder {
        Builder::root()
    }

    /// A root container with no registrations.
    pub fn empty() -> Self {
        let mut scope = Scope::default();
        scope.set_layer(None, Box::default());
        Self { scope: Arc::new(scope), context: None }
    }

    /// Starts a child, usually one for each request. It has its own scoped objects, and may add or
    /// override anything without its parent or siblings seeing that.
    #[inline]
    pub fn child(&self) -> Builder {
        Builder::under(self.clone())
    }

    /// Starts a new generation from the same registrations, context, options and parent.
    ///
    /// The new container shares each singleton that is built by then and whose inputs, all the way
    /// down, are unchanged. A new instance replaces the one with its kind, name and context. A
    /// shared singleton is closed once, with the last generation that has it.
    pub fn rebuild(&self) -> Builder {
        Builder::succeeding(self)
    }

    lookups!();

    /// The same container under another context. Scoped objects that do not depend on the context
    /// are shared with this handle.
    #[must_use]
    pub fn with_context(&self, context: impl IntoContext) -> Container {
        Self { scope: Arc::clone(&self.scope), context: Some(Arc::new(context.erase())) }
    }

    /// The container that this one is a child of.
    pub fn parent(&self) -> Option<Container> {
        self.scope.parent.clone()
    }

    /// Whether this container was opened directly under `parent`, whatever their contexts. After a
    /// reload, it tells a child of the current generation from a child of a retired one.
    pub fn is_child_of(&self, parent: &Container) -> bool {
        self.scope.above().is_some_and(|own| Arc::ptr_eq(own, &parent.scope))
    }

    /// A handle that does not keep this container alive.
    pub fn downgrade(&self) -> WeakContainer {
        WeakContainer::new(&self.frame())
    }

    /// What `build` found in this container's own registrations that works, but is probably a
    /// mistake. [`Builder::strict`] makes these errors.
    pub fn warnings(&self) -> &[Error] {
        check::warnings(&self.scope)
    }

    /// Builds the singletons now, an ancestor's included, so that no request has to.
    ///
    /// It leaves out those that have been replaced, and those whose predicate does not hold or
    /// needs a request to decide.
    ///
    /// # Errors
    /// The first failure. What has been built stays, and can be closed.
    pub fn start(&self) -> Result<()> {
        lookup::start(&self.scope)
    }

    /// As [`start`](Self::start), building independent async singletons concurrently.
    ///
    /// # Errors
    /// The first failure, which cancels the builds under way.
    #[cfg(feature = "async")]
    pub async fn start_async(&self) -> Result<()> {
        lookup::start_async(&self.scope, |_| {}).await
    }

    /// Runs the close hooks of what this container has built, each before those of the objects that
    /// it uses. After one fails or panics, the rest see [`Outcome::Failure`].
    ///
    /// Lookups then give [`Closed`](crate::ErrorKind::Closed), and closing again does nothing.
    /// Children are not waited for: drain them first.
    ///
    /// # Errors
    /// Every failed hook, as [`Error::problems`]. If an async hook is pending, the error is
    /// [`NeedsAsync`](crate::ErrorKind::NeedsAsync) and nothing is closed.
    pub fn close(&self, outcome: Outcome) -> Result<()> {
        run::close(&self.scope, outcome)
    }

    /// As [`close`](Self::close), awaiting the async hooks.
    ///
    /// If another close is under way, it waits for that one, unless it is called from one of its hooks.
    /// It first waits for the hooks of children that were dropped and are closing in the spawner.
    ///
    /// If the future is dropped midway, the hooks go on in the [`spawner`](Builder::spawner).
    /// Without one, the next `close_async` resumes them.
    ///
    /// # Errors
    /// Every failed hook, as [`Error::problems`].
    #[cfg(feature = "async")]
    pub async fn close_async(&self, outcome: Outcome) -> Result<()> {
        run::CloseFuture::new(&*self.scope, outcome).await
    }

    /// A handle to `scope` under `context`.
    pub(crate) fn in_context(scope: Arc<Scope>, context: Option<&SharedContext>) -> Self {
        let is_own = SharedContext::identity(context) == SharedContext::identity(scope.context.as_ref());
        Self { scope, context: context.filter(|_| !is_own).cloned().map(Arc::new) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn frame(&self) -> Frame<'_> {
        Frame::new(&self.scope, self.current_context())
    }

    #[inline]
    fn asking_field(&self) -> &'static Field {
        &Field::PLAIN
    }
}

impl fmt::Debug for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scope = &self.scope;
        f.debug_struct("Container")
            .field("depth", &scope.level)
            .field(
                "registrations",
                &scope.own_layer.as_ref().map_or(scope.instances.len(), |layer| layer.nodes.len()),
            )
            .field("context", &self.frame().context_types().exact())
            .field("closed", &scope.cache.is_closed())
            .finish()
    }
}
