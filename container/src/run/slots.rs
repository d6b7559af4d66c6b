//! Where a cache keeps its objects.

use std::mem::ManuallyDrop;
use std::ops::{Index, IndexMut};

use crate::base::{IdMap, Object};

/// This many slots need no allocation.
const NEAR: usize = 6;
/// Up to this many more are searched one by one.
const UNINDEXED: usize = 16;

/// Identifies a cached object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub(crate) recipe: usize,
    /// For a decorator's wrapper, the address of the object inside.
    pub(crate) wraps: usize,
    /// The address of the context, zero for none, or `ANY_CONTEXT`.
    pub(crate) context: usize,
}

impl Key {
    const ANY_CONTEXT: usize = usize::MAX;

    /// For a key that stands for nothing in particular.
    pub(super) const BLANK: Self = Self { recipe: 0, wraps: 0, context: 0 };

    /// The key of the object if it does not depend on the context.
    #[inline]
    pub(crate) fn shared(self) -> Self {
        Self { context: Self::ANY_CONTEXT, ..self }
    }
}

pub(super) enum Slot {
    Vacant,
    Building(Builder),
    Ready(Object),
    /// The object depends on the context, so each context has a slot of its own.
    Varies,
}

/// Whoever is building a slot's object.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Builder {
    pub(super) context: usize,
    /// It is a task that has had to await, so it may need the thread of whoever would block on it.
    pub(super) suspended: bool,
}

/// Slots with their keys. None is ever removed, so a position stays good.
pub(super) struct Slots {
    far: Option<Box<Far>>,
    /// How many of `near` are in use.
    used: usize,
    /// Emptied by `drop`, which need not look at those that are not in use.
    near: ManuallyDrop<[(Key, Slot); NEAR]>,
}

#[derive(Default)]
struct Far {
    slots: Vec<(Key, Slot)>,
    index: IdMap<Key, usize>,
}

impl Slots {
    pub(super) const fn new() -> Self {
        Self { far: None, used: 0, near: ManuallyDrop::new([const { (Key::BLANK, Slot::Vacant) }; NEAR]) }
    }

    /// The position of the slot for `key`, which is added if there is none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn position(&mut self, key: Key) -> usize {
        self.entry(key).0
    }

    /// As `position`, with the slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn entry(&mut self, key: Key) -> (usize, &mut Slot) {
        let mut position = 0;
        while position < NEAR {
            let known = &mut self.near[position].0;
            if position == self.used {
                (*known, self.used) = (key, position + 1);
            } else if *known != key {
                position += 1;
                continue;
            }
            return (position, &mut self.near[position].1);
        }
        let position = NEAR + self.far_position(key.recipe, key.wraps, key.context);
        (position, &mut self[position].1)
    }

    /// It takes the key in pieces, so that its caller need not lay one out in memory.
    #[inline(never)]
    fn far_position(&mut self, recipe: usize, wraps: usize, context: usize) -> usize {
        let (key, Far { slots, index }) =
            (Key { recipe, wraps, context }, &mut **self.far.get_or_insert_default());
        let position = if slots.len() < UNINDEXED {
            slots.iter().position(|(known, _)| *known == key).unwrap_or(slots.len())
        } else {
            index.extend(
                slots.iter().enumerate().skip(index.len()).map(|(position, (key, _))| (*key, position)),
            );
            *index.entry(key).or_insert(slots.len())
        };
        if position == slots.len() {
            slots.push((key, Slot::Vacant));
        }
        position
    }
}

impl Index<usize> for Slots {
    type Output = (Key, Slot);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self, position: usize) -> &Self::Output {
        match &self.far {
            Some(far) if position >= NEAR => &far.slots[position - NEAR],
            _ => &self.near[position],
        }
    }
}

impl IndexMut<usize> for Slots {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index_mut(&mut self, position: usize) -> &mut Self::Output {
        match &mut self.far {
            Some(far) if position >= NEAR => &mut far.slots[position - NEAR],
            _ => &mut self.near[position],
        }
    }
}

impl Drop for Slots {
    /// Last first: the other way, the last object of a long chain would drop it recursively.
    #[inline]
    fn drop(&mut self) {
        if let Some(far) = &mut self.far {
            while far.slots.pop().is_some() {}
        }
        self.near.iter_mut().take(self.used).rev().for_each(|(_, slot)| *slot = Slot::Vacant);
    }
}
