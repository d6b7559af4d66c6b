//! A type's identity, with its name for messages.

use std::any::{TypeId, type_name};
use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasherDefault, Hash, Hasher};

use super::type_name::shorten;

/// Identifies a kind, a context type or an annotated item.
#[derive(Clone, Copy)]
pub struct TypeKey {
    pub(crate) id: TypeId,
    // A function, because `type_name` is not `const`.
    name: fn() -> &'static str,
}

impl TypeKey {
    /// The key of `T`.
    pub const fn of<T: ?Sized + 'static>() -> Self {
        Self { id: TypeId::of::<T>(), name: type_name::<T> }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn hash(&self) -> u64 {
        Self::hash_of(self.id)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn hash_of(id: TypeId) -> u64 {
        let mut hasher = IdHasher::default();
        id.hash(&mut hasher);
        hasher.finish()
    }

    /// One of 64 bits, for a set of kinds that may have false members.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn bit(&self) -> u64 {
        1 << (self.hash() >> 58)
    }

    /// The name with every module path.
    pub(crate) fn full_name(&self) -> &'static str {
        (self.name)()
    }
}

/// The key of `T`, in a form that is one word to pass.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn key_of<T: ?Sized + 'static>() -> &'static TypeKey {
    const { &TypeKey::of::<T>() }
}

impl PartialEq for TypeKey {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for TypeKey {}

impl Hash for TypeKey {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.id.hash(hasher);
    }
}

impl fmt::Display for TypeKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shorten(self.full_name()))
    }
}

impl fmt::Debug for TypeKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A table whose keys are type ids, addresses or counters: none is chosen by an outsider.
pub(crate) type IdMap<K, V> = HashMap<K, V, BuildHasherDefault<IdHasher>>;

/// Passes a `TypeId` through, since it is a hash already, and mixes addresses and counters.
#[derive(Default)]
pub(crate) struct IdHasher(u64);

impl Hasher for IdHasher {
    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline]
    fn write_u64(&mut self, hashed: u64) {
        self.0 = self.0.rotate_left(5) ^ hashed;
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        let mixed = (self.0 ^ word as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.0 = mixed ^ (mixed >> 32);
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.write_usize(number as usize);
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }
}
