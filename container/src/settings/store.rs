//! The settings of one container.

use std::sync::Arc;

use serde_core::de::DeserializeOwned;

use super::located::Located;
use super::tree::Node;
use crate::base::{Error, Result, Site};

/// The default is a container that was given none.
#[derive(Clone, Default)]
pub(crate) struct Settings(Option<Arc<Node>>);

/// The checks of a setting for one type, with the type erased.
#[derive(Clone, Copy)]
pub(crate) struct Reader {
    check: fn(&Located, bool) -> Vec<Error>,
    lints: fn(&Located, Site) -> Vec<Error>,
}

impl Reader {
    pub(crate) fn of<T: DeserializeOwned>() -> Self {
        Self { check: Located::check::<T>, lints: Located::lints::<T> }
    }

    /// Everything that keeps the setting from being of this type.
    pub(crate) fn check(&self, settings: &Settings, key: &str, has_default: bool) -> Vec<Error> {
        (self.check)(&settings.locate(key), has_default)
    }

    /// The warnings for the field at `site`, which reads `key` as this type.
    pub(crate) fn lints(&self, settings: &Settings, key: &str, site: Site) -> Vec<Error> {
        (self.lints)(&settings.locate(key), site)
    }
}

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

    /// What `key` leads to.
    pub(crate) fn locate(&self, key: &str) -> Located {
        Located::new(self.0.as_ref(), key)
    }

    /// Whether every type reads the same from `key` in both.
    pub(crate) fn agrees_with(&self, other: &Self, key: &str) -> bool {
        self.locate(key).agrees_with(&other.locate(key))
    }

    /// The setting as a `T`. With `has_default`, no one reads the error for a missing key.
    pub(crate) fn get<T: DeserializeOwned>(&self, key: &str, has_default: bool) -> Result<T> {
        self.locate(key).read(has_default)
    }
}
