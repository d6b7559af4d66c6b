//! The table in which a cache finds its slots.

use std::ops::{Deref, DerefMut};

use smallvec::SmallVec;

use crate::base::{IdMap, Object};

/// This many slots need no allocation.
const INLINE: usize = 6;
/// Up to this many slots are searched one by one.
const UNINDEXED: usize = 32;
/// Stands in the index for the first slot of a key, whatever its context.
const FIRST: usize = usize::MAX;

/// Identifies a cached object, apart from its context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub(crate) recipe: usize,
    /// For a decorator's wrapper, a number that identifies the object inside. Otherwise zero.
    pub(crate) wraps: usize,
}

/// The module's documentation explains each stage.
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
    pub(super) is_narrow: bool,
    pub(super) stage: Stage,
    /// A task has reserved the slot. It goes back to `Reserved` if a sync caller claims it and fails.
    pub(super) is_reserved: bool,
    /// The position of the object that was being built when this one was claimed.
    pub(super) user: Option<u32>,
    /// One bit for each of the first 64 positions whose object this one was built from.
    uses: u64,
    pub(crate) object: Option<Object>,
}

/// No slot is ever removed, so a position stays valid.
pub(crate) struct Slots {
    list: SmallVec<[Slot; INLINE]>,
    /// The bits of the keys in `list`, which spare most misses a search.
    key_bits: u64,
    large: Option<Box<Large>>,
}

/// What only a cache with many slots needs.
#[derive(Default)]
struct Large {
    index: IdMap<(Key, usize), u32>,
    /// The number of slots that `index` covers.
    indexed: usize,
    /// Each user with a position that `Slot::uses` has no bit for.
    uses: IdMap<(usize, usize), ()>,
}

impl Slot {
    /// Ends a claim that has not filled the slot.
    pub(super) fn vacate(&mut self) {
        self.stage = if self.is_reserved { Stage::Reserved } else { Stage::Vacant };
    }
}

impl Key {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bit(self) -> u64 {
        1 << ((self.recipe as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58)
    }
}

impl Slots {
    pub(super) const fn new() -> Self {
        Self { list: SmallVec::new_const(), key_bits: 0, large: None }
    }

    /// The position of the slot that serves `key` under `context`. If there is none, a vacant one is
    /// added, which is narrow if `is_narrow` or if the key has narrow slots already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn position(&mut self, key: Key, context: usize, mut is_narrow: bool) -> u32 {
        if self.key_bits & key.bit() != 0 {
            match self.search(key, context) {
                Ok(position) => return position,
                Err(has_others) => is_narrow |= has_others,
            }
        }
        self.key_bits |= key.bit();
        let position = self.list.len();
        if position == INLINE {
            self.list.reserve_exact(UNINDEXED - INLINE);
        }
        self.list.push(Slot {
            key,
            context,
            is_narrow,
            stage: Stage::Vacant,
            is_reserved: false,
            user: None,
            uses: 0,
            object: None,
        });
        position as u32
    }

    /// The error says whether the key has slots for other contexts.
    #[inline]
    fn search(&mut self, key: Key, context: usize) -> Result<u32, bool> {
        if self.list.len() > UNINDEXED {
            return self.search_index(key, context);
        }
        let mut has_others = false;
        for (position, slot) in self.list.iter().enumerate().filter(|(_, slot)| slot.key == key) {
            if !slot.is_narrow || slot.context == context {
                return Ok(position as u32);
            }
            has_others = true;
        }
        Err(has_others)
    }

    #[inline(never)]
    fn search_index(&mut self, key: Key, context: usize) -> Result<u32, bool> {
        let Large { index, indexed, .. } = &mut **self.large.get_or_insert_default();
        for (position, slot) in self.list.iter().enumerate().skip(*indexed) {
            // Only a key's first slot can change its context, so the others are indexed by theirs.
            if *index.entry((slot.key, FIRST)).or_insert(position as u32) != position as u32 {
                index.insert((slot.key, slot.context), position as u32);
            }
        }
        *indexed = self.list.len();
        let first = *index.get(&(key, FIRST)).ok_or(false)?;
        let slot = &self.list[first as usize];
        if !slot.is_narrow || slot.context == context {
            Ok(first)
        } else {
            index.get(&(key, context)).copied().ok_or(true)
        }
    }

    /// Stores an object that another generation built, and gives its position.
    pub(crate) fn adopt(&mut self, key: Key, object: Object) -> u32 {
        let position = self.position(key, 0, false);
        let slot = &mut self.list[position as usize];
        (slot.stage, slot.object) = (Stage::Ready, Some(object));
        position
    }

    /// Narrows the slot at `position` and those of its users, and says whether that changed any.
    pub(super) fn narrow(&mut self, position: u32) -> bool {
        let (mut next, mut is_changed) = (Some(position), false);
        while let Some(slot) = next.and_then(|position| self.list.get_mut(position as usize))
            && !slot.is_narrow
            && slot.stage != Stage::Ready
        {
            (slot.is_narrow, is_changed, next) = (true, true, slot.user);
        }
        is_changed
    }

    /// Notes that the object at `user` is built from the one at `used`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_use(&mut self, user: u32, used: u32) {
        match 1_u64.checked_shl(used) {
            Some(bit) => self.list[user as usize].uses |= bit,
            None => self.note_distant_use(user, used),
        }
    }

    #[inline(never)]
    fn note_distant_use(&mut self, user: u32, used: u32) {
        self.large.get_or_insert_default().uses.insert((user as usize, used as usize), ());
    }

    /// The position of each scoped object, with that of a scoped object that it was built from.
    pub(crate) fn uses(&self) -> impl Iterator<Item = (usize, usize)> {
        let bits = |(user, slot): (usize, &Slot)| {
            let uses = slot.uses;
            (0..64 - uses.leading_zeros() as usize)
                .filter(move |used| uses >> used & 1 == 1)
                .map(move |used| (user, used))
        };
        self.list
            .iter()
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
    #[inline]
    fn drop(&mut self) {
        self.list.iter_mut().rev().for_each(|slot| slot.object = None);
    }
}
