//! A lookup that is put off, and made anew each time.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::{Props, WeakContainer};
use crate::Frame;
use crate::base::{Result, key_of};
use crate::model::Field;

/// Looks `K` up each time it is asked, in the container and under the context that built its owner.
///
/// It breaks a cycle. Once that container is closed or gone, it gives
/// [`Closed`](crate::ErrorKind::Closed).
pub struct Provider<K: ?Sized> {
    pub(super) container: WeakContainer,
    pub(super) field: &'static Field,
    kind: PhantomData<fn() -> Arc<K>>,
}

impl<K: ?Sized + Send + Sync + 'static> Provider<K> {
    pub(super) fn new(frame: &Frame<'_>, field: &'static Field) -> Self {
        Self { container: WeakContainer::new(frame), field, kind: PhantomData }
    }

    /// As [`Container::get`](crate::Container::get).
    ///
    /// # Errors
    /// If the container is closed or gone, or the lookup fails.
    pub fn get(&self) -> Result<Arc<K>> {
        self.get_with(Props::new())
    }

    /// As [`Container::get_with`](crate::Container::get_with).
    ///
    /// # Errors
    /// If the container is closed or gone, or the lookup fails.
    pub fn get_with(&self, props: Props) -> Result<Arc<K>> {
        self.container.upgrade()?.frame().get_with(self.field.qualifier, props, &Field::PLAIN)
    }

    /// As [`get`](Self::get), awaiting the async parts.
    ///
    /// # Errors
    /// As `get`.
    #[cfg(feature = "async")]
    pub async fn get_async(&self) -> Result<Arc<K>> {
        self.get_with_async(Props::new()).await
    }

    /// As [`get_with`](Self::get_with), awaiting the async parts.
    ///
    /// # Errors
    /// As `get_with`.
    #[cfg(feature = "async")]
    pub async fn get_with_async(&self, props: Props) -> Result<Arc<K>> {
        self.container.upgrade()?.frame().get_async(self.field.qualifier, props, &Field::PLAIN).await
    }
}

impl<K: ?Sized> Clone for Provider<K> {
    fn clone(&self) -> Self {
        Self { container: self.container.clone(), ..*self }
    }
}

impl<K: ?Sized + 'static> fmt::Debug for Provider<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Provider<{}>", key_of::<K>())
    }
}
