//! A lookup that is put off, and made anew each time.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::weak::Origin;
use crate::base::{Result, key_of};
use crate::model::Field;
use crate::run::{Frame, Props, lookup};

/// Looks `K` up each time it is asked, in the container and under the context that built its owner.
///
/// It breaks a cycle. Once that container is closed or gone, it gives
/// [`Closed`](crate::ErrorKind::Closed).
///
/// ```
/// use container::{Container, Injectable, Provider, props};
///
/// #[derive(Injectable)]
/// struct Row {
///     #[inject(default)]
///     number: u32,
/// }
///
/// #[derive(Injectable)]
/// struct Table {
///     rows: Provider<Row>,
/// }
///
/// let app = Container::builder().register::<Row>().register::<Table>().build()?;
/// let table = app.get::<Table>()?;
/// assert_eq!(table.rows.get()?.number, 0);
/// assert_eq!(table.rows.get_with(props! { number: 7_u32 })?.number, 7);
/// # Ok::<(), container::Error>(())
/// ```
pub struct Provider<K: ?Sized> {
    pub(super) origin: Origin,
    pub(super) field: &'static Field,
    kind: PhantomData<fn() -> Arc<K>>,
}

impl<K: ?Sized + Send + Sync + 'static> Provider<K> {
    pub(super) fn new(frame: &Frame<'_>, field: &'static Field, takes_props: bool) -> Self {
        frame.note_handle_to(key_of::<K>(), field, takes_props);
        Self { origin: Origin::of(frame), field, kind: PhantomData }
    }

    /// As [`Container::get`](crate::Container::get).
    ///
    /// # Errors
    /// If the container is closed or gone, or the lookup fails.
    pub fn get(&self) -> Result<Arc<K>> {
        lookup::get_named(&self.origin.frame(&self.origin.upgrade()?), self.field.qualifier, &Field::PLAIN)
    }

    /// As [`Container::get_with`](crate::Container::get_with).
    ///
    /// # Errors
    /// If the container is closed or gone, or the lookup fails.
    pub fn get_with(&self, props: Props) -> Result<Arc<K>> {
        lookup::get_with(
            &self.origin.frame(&self.origin.upgrade()?),
            self.field.qualifier,
            props,
            &Field::PLAIN,
        )
    }

    /// As [`get`](Self::get), awaiting the async parts.
    ///
    /// # Errors
    /// As `get`.
    #[cfg(feature = "async")]
    pub async fn get_async(&self) -> Result<Arc<K>> {
        let scope = self.origin.upgrade()?;
        let future = lookup::get_async(&self.origin.frame(&scope), self.field.qualifier, &Field::PLAIN);
        future.await
    }

    /// As [`get_with`](Self::get_with), awaiting the async parts.
    ///
    /// # Errors
    /// As `get_with`.
    #[cfg(feature = "async")]
    pub async fn get_with_async(&self, props: Props) -> Result<Arc<K>> {
        let scope = self.origin.upgrade()?;
        let future =
            lookup::get_with_async(&self.origin.frame(&scope), self.field.qualifier, props, &Field::PLAIN);
        future.await
    }
}

impl<K: ?Sized> Clone for Provider<K> {
    fn clone(&self) -> Self {
        Self { origin: self.origin.clone(), ..*self }
    }
}

impl<K: ?Sized + 'static> fmt::Debug for Provider<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Provider<{}>", key_of::<K>())
    }
}
