//! What a cached object read while it was built.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::slots::Key;
use crate::base::{Name, TypeKey};
use crate::model::Query;

/// Follows the building of one cached object, through all the transients beneath it.
pub(crate) struct Trace {
    /// The object depends on the context.
    varies: AtomicBool,
    /// Kept for a singleton only, so that `rebuild` can tell whether it is still good.
    reads: Option<Box<Mutex<Vec<Read>>>>,
}

/// One input of a singleton.
pub(crate) enum Read {
    /// A lookup. A single one has the id of the recipe that won.
    Lookup {
        query: Query<'static>,
        winner: Option<usize>,
    },
    /// A type that was built because it is registered nowhere.
    Implicit(&'static TypeKey),
    /// Another singleton, kept by the container at this level.
    Singleton(u32, Key),
    /// The singleton is the wrapper that `decorator` put around what `base` supplies.
    Wraps {
        kind: TypeKey,
        name: Option<Name>,
        base: usize,
        decorator: usize,
    },
    Context,
    /// A key of the settings, whether or not it was set.
    #[cfg(feature = "config")]
    Setting(Name),
    /// A handle to the container, through which it can read anything at any time.
    Handle,
}

impl Trace {
    #[inline]
    pub(crate) fn new(is_singleton: bool) -> Self {
        Self { varies: AtomicBool::new(false), reads: is_singleton.then(Box::default) }
    }

    /// Whether a singleton is being built, which must not take request state.
    #[inline]
    pub(crate) fn is_singleton(&self) -> bool {
        self.reads.is_some()
    }

    #[inline]
    pub(crate) fn varies(&self) -> bool {
        self.varies.load(Ordering::Relaxed)
    }

    #[inline]
    pub(crate) fn set_varies(&self) {
        self.varies.store(true, Ordering::Relaxed);
    }

    pub(crate) fn record(&self, new: impl IntoIterator<Item = Read>) {
        if let Some(reads) = &self.reads {
            reads.lock().unwrap_or_else(PoisonError::into_inner).extend(new);
        }
    }

    #[inline]
    pub(crate) fn take_reads(&self) -> Option<Vec<Read>> {
        Some(std::mem::take(&mut self.reads.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Counts what `other` read as read here.
    pub(crate) fn absorb(&self, other: &Self) {
        if other.varies() {
            self.set_varies();
        }
        self.record(other.take_reads().into_iter().flatten());
    }
}
