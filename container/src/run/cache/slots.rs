//! The table in which a cache finds its slots.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use smallvec::SmallVec;

use crate::base::{IdMap, Object};

/// This many slots need no allocation.
const INLINE: usize = 6;
/// Up to this many slots are searched one by one.
const UNINDEXED: usize = 32;
/// Stands in the index for the first slot of a key, whatever its context.
const FIRST: usize = usize::MAX;
/// Stands for no slot, where a position is expected.
pub(crate) const NO_DEPENDENT: u32 = u32::MAX;

/// Identifies a cached object, apart from its context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub(crate) recipe: usize,
    /// For a decorator's wrapper, a number that identifies the object inside. Otherwise zero.
    pub(crate) wraps: usize,
}

/// The documentation of the parent module explains each stage.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Vacant,
    Claimed,
    Reserved,
    Suspended,
    Ready,
}

pub(crate) struct Slot {
    pub(crate) key: Key,
    /// The address of the builder's context, or zero for none.
    pub(super) context: usize,
    /// The slot serves `context` only.
    pub(super) is_per_context: bool,
    pub(super) stage: Stage,
    /// A task has reserved the slot. It goes back to `Reserved` if a sync caller claims it and fails.
    pub(super) is_reserved: bool,
    /// The position of the object that was being built when this one was claimed, or `NO_DEPENDENT`.
    pub(super) dependent: u32,
    /// One bit for each of the first 64 positions whose object this one was built from.
    uses: u64,
    /// `Slots` drops it.
    pub(crate) object: ManuallyDrop<Option<Object>>,
}

/// No slot serves the key under the context that was asked for.
pub(super) struct Missing {
    pub(super) has_other_contexts: bool,
}

impl Missing {
    const EVERYWHERE: Self = Self { has_other_contexts: false };
}

/// No slot is ever removed, so a position stays valid.
pub(crate) struct Slots {
    /// The bits of the keys that have slots, which spare most misses a search.
    key_bits: u64,
    large: Option<Box<Large>>,
    list: SmallVec<[Slot; INLINE]>,
}

/// What only a cache with many slots needs.
#[derive(Default)]
struct Large {
    index: IdMap<(Key, usize), u32>,
    /// The number of slots that `index` covers.
    indexed: usize,
    /// The pairs of dependent and dependency for which `Slot::uses` has too few bits.
    uses: IdMap<(usize, usize), ()>,
}

impl Slot {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(key: Key, context: usize, is_per_context: bool, stage: Stage, dependent: u32) -> Self {
        Self {
            key,
            context,
            is_per_context,
            stage,
            is_reserved: false,
            dependent,
            uses: 0,
            object: ManuallyDrop::new(None),
        }
    }

    /// Ends a claim that has not filled the slot.
    pub(super) fn vacate(&mut self) {
        self.stage = if self.is_reserved { Stage::Reserved } else { Stage::Vacant };
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serves(&self, context: usize) -> bool {
        !self.is_per_context || self.context == context
    }
}

impl Key {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bit(self) -> u64 {
        1 << ((self.recipe as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58)
    }
}

impl Slots {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new() -> Self {
        Self { key_bits: 0, large: None, list: SmallVec::new() }
    }

    /// The position of the slot that serves `key` under `context`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find(&mut self, key: Key, context: usize) -> Result<usize, Missing> {
        if self.key_bits & key.bit() == 0 {
            return Err(Missing::EVERYWHERE);
        }
        if self.len() > UNINDEXED {
            return self.search_index(key.recipe, key.wraps, context);
        }
        let mut has_other_contexts = false;
        for (position, slot) in self.iter().enumerate().filter(|(_, slot)| slot.key == key) {
            if slot.serves(context) {
                return Ok(position);
            }
            has_other_contexts = true;
        }
        Err(Missing { has_other_contexts })
    }

    /// As `find`, for a large table. The key comes in pieces, so that the caller need not lay one out in
    /// memory.
    #[inline(never)]
    fn search_index(&mut self, recipe: usize, wraps: usize, context: usize) -> Result<usize, Missing> {
        let key = Key { recipe, wraps };
        let mut position = self.large().indexed;
        while position < self.len() {
            let (key, context) = (self[position].key, self[position].context);
            let index = &mut self.large().index;
            // Only a key's first slot can change its context, so the others are indexed by theirs.
            if *index.entry((key, FIRST)).or_insert(position as u32) != position as u32 {
                index.insert((key, context), position as u32);
            }
            position += 1;
        }
        self.large().indexed = position;
        let first = *self.large().index.get(&(key, FIRST)).ok_or(Missing::EVERYWHERE)? as usize;
        if self[first].serves(context) {
            return Ok(first);
        }
        let own = self.large().index.get(&(key, context));
        own.map(|&position| position as usize).ok_or(Missing { has_other_contexts: true })
    }

    /// Adds `slot`, and gives its position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push(&mut self, slot: Slot) -> usize {
        let position = self.len();
        self.key_bits |= slot.key.bit();
        self.list.push(slot);
        position
    }

    #[inline]
    fn large(&mut self) -> &mut Large {
        self.large.get_or_insert_default()
    }

    pub(crate) fn reserve_capacity(&mut self, additional: usize) {
        self.list.reserve(additional);
    }

    /// Stores an object that another generation built, and gives its position.
    pub(crate) fn adopt(&mut self, key: Key, object: Object) -> u32 {
        self.push(Slot {
            object: ManuallyDrop::new(Some(object)),
            ..Slot::new(key, 0, false, Stage::Ready, NO_DEPENDENT)
        }) as u32
    }

    /// Makes the slot at `position` and those of its dependents serve one context only, and says
    /// whether that changed any.
    pub(super) fn make_per_context(&mut self, mut position: u32) -> bool {
        let mut is_changed = false;
        while position != NO_DEPENDENT
            && let slot = &mut self[position as usize]
            && !slot.is_per_context
            && slot.stage != Stage::Ready
        {
            (slot.is_per_context, is_changed, position) = (true, true, slot.dependent);
        }
        is_changed
    }

    /// Notes that the object at `dependent` is built from the one at `used`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_use(&mut self, dependent: usize, used: usize) {
        if used < 64 {
            self[dependent].uses |= 1 << used;
        } else {
            self.note_distant_use(dependent, used);
        }
    }

    #[inline(never)]
    fn note_distant_use(&mut self, dependent: usize, used: usize) {
        self.large().uses.insert((dependent, used), ());
    }

    /// The position of each scoped object, with that of a scoped object that it was built from.
    pub(crate) fn uses(&self) -> impl Iterator<Item = (usize, usize)> {
        let bits = |(dependent, slot): (usize, &Slot)| {
            let uses = slot.uses;
            (0..64 - uses.leading_zeros() as usize)
                .filter(move |used| uses >> used & 1 == 1)
                .map(move |used| (dependent, used))
        };
        self.iter()
            .enumerate()
            .flat_map(bits)
            .chain(self.large.iter().flat_map(|large| large.uses.keys().copied()))
    }
}

impl Deref for Slots {
    type Target = [Slot];

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &[Slot] {
        &self.list
    }
}

impl DerefMut for Slots {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref_mut(&mut self) -> &mut [Slot] {
        &mut self.list
    }
}

impl Drop for Slots {
    /// Newest first. In the other order, the last object of a long chain would drop it recursively.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        self.iter_mut().rev().for_each(|slot| *slot.object = None);
    }
}
