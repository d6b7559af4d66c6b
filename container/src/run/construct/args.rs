//! What one constructor gets besides the container: props, the wrapped object, and awaited results.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use smallvec::SmallVec;

use crate::base::{Error, ErrorKind, Name, Object, Result, Supply, TypeKey};
use crate::model::Query;
use crate::plan::Binding;
use crate::run::cache::{Key, NodeId};
use crate::run::props::Props;

/// Each field takes its prop out, through a frame that is shared.
pub(crate) type PassedProps = Mutex<Props>;

/// The arguments reach one constructor only, not its dependencies.
#[derive(Clone, Copy)]
pub(crate) struct Args<'a> {
    pub(crate) props: Option<&'a PassedProps>,
    pub(crate) inner: Option<&'a Inner>,
    pub(crate) awaited: Option<&'a Arc<AwaitedResults>>,
}

impl Args<'_> {
    pub(crate) const NONE: Self = Self { props: None, inner: None, awaited: None };
}

/// The object that a decorator wraps.
#[derive(Clone)]
pub(crate) struct Inner {
    pub(crate) object: Object,
    pub(crate) supply: Supply,
    /// The undecorated winner, at the centre of all the wrappers.
    pub(crate) base: NodeId,
    /// The level and key under which `object` is cached, if it is a singleton.
    pub(crate) singleton: Option<(u32, Key)>,
}

/// One object of an awaited lookup, with the way to the kind that was asked for.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) name: Option<Name>,
    pub(crate) object: Object,
    pub(crate) supply: Supply,
}

pub(crate) type Members = SmallVec<[Member; 1]>;

/// The results of lookups that were awaited for sync code, which then makes the same lookups.
///
/// A failure is a result like any other, so the sync code can handle it.
#[derive(Default)]
pub(crate) struct AwaitedResults {
    /// The flag says that the result has been given out. A transient is built for one field only.
    list: Vec<(Query<'static>, Result<Members>, AtomicBool)>,
    /// For each kind whose suppliers were listed, those that apply.
    suppliers: Vec<(&'static TypeKey, Result<Vec<Binding>>)>,
    /// The first lookup that failed because it had not been awaited.
    not_awaited: Mutex<Option<Query<'static>>>,
}

impl AwaitedResults {
    pub(crate) fn take(&self, query: &Query<'_>) -> Option<Result<&[Member]>> {
        let (_, result, _) = self
            .list
            .iter()
            .find(|(own, _, is_taken)| own == query && !is_taken.swap(true, Ordering::Relaxed))?;
        Some(result.as_deref().map_err(Error::duplicate))
    }

    pub(crate) fn suppliers(&self, kind: &TypeKey) -> Option<Result<&[Binding]>> {
        let (_, result) = self.suppliers.iter().find(|(own, _)| *own == kind)?;
        Some(result.as_deref().map_err(Error::duplicate))
    }

    /// Notes that `query` must be awaited, if that is what `error` says.
    #[cold]
    pub(crate) fn note_failure(&self, query: &Query<'_>, error: &Error) {
        if error.kind() == ErrorKind::NeedsAsync {
            self.not_awaited.lock().get_or_insert_with(|| query.to_static());
        }
    }
}

#[cfg(feature = "async")]
impl AwaitedResults {
    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    /// Adds a result to `awaited`, which no constructor or predicate is reading.
    pub(crate) fn add(awaited: &mut Option<Arc<Self>>, query: &Query<'static>, result: Result<Members>) {
        if let Some(awaited) = Arc::get_mut(awaited.get_or_insert_default()) {
            awaited.list.push((query.clone(), result, AtomicBool::new(false)));
        }
    }

    /// As `add`, for the suppliers of `kind`.
    pub(crate) fn add_suppliers(
        awaited: &mut Option<Arc<Self>>,
        kind: &'static TypeKey,
        result: Result<Vec<Binding>>,
    ) {
        if let Some(awaited) = Arc::get_mut(awaited.get_or_insert_default()) {
            awaited.suppliers.push((kind, result));
        }
    }

    /// The lookup that still has to be awaited, if any does. Every result can then be given out again.
    pub(crate) fn rewind(&self) -> Option<Query<'static>> {
        self.list.iter().for_each(|(_, _, is_taken)| is_taken.store(false, Ordering::Relaxed));
        self.not_awaited.lock().take()
    }
}
