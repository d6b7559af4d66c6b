//! What one constructor gets besides the container: props, the wrapped object, awaited parts.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use smallvec::SmallVec;

use crate::Props;
use crate::base::{Name, Object, Supply};
use crate::model::Query;

#[derive(Default)]
pub(crate) struct Extras {
    props: Option<Mutex<Props>>,
    /// The object that a decorator wraps.
    pub(super) inner: Option<Member>,
    /// The results of the lookups that the constructor has declared, made by an async lookup.
    pub(super) answers: Vec<Answer>,
    /// The last lookup that failed for want of an answer.
    pub(super) unanswered: Mutex<Option<Query<'static>>>,
}

/// The result of one lookup. Each is given out once, since a transient is built for one field.
pub(super) struct Answer {
    pub(super) query: Query<'static>,
    pub(super) members: SmallVec<[Member; 1]>,
    pub(super) taken: AtomicBool,
}

/// An object, with the way to its kind.
#[derive(Clone)]
pub(crate) struct Member {
    pub(super) name: Option<Name>,
    pub(super) object: Object,
    pub(super) supply: Supply,
}

impl Extras {
    /// `None` for empty props, which make a plain lookup.
    pub(super) fn with_props(props: Props) -> Option<Self> {
        (!props.is_empty()).then(|| Self { props: Some(Mutex::new(props)), ..Self::default() })
    }

    pub(super) fn with_inner(inner: Member) -> Self {
        Self { inner: Some(inner), ..Self::default() }
    }

    pub(super) fn has_props(&self) -> bool {
        self.props.is_some()
    }

    pub(super) fn props(&self) -> Option<MutexGuard<'_, Props>> {
        Some(self.props.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn take_answer(&self, query: &Query<'_>) -> Option<&[Member]> {
        let mut answers = self.answers.iter();
        let answer =
            answers.find(|answer| answer.query == *query && !answer.taken.swap(true, Ordering::Relaxed))?;
        Some(&answer.members)
    }

    #[cold]
    pub(super) fn note_unanswered(&self, query: &Query<'_>) {
        *self.unanswered.lock().unwrap_or_else(PoisonError::into_inner) = Some(query.to_static());
    }
}
