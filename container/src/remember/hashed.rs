//! A large value that is hashed once.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::fingerprint::{Digest, Fingerprint, Fingerprinter, Summary};

/// A shared value that keeps its digest, so that a large input is not hashed at every lookup.
///
/// Clones share the value and the digest. The digest is computed when it is first needed, so a
/// program with no [`Memory`](super::Memory) never pays for it.
///
/// ```
/// use container::remember::{Digest, Hashed};
///
/// let text = Hashed::new("A very long text".to_owned());
/// assert_eq!(text.len(), 16);
/// assert_eq!(text.clone().digest(), Digest::of(&*text));
/// ```
pub struct Hashed<T>(Arc<Shared<T>>);

struct Shared<T> {
    summary: OnceLock<Summary>,
    value: T,
}

impl<T> Hashed<T> {
    /// Takes `value`, which can no longer be changed.
    pub fn new(value: T) -> Self {
        Self(Arc::new(Shared { summary: OnceLock::new(), value }))
    }
}

impl<T: Fingerprint> Hashed<T> {
    /// The digest of the value.
    pub fn digest(&self) -> Digest {
        self.summary().digest
    }

    fn summary(&self) -> &Summary {
        self.0.summary.get_or_init(|| Summary::of(&self.0.value))
    }
}

impl<T: Fingerprint> Fingerprint for Hashed<T> {
    #[inline]
    fn fingerprint(&self, to: &mut Fingerprinter) {
        if self.0.summary.get().is_none() {
            to.start_clock();
        }
        let summary = self.summary();
        to.write(&summary.digest.0);
        to.hold(summary.bytes.saturating_add(size_of::<(Shared<()>, [usize; 2])>()));
    }

    #[inline]
    fn __is_delimited(&self) -> bool {
        true
    }
}

impl<T> Deref for Hashed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.value
    }
}

impl<T> Clone for Hashed<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> From<T> for Hashed<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: Default> Default for Hashed<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: PartialEq> PartialEq for Hashed<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for Hashed<T> {}

/// Hashes the value and not its digest, since equal values can have different digests.
impl<T: Hash> Hash for Hashed<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.value.hash(state);
    }
}

impl<T> AsRef<T> for Hashed<T> {
    fn as_ref(&self) -> &T {
        &self.0.value
    }
}

impl<T: fmt::Debug> fmt::Debug for Hashed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.value.fmt(f)
    }
}

impl<T: fmt::Display> fmt::Display for Hashed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.value.fmt(f)
    }
}

/// Only the value is written: a digest that was read from a file could not be trusted.
#[cfg(feature = "persist")]
impl<T: serde_core::Serialize> serde_core::Serialize for Hashed<T> {
    fn serialize<S: serde_core::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.value.serialize(serializer)
    }
}

#[cfg(feature = "persist")]
impl<'de, T: serde_core::Deserialize<'de>> serde_core::Deserialize<'de> for Hashed<T> {
    fn deserialize<D: serde_core::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self::new)
    }
}
