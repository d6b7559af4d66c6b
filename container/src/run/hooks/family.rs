//! What the generations of a root, and all their descendants, have in common.

use std::sync::{Arc, Weak};

use smallvec::SmallVec;

use super::shared_close::SharedClose;
use crate::base::push_pruning;
use crate::base::sync::{Mutex, lock};

/// A root container's place in its family.
#[derive(Clone, Default)]
pub(crate) struct Generation {
    /// The shared closes of the whole family that have been handed to the spawner.
    in_background: Arc<Mutex<Vec<BackgroundClose>>>,
    number: usize,
    /// Not in the family, so that several rebuilds of one unused container can each have a host.
    #[cfg(feature = "host")]
    pub(crate) hosting: std::sync::OnceLock<Arc<super::Hosting>>,
}

struct BackgroundClose {
    shared_close: Weak<SharedClose>,
    /// The addresses of the container's ancestors, which the shared close keeps alive until it is done.
    ancestors: SmallVec<[usize; 2]>,
    generation: usize,
}

/// The shared closes in the background that one container's close waits for: those of its descendants,
/// and for a root, those of the generations before it.
pub(crate) struct BackgroundWait {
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

    /// Notes that `shared_close`, of a container under `ancestors`, goes on in the background.
    pub(crate) fn note_in_background(
        &self,
        shared_close: &Arc<SharedClose>,
        ancestors: SmallVec<[usize; 2]>,
    ) {
        let entry = BackgroundClose {
            shared_close: Arc::downgrade(shared_close),
            ancestors,
            generation: self.number,
        };
        push_pruning(&mut lock(&self.in_background), entry, |entry| entry.shared_close.strong_count() > 0);
    }

    pub(crate) fn background_of(&self, scope: usize, is_root: bool) -> Box<BackgroundWait> {
        Box::new(BackgroundWait { generation: self.clone(), scope, is_root })
    }
}

impl BackgroundWait {
    /// The next unfinished shared close that must finish first.
    pub(super) fn next(&self) -> Option<Arc<SharedClose>> {
        let Generation { in_background: all, number, .. } = &self.generation;
        let must_finish_first = |entry: &BackgroundClose| {
            entry.ancestors.contains(&self.scope) || self.is_root && entry.generation < *number
        };
        let mut unseen = usize::MAX;
        loop {
            let (position, weak) = {
                let in_background = lock(all);
                let position =
                    in_background[..unseen.min(in_background.len())].iter().rposition(must_finish_first)?;
                (position, in_background[position].shared_close.clone())
            };
            match weak.upgrade().filter(|shared_close| !shared_close.is_done()) {
                Some(shared_close) if shared_close.is_inside_own_hook() => unseen = position,
                Some(shared_close) => return Some(shared_close),
                None => {
                    let mut in_background = lock(all);
                    if in_background.get(position).is_some_and(|entry| entry.shared_close.ptr_eq(&weak)) {
                        in_background.remove(position);
                    }
                }
            }
        }
    }
}
