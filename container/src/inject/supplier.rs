//! One registration of a kind, which is known by its name and metadata before it is built.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::weak::Origin;
use crate::base::{Error, ErrorKind, Result, key_of};
use crate::messages;
use crate::model::Recipe;
use crate::plan::Binding;
use crate::run::{Container, Frame, Props, lookup};

/// One way to get a `K`, which has not been built.
///
/// A field `Vec<Supplier<K>>`, or [`Container::suppliers`], lists every unnamed match and the best
/// match under each name. Choose among them by [`name`](Self::name) or [`meta`](Self::meta), and
/// build only those that you need.
///
/// ```
/// use container::{Container, Injectable, Supplier};
///
/// trait Job: Send + Sync {}
/// struct Minutes(u32);
///
/// #[derive(Injectable)]
/// #[injectable(kind = dyn Job, scoped, meta = Minutes(5))]
/// struct Sweep;
/// impl Job for Sweep {}
///
/// #[derive(Injectable)]
/// #[injectable(singleton)]
/// struct Scheduler(Vec<Supplier<dyn Job>>);
///
/// let app = Container::builder().register::<Sweep>().register::<Scheduler>().build()?;
/// let scheduler = app.get::<Scheduler>()?;
/// let due = scheduler.0.iter().filter(|job| job.meta::<Minutes>().is_some_and(|every| 15 % every.0 == 0));
/// for job in due {
///     app.child().run(|child| job.get_in(child))?;
/// }
/// # Ok::<(), container::Error>(())
/// ```
pub struct Supplier<K: ?Sized> {
    pub(crate) origin: Origin,
    pub(crate) binding: Binding,
    /// A copy, so that the supplier can describe itself after its container has gone.
    pub(crate) recipe: Recipe,
    has_decorators: bool,
    kind: PhantomData<fn() -> Arc<K>>,
}

impl<K: ?Sized + Send + Sync + 'static> Supplier<K> {
    /// The suppliers of `K` as `frame` sees them, in the order of `get_all`.
    pub(crate) fn list(frame: &Frame<'_>) -> Result<Vec<Self>> {
        let mut list = lookup::suppliers(frame, key_of::<K>(), |binding, has_decorators| Self {
            origin: Origin::of(frame),
            binding: *binding,
            recipe: frame.scope.node(binding).recipe.clone(),
            has_decorators,
            kind: PhantomData,
        })?;
        list.sort_unstable_by_key(|supplier| supplier.binding.list_order());
        Ok(list)
    }

    /// The name that it is registered under.
    pub fn name(&self) -> Option<&str> {
        self.recipe.terms().name.as_deref()
    }

    /// Its metadata of type `M`, from `meta = ..` or [`Registration::meta`](crate::Registration::meta).
    pub fn meta<M: Any>(&self) -> Option<&M> {
        self.recipe.terms().meta()
    }

    /// Its object, with its lifetime and its decorators, from the container and under the context
    /// that listed it.
    ///
    /// # Errors
    /// If that container is closed or gone, or the object cannot be built. A supplier that needs
    /// request state, and that a singleton or the root listed, needs [`get_in`](Self::get_in).
    pub fn get(&self) -> Result<Arc<K>> {
        self.get_with(Props::new())
    }

    /// As [`get`](Self::get), built afresh with `props` in the place of fields.
    ///
    /// # Errors
    /// As `get`, and as [`Container::get_with`].
    #[inline]
    pub fn get_with(&self, props: Props) -> Result<Arc<K>> {
        let scope = self.origin.upgrade()?;
        lookup::get_supplier(&self.origin.frame(&scope), &self.binding, self.has_decorators, props)
            .map_err(point_to_get_in)
    }

    /// Its object as `child` builds it, with that child's scoped objects, instances, context and decorators.
    ///
    /// # Errors
    /// [`OutsideScope`](ErrorKind::OutsideScope) unless `child` is the container that listed the
    /// supplier, or descends from it. Otherwise as [`Container::get`].
    pub fn get_in(&self, child: &Container) -> Result<Arc<K>> {
        lookup::get_supplier(&self.frame_in(child)?, &self.binding, true, Props::new())
    }

    /// As [`get`](Self::get), awaiting the async parts.
    ///
    /// # Errors
    /// As `get`.
    #[cfg(feature = "async")]
    pub async fn get_async(&self) -> Result<Arc<K>> {
        let scope = self.origin.upgrade()?;
        let future = lookup::get_supplier_async(&self.origin.frame(&scope), &self.binding, Props::new());
        future.await.map_err(point_to_get_in)
    }

    /// As [`get_with`](Self::get_with), awaiting the async parts.
    ///
    /// # Errors
    /// As `get_with`.
    #[cfg(feature = "async")]
    pub async fn get_with_async(&self, props: Props) -> Result<Arc<K>> {
        let scope = self.origin.upgrade()?;
        let future = lookup::get_supplier_async(&self.origin.frame(&scope), &self.binding, props);
        future.await.map_err(point_to_get_in)
    }

    /// As [`get_in`](Self::get_in), awaiting the async parts.
    ///
    /// # Errors
    /// As `get_in`.
    #[cfg(feature = "async")]
    pub async fn get_in_async(&self, child: &Container) -> Result<Arc<K>> {
        let future = lookup::get_supplier_async(&self.frame_in(child)?, &self.binding, Props::new());
        future.await
    }

    fn frame_in<'a>(&self, child: &'a Container) -> Result<Frame<'a>> {
        if !child.scope.chain().any(|scope| self.origin.is(scope)) {
            return Err(messages::supplier_of_another_container(self.recipe.label()));
        }
        child.scope.ensure_open().map(|()| Frame::new(&child.scope, child.current_context()))
    }
}

#[cold]
fn point_to_get_in(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Captive | ErrorKind::OutsideScope => messages::supplier_needs_child(error),
        _ => error,
    }
}

impl<K: ?Sized> Clone for Supplier<K> {
    fn clone(&self) -> Self {
        Self { origin: self.origin.clone(), recipe: self.recipe.clone(), ..*self }
    }
}

impl<K: ?Sized + 'static> fmt::Debug for Supplier<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Supplier<{}>({})", key_of::<K>(), self.recipe.label())
    }
}
