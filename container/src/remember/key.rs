//! What a result is found by.

use std::hash::{Hash, Hasher};

use super::fingerprint::Digest;

const SIZE: usize = 64;
/// The last byte of a key that holds a digest. In any other key, that byte is the length.
const HASHED: u8 = u8::MAX;

/// The fingerprint of a call: its digest, or the fingerprint itself if that is short. Hashing a short
/// fingerprint would take a third of a hit's time, and could tell no more calls apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key([u8; SIZE]);

impl Key {
    /// The key of the first `length` bytes, if they fit. The bytes after them must be zero.
    #[inline]
    pub(super) fn verbatim(bytes: &[u8], length: usize) -> Option<Self> {
        let mut key = *bytes.first_chunk().filter(|_| length < SIZE)?;
        key[SIZE - 1] = length as u8;
        Some(Self(key))
    }

    /// The digest, which the key of a persisted function always has.
    #[cfg(feature = "persist")]
    pub(super) fn digest(&self) -> Option<Digest> {
        self.0.first_chunk().filter(|_| self.0[SIZE - 1] == HASHED).map(|digest| Digest(*digest))
    }
}

impl From<Digest> for Key {
    #[inline]
    fn from(digest: Digest) -> Self {
        let mut key = [0; SIZE];
        key[..digest.0.len()].copy_from_slice(&digest.0);
        key[SIZE - 1] = HASHED;
        Self(key)
    }
}

impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (words, _) = self.0.as_chunks();
        // Any part of a digest is as good as the whole. Of other keys, only the padding is left out.
        let used = if self.0[SIZE - 1] == HASHED { 1 } else { usize::from(self.0[SIZE - 1]).div_ceil(16) };
        words.iter().take(used).for_each(|word| state.write_u128(u128::from_ne_bytes(*word)));
    }
}
