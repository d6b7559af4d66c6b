//! What the generations of a root, and all their descendants, have in common.

use std::sync::{Arc, Weak};

use smallvec::SmallVec;

use super::closing::Closing;
use crate::base::push_pruning;
use crate::base::sync::{Mutex, lock};

/// A root container's place in its family.
#[derive(Clone, Default)]
pub(crate) struct Generation {
    /// The closings of the whole family that have been handed to the spawner.
    detached: Arc<Mutex<Vec<Detached>>>,
    number: usize,
    /// Not in the family, so that several rebuilds of one unused container can each have a host.
    #[cfg(feature = "host")]
    pub(crate) hosting: std::sync::OnceLock<Arc<super::Hosting>>,
}

struct Detached {
    closing: Weak<Closing>,
    /// The addresses of the container's ancestors, which the closing keeps alive until it is done.
    ancestors: SmallVec<[usize; 2]>,
    generation: usize,
}

/// The closings in the background that one container's close waits for: those of its descendants,
/// and for a root, those of the generations before it.
pub(crate) struct Background {
    generation: Generation,
    scope: usize,
    is_root: bool,
}

impl Generation {
    pub(crate) fn next(&self) -> Self {
        #[cfg_attr(not(feature = "host"), expect(unused_mut, reason = "only a host can end"))]
        let mut next = Self { number: self.number + 1, ..self.clone() };
        #[cfg(feature = "host")]
        if next.hosting.get().is_some_and(|hosting| hosting.has_ended()) {
            next.hosting.take();
        }
        next
    }

    /// Notes that `closing`, of a container under `ancestors`, goes on in the background.
    pub(crate) fn note_detached(&self, closing: &Arc<Closing>, ancestors: SmallVec<[usize; 2]>) {
        let entry = Detached { closing: Arc::downgrade(closing), ancestors, generation: self.number };
        push_pruning(&mut lock(&self.detached), entry, |entry| entry.closing.strong_count() > 0);
    }

    pub(crate) fn background_of(&self, scope: usize, is_root: bool) -> Box<Background> {
        Box::new(Background { generation: self.clone(), scope, is_root })
    }
}

impl Background {
    /// The next unfinished closing that must finish first.
    pub(super) fn next(&self) -> Option<Arc<Closing>> {
        let Generation { detached: all, number, .. } = &self.generation;
        let must_finish_first = |entry: &Detached| {
            entry.ancestors.contains(&self.scope) || self.is_root && entry.generation < *number
        };
        let mut unseen = usize::MAX;
        loop {
            let (position, weak) = {
                let detached = lock(all);
                let position = detached[..unseen.min(detached.len())].iter().rposition(must_finish_first)?;
                (position, detached[position].closing.clone())
            };
            match weak.upgrade().filter(|closing| !closing.is_done()) {
                Some(closing) if closing.is_inside_own_hook() => unseen = position,
                Some(closing) => return Some(closing),
                None => {
                    let mut detached = lock(all);
                    if detached.get(position).is_some_and(|entry| entry.closing.ptr_eq(&weak)) {
                        detached.remove(position);
                    }
                }
            }
        }
    }
}
