//! What a key leads to, found once and read many times.

use std::sync::Arc;

use serde_core::de::DeserializeOwned;

use super::diagnose::{describe, every_mismatch};
use super::mismatch::{Mismatch, Reason};
use super::path;
use super::tree::{Node, Value};
use crate::base::{Error, Result};
use crate::messages;

/// The outcome of looking for one key in a container's settings.
#[derive(Clone)]
pub(crate) struct Located {
    key: Box<str>,
    /// All the settings, for hints in errors.
    root: Option<Arc<Node>>,
    place: Place,
}

#[derive(Clone, PartialEq)]
enum Place {
    Set(Arc<Node>),
    Unset,
    Malformed,
}

impl Located {
    pub(super) fn new(root: Option<&Arc<Node>>, key: &str) -> Self {
        let place = match path::parse(key) {
            Some(steps) => root.and_then(|root| root.at(&steps)).cloned().map_or(Place::Unset, Place::Set),
            None => Place::Malformed,
        };
        Self { key: key.into(), root: root.cloned(), place }
    }

    /// Whether nothing is set at the key, not even null.
    #[inline]
    pub(crate) fn is_absent(&self) -> bool {
        matches!(self.place, Place::Unset)
    }

    /// Whether every type reads the same from both.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.place == other.place
    }

    /// The setting as a `T`. With `has_default`, no one reads the error for a missing key.
    pub(crate) fn read<T: DeserializeOwned>(&self, has_default: bool) -> Result<T> {
        let value = match &self.place {
            Place::Set(node) => &node.value,
            Place::Unset => &Value::Absent,
            Place::Malformed => return Err(messages::malformed_key(&self.key)),
        };
        T::deserialize(value).map_err(|mismatch| self.error(mismatch, has_default))
    }

    /// Everything that keeps the setting from being a `T`.
    pub(super) fn check<T: DeserializeOwned>(&self, has_default: bool) -> Vec<Error> {
        if has_default && self.is_absent() {
            return Vec::new();
        }
        match (self.read::<T>(has_default), &self.place) {
            (Ok(_), _) => Vec::new(),
            (Err(error), _) if has_default && error.is_absent() => Vec::new(),
            (Err(_), Place::Set(node)) => {
                let mismatches = every_mismatch(node, |value| T::deserialize(value).err());
                mismatches.iter().map(|mismatch| describe(self.root.as_ref(), &self.key, mismatch)).collect()
            }
            (Err(error), _) => vec![error],
        }
    }

    #[cold]
    fn error(&self, mismatch: Mismatch, has_default: bool) -> Error {
        let is_absent = mismatch.steps.is_empty() && matches!(mismatch.reason, Reason::Missing);
        match is_absent {
            true if has_default => messages::missing_setting(&self.key, None).absent(),
            true => describe(self.root.as_ref(), &self.key, &mismatch).absent(),
            false => describe(self.root.as_ref(), &self.key, &mismatch),
        }
    }
}
