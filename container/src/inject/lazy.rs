//! A lookup that is put off, and made once.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Provider;
use crate::base::{Label, Object, Result, Subject, key_of};
use crate::model::Field;
use crate::run::{Cache, Scope, SlotAccess, SlotRequest};
use crate::{Frame, messages};

/// Looks `K` up when it is first asked, in the container and under the context that built its
/// owner, and gives the same object from then on. Clones share that object.
///
/// It breaks a cycle, and lets go of the object when that container goes, so a cycle through it
/// does not leak. Once the container is closed or gone, it gives [`Closed`](crate::ErrorKind::Closed).
///
/// ```
/// use container::{Container, Injectable, Lazy};
///
/// #[derive(Injectable)]
/// struct Fonts;
///
/// #[derive(Injectable)]
/// struct Printer {
///     fonts: Lazy<Fonts>,
/// }
///
/// let app = Container::builder().register::<Fonts>().register::<Printer>().build()?;
/// let printer = app.get::<Printer>()?; // `Fonts` is not built yet.
/// printer.fonts.get()?;
/// # Ok::<(), container::Error>(())
/// ```
pub struct Lazy<K: ?Sized> {
    provider: Provider<K>,
    /// A cache, so that racing and re-entering callers are treated as for any cached object.
    cell: OnceLock<Arc<Cache>>,
}

impl<K: ?Sized + Send + Sync + 'static> Lazy<K> {
    pub(super) fn new(frame: &Frame<'_>, field: &'static Field) -> Self {
        Self { provider: Provider::new(frame, field, false), cell: OnceLock::new() }
    }

    /// The object. After a failure, the next call tries again.
    ///
    /// # Errors
    /// If the container is closed or gone, or the lookup fails.
    pub fn get(&self) -> Result<Arc<K>> {
        let (scope, label) = (self.provider.origin.upgrade()?, self.label());
        match SlotRequest::only(self.cell()).get_or_claim(&label, &|| false)? {
            SlotAccess::Ready(object) => unwrap(&object),
            SlotAccess::Claimed(claim) => {
                let nested = claim.enter();
                let typed = self.provider.get()?;
                drop(nested);
                claim.store_plain(&self.adopted(&scope, &typed));
                Ok(typed)
            }
        }
    }

    /// As [`get`](Self::get), awaiting the async parts.
    ///
    /// # Errors
    /// As `get`.
    #[cfg(feature = "async")]
    pub async fn get_async(&self) -> Result<Arc<K>> {
        let (scope, label) = (self.provider.origin.upgrade()?, self.label());
        let request = SlotRequest::only(self.cell());
        match request.get_or_claim_async(crate::run::IfReserved::Wait, &label, &|| false).await? {
            SlotAccess::Ready(object) => unwrap(&object),
            SlotAccess::Claimed(claim) => {
                let poller = crate::run::BuildPoller::new(Some(claim.activity()));
                let typed =
                    poller.drive(std::pin::pin!(self.provider.get_async()), || claim.suspend()).await?;
                claim.store_plain(&self.adopted(&scope, &typed));
                Ok(typed)
            }
        }
    }

    fn label(&self) -> Label {
        Label { subject: Subject::Type(*key_of::<Self>()), site: self.provider.field.site }
    }

    /// `typed` as the cell keeps it, with `scope` set to empty the cell when it goes.
    fn adopted(&self, scope: &Scope, typed: &Arc<K>) -> Object {
        scope.cache.adopt_lazy(self.cell());
        Arc::new(Arc::clone(typed))
    }
}

impl<K: ?Sized> Lazy<K> {
    fn cell(&self) -> &Arc<Cache> {
        self.cell.get_or_init(|| Arc::new(Cache::new()))
    }
}

fn unwrap<K: ?Sized + Send + Sync + 'static>(object: &Object) -> Result<Arc<K>> {
    object.downcast_ref().cloned().ok_or_else(|| messages::internal_type_mismatch(key_of::<K>()))
}

impl<K: ?Sized> Clone for Lazy<K> {
    fn clone(&self) -> Self {
        Self { provider: self.provider.clone(), cell: Arc::clone(self.cell()).into() }
    }
}

impl<K: ?Sized + 'static> fmt::Debug for Lazy<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Lazy<{}>", key_of::<K>())
    }
}
