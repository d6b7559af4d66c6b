//! The settings of one container.

use std::sync::Arc;

use serde_core::de::DeserializeOwned;

use super::diagnose::{describe, every_mismatch};
use super::mismatch::Reason;
use super::path;
use super::tree::{Node, Value};
use crate::base::{Error, Result};
use crate::messages;

/// The default is a container that was given none.
#[derive(Clone, Default)]
pub(crate) struct Settings(Option<Arc<Node>>);

/// [`Settings::check`] for some type.
pub(crate) type Check = fn(&Settings, &str, bool) -> Vec<Error>;

impl Settings {
    pub(crate) fn new(config: config::Config) -> Self {
        Self(Some(Arc::new(config.cache.into())))
    }

    pub(crate) fn is_given(&self) -> bool {
        self.0.is_some()
    }

    /// Whether the two are one tree, as a child's is with its parent's until it is given its own.
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// These settings laid over `below`.
    pub(crate) fn over(&self, below: &Self) -> Self {
        match (&self.0, &below.0) {
            (Some(upper), Some(lower)) if !self.is(below) => Self(Some(upper.over(lower))),
            (upper, lower) => Self(upper.as_ref().or(lower.as_ref()).cloned()),
        }
    }

    /// Whether `key` has the same value in both, or none in either.
    pub(crate) fn agrees_with(&self, other: &Self, key: &str) -> bool {
        self.node(key).ok() == other.node(key).ok()
    }

    /// Whether nothing is set at `key`, not even null.
    pub(crate) fn lacks(&self, key: &str) -> bool {
        matches!(self.node(key), Ok(None))
    }

    /// The setting as a `T`. With `has_default`, no one reads the error for a missing key.
    pub(crate) fn get<T: DeserializeOwned>(&self, key: &str, has_default: bool) -> Result<T> {
        let node = self.node(key)?;
        T::deserialize(node.map_or(&Value::Absent, |node| &node.value)).map_err(|mismatch| {
            let is_absent = mismatch.steps.is_empty() && matches!(mismatch.reason, Reason::Missing);
            match is_absent {
                true if has_default => messages::missing_setting(key, None).absent(),
                true => describe(self.0.as_ref(), key, &mismatch).absent(),
                false => describe(self.0.as_ref(), key, &mismatch),
            }
        })
    }

    /// Everything that keeps the setting from being a `T`.
    pub(crate) fn check<T: DeserializeOwned>(&self, key: &str, has_default: bool) -> Vec<Error> {
        if has_default && self.lacks(key) {
            return Vec::new();
        }
        match (self.get::<T>(key, has_default), self.node(key)) {
            (Ok(_), _) => Vec::new(),
            (Err(error), _) if has_default && error.is_absent() => Vec::new(),
            (Err(_), Ok(Some(node))) => {
                let mismatches = every_mismatch(node, |value| T::deserialize(value).err());
                mismatches.iter().map(|mismatch| describe(self.0.as_ref(), key, mismatch)).collect()
            }
            (Err(error), _) => vec![error],
        }
    }

    fn node(&self, key: &str) -> Result<Option<&Arc<Node>>> {
        let steps = path::parse(key).ok_or_else(|| messages::malformed_key(key))?;
        Ok(self.0.as_ref().and_then(|root| root.at(&steps)))
    }
}
