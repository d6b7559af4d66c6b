//! A child for one piece of work, which is closed with the work's outcome.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use crate::base::{Error, Result, SharedContext, key_of, report};
use crate::inject::{Dependency, Nameable};
use crate::model::{Field, Needs, Outcome, Shape, Timing};
use crate::run::{self, Container, CurrentScope, Frame, Resolver, Scope, lookup};
use crate::{Builder, messages};

impl Builder {
    /// Builds the container, gives it to `work`, and closes it with the outcome: `Success` for `Ok`,
    /// `Failure` for `Err`, and `Dropped` for a panic.
    ///
    /// ```
    /// use container::Container;
    ///
    /// struct Order(u32);
    ///
    /// let app = Container::builder().input::<Order>().build()?;
    /// let number = app.child().instance(Order(7)).run(|child| child.get::<Order>().map(|order| order.0))?;
    /// assert_eq!(number, 7);
    /// # Ok::<(), container::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the container cannot be built, if `work` fails, or if a close hook fails. When both `work`
    /// and a hook fail, the result is the error of `work`, and the hook's error is logged.
    ///
    /// An object with only an async hook gives `NeedsAsync`, so call `run_async` for it. The hooks then
    /// get `Failure`, in the container's spawner.
    pub fn run<T, E: From<Error>>(self, work: impl FnOnce(&Container) -> Result<T, E>) -> Result<T, E> {
        let child = Unclosed(self.build()?);
        let result = work(&child.0);
        let closed = child.0.close(outcome_of(&result));
        if !child.0.scope.cache.is_closed() {
            // An async hook made `close` refuse, so the caller gets an error whatever the work did.
            run::close_without_caller(&child.0.scope, Outcome::Failure);
        }
        combine(result, closed)
    }

    /// As [`run`](Self::run), for async work and async hooks. If the future is dropped, the container
    /// closes with `Dropped`.
    ///
    /// # Errors
    /// As `run`.
    #[cfg(feature = "async")]
    pub async fn run_async<T, E: From<Error>>(
        self,
        work: impl AsyncFnOnce(&Container) -> Result<T, E>,
    ) -> Result<T, E> {
        let child = Unclosed(self.build()?);
        let result = work(&child.0).await;
        child.close_async(result).await
    }
}

/// Closes its container with `Dropped` if nothing else has, even while the work keeps a handle to it.
struct Unclosed(Container);

impl Unclosed {
    #[cfg(feature = "async")]
    async fn close_async<T, E: From<Error>>(&self, result: Result<T, E>) -> Result<T, E> {
        let outcome = outcome_of(&result);
        combine(result, self.0.close_async(outcome).await)
    }
}

impl Drop for Unclosed {
    fn drop(&mut self) {
        if !self.0.scope.cache.is_closed() {
            run::close_without_caller(&self.0.scope, Outcome::Dropped);
        }
    }
}

fn outcome_of<T, E>(result: &Result<T, E>) -> Outcome {
    if result.is_ok() { Outcome::Success } else { Outcome::Failure }
}

fn combine<T, E: From<Error>>(result: Result<T, E>, closed: Result<()>) -> Result<T, E> {
    match (result, closed) {
        (Ok(_), Err(hook)) => Err(hook.into()),
        (result, closed) => {
            closed.unwrap_or_else(|hook| report(&hook));
            result
        }
    }
}

/// A field that opens a child for each call, gets a `K` from it, and closes it with the outcome.
///
/// It is how a singleton, such as a worker, uses scoped objects. `build` checks `K` as a child would
/// see it.
///
/// ```
/// use container::{Container, Injectable, PerChild};
/// use std::sync::Arc;
///
/// #[container::injectable(input)]
/// struct Message(&'static str);
///
/// #[derive(Injectable)]
/// #[injectable(scoped)]
/// struct Handler(Arc<Message>);
///
/// #[derive(Injectable)]
/// #[injectable(singleton)]
/// struct Worker(PerChild<Handler>);
///
/// let app = Container::builder().register::<Message>().register::<Handler>().register::<Worker>().build()?;
/// let worker = app.get::<Worker>()?;
/// let for_message = worker.0.with(|child| child.instance(Message("hello")));
/// assert_eq!(for_message.run(|handler| container::Result::<_>::Ok(handler.0.0))?, "hello");
/// # Ok::<(), container::Error>(())
/// ```
///
/// It does not keep a container alive. It opens children of the container that built its holder, until
/// a [`Live`](crate::Live) swaps in a generation that shares the holder. So holding one does not make
/// a singleton be built again at a reload.
pub struct PerChild<K: ?Sized> {
    parent: Arc<CurrentScope>,
    /// The holder's context, unless that is the container's own.
    context: Option<Arc<SharedContext>>,
    name: Option<&'static str>,
    kind: PhantomData<fn() -> Arc<K>>,
}

/// A child that [`PerChild::with`] has described, and that is opened when it is run.
#[must_use = "the child is not opened until `run` or `run_async` is called"]
pub struct PreparedChild<K: ?Sized> {
    builder: Result<Builder>,
    name: Option<&'static str>,
    kind: PhantomData<fn() -> Arc<K>>,
}

impl<K: ?Sized + Send + Sync + 'static> PerChild<K> {
    /// Adds to the child of one call, usually the message that it is for.
    pub fn with(&self, describe: impl FnOnce(Builder) -> Builder) -> PreparedChild<K> {
        let scope = self.parent.get::<Scope>().ok_or_else(messages::no_parent_for_child);
        let builder =
            scope.map(|scope| describe(Builder::under(Container { scope, context: self.context.clone() })));
        PreparedChild { builder, name: self.name, kind: PhantomData }
    }

    /// Opens a child, gives `work` the child's `K`, and closes the child as [`Builder::run`] does.
    ///
    /// # Errors
    /// As `Builder::run`, and if the parent is closed or gone, or `K` cannot be built.
    pub fn run<T, E: From<Error>>(&self, work: impl FnOnce(Arc<K>) -> Result<T, E>) -> Result<T, E> {
        self.with(|child| child).run(work)
    }

    /// As [`run`](Self::run), awaiting the async parts, the work and the async hooks.
    ///
    /// # Errors
    /// As `run`.
    #[cfg(feature = "async")]
    pub async fn run_async<T, E: From<Error>, Work: Future<Output = Result<T, E>>>(
        &self,
        work: impl FnOnce(Arc<K>) -> Work,
    ) -> Result<T, E> {
        self.with(|child| child).run_async(work).await
    }
}

impl<K: ?Sized + Send + Sync + 'static> PreparedChild<K> {
    /// As [`PerChild::run`].
    ///
    /// # Errors
    /// As `PerChild::run`.
    pub fn run<T, E: From<Error>>(self, work: impl FnOnce(Arc<K>) -> Result<T, E>) -> Result<T, E> {
        self.builder?.run(|child| work(lookup::get_named(&child.frame(), self.name, &Field::PLAIN)?))
    }

    /// As [`PerChild::run_async`].
    ///
    /// # Errors
    /// As `PerChild::run`.
    #[cfg(feature = "async")]
    pub async fn run_async<T, E: From<Error>, Work: Future<Output = Result<T, E>>>(
        self,
        work: impl FnOnce(Arc<K>) -> Work,
    ) -> Result<T, E> {
        let child = Unclosed(self.builder?.build()?);
        let future = lookup::get_async(&child.0.frame(), self.name, &Field::PLAIN);
        let result = match future.await {
            Ok(object) => work(object).await,
            Err(error) => Err(error.into()),
        };
        child.close_async(result).await
    }
}

impl<K: ?Sized + Send + Sync + 'static> Dependency for PerChild<K> {
    fn declare(needs: &mut Needs) {
        Self::__declare(needs);
    }

    fn resolve(resolver: &Resolver) -> Result<Self> {
        Self::__resolve(&resolver.frame(), resolver.asking_field())
    }

    fn __declare(needs: &mut Needs) {
        needs.qualified(key_of::<K>(), Shape::One, false, Timing::InChild);
    }

    fn __resolve(frame: &Frame<'_>, field: &'static Field) -> Result<Self> {
        let context = Container::in_context(Arc::clone(frame.scope), frame.context).context;
        Ok(Self {
            parent: frame.note_children_for(key_of::<K>(), field),
            context,
            name: field.qualifier,
            kind: PhantomData,
        })
    }
}

impl<K: ?Sized + Send + Sync + 'static> Nameable for PerChild<K> {}

impl<K: ?Sized> Clone for PerChild<K> {
    fn clone(&self) -> Self {
        Self { parent: Arc::clone(&self.parent), context: self.context.clone(), ..*self }
    }
}

impl<K: ?Sized + 'static> fmt::Debug for PerChild<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PerChild<{}>", key_of::<K>())
    }
}

impl<K: ?Sized + 'static> fmt::Debug for PreparedChild<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PreparedChild<{}>", key_of::<K>())
    }
}
