//! A built object whose hook has not run, and how generations share one.

use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use smallvec::SmallVec;

use super::shared_close::SharedClose;
use crate::base::Object;
use crate::model::{Details, Recipe};

/// In the order in which the objects were finished.
pub(crate) type PendingHooks = SmallVec<[PendingHook; 1]>;

pub(crate) struct PendingHook {
    /// The position of the object's slot in its cache.
    pub(crate) position: u32,
    pub(crate) details: Arc<Details>,
    pub(super) object: Object,
    sharing: Option<Arc<Mutex<Sharing>>>,
}

/// The generations that share a singleton. The last of them to close runs its hook.
struct Sharing {
    generations: usize,
    /// The shared closes of the generations that have let go. Their own hooks may still use the singleton.
    earlier: Vec<Weak<SharedClose>>,
}

impl PendingHook {
    /// `None` if `recipe` has no hook.
    #[inline]
    pub(crate) fn of(recipe: &Recipe, position: u32, object: &Object) -> Option<Self> {
        let details = recipe.details().filter(|details| details.terms.hooks.any())?;
        Some(Self { position, details: Arc::clone(details), object: object.clone(), sharing: None })
    }

    /// The same pending hook for a new generation, which has the object at `position`.
    pub(crate) fn share(&mut self, position: u32) -> Self {
        let sharing = self
            .sharing
            .get_or_insert_with(|| Arc::new(Mutex::new(Sharing { generations: 1, earlier: Vec::new() })));
        sharing.lock().generations += 1;
        let sharing = Some(Arc::clone(sharing));
        Self { position, details: Arc::clone(&self.details), object: self.object.clone(), sharing }
    }

    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        self.sharing.is_some()
    }

    /// The shared closes that must finish before the hook runs, if no other generation still holds the
    /// object.
    #[inline]
    pub(crate) fn earlier(&self) -> Vec<Weak<SharedClose>> {
        let sharing = self.sharing.as_deref().map(Mutex::lock).filter(|sharing| sharing.generations <= 1);
        sharing.map(|sharing| sharing.earlier.clone()).unwrap_or_default()
    }
}

/// Takes out of `pending_hooks` those that another generation still holds. `shared_close` is to run the rest.
#[cold]
pub(super) fn release_shared(pending_hooks: &mut PendingHooks, shared_close: Option<&Arc<SharedClose>>) {
    // One generation releases all its pending hooks before the next begins. If two took turns, each could
    // be the last generation to let go of a different singleton, and they would wait for each other.
    static RELEASING: Mutex<()> = Mutex::new(());
    let releasing = RELEASING.lock();
    let (own, others): (PendingHooks, PendingHooks) = pending_hooks.drain(..).partition(|pending_hook| {
        let Some(mut sharing) = pending_hook.sharing.as_deref().map(Mutex::lock) else { return true };
        sharing.generations -= 1;
        sharing.earlier.retain(|earlier| earlier.strong_count() > 0);
        if sharing.generations > 0 {
            sharing.earlier.extend(shared_close.map(Arc::downgrade));
        }
        sharing.generations == 0
    });
    *pending_hooks = own;
    drop((releasing, others));
}
