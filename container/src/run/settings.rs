//! Reading settings during a lookup.

use std::sync::Arc;

use serde_core::de::DeserializeOwned;

use super::frame::Frame;
use super::scope::Scope;
use super::trace::Read;
use crate::base::Result;
use crate::settings::Settings;

impl Scope {
    /// This container's settings, laid over its ancestors'.
    pub(crate) fn settings(self: &Arc<Self>) -> &Settings {
        &self.at(self.planned_level).layer().rules.settings
    }
}

impl Frame<'_> {
    /// The settings, for reading `key`. That counts as an input even if it is missing.
    pub(crate) fn settings_for(&self, key: &str) -> Result<&Settings> {
        self.scope.ensure_open()?;
        self.note(|| Read::Setting(key.into()));
        Ok(self.scope.settings())
    }

    pub(crate) fn param<T: DeserializeOwned>(&self, key: &str, has_default: bool) -> Result<T> {
        self.settings_for(key)?.get(key, has_default)
    }
}
