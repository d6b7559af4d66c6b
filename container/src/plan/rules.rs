//! A container's options, and how they pass to a child or the next generation.

use std::sync::Arc;

use super::lints::{LintLevel, LintLevels};
use crate::base::{BoxFuture, Lint};

/// Runs a future to its end in the background.
pub(crate) type Spawner = Arc<dyn Fn(BoxFuture<'static, ()>) + Send + Sync>;

/// The builder's options. A child has its parent's, apart from those that it sets.
#[derive(Clone, Default)]
pub(crate) struct Rules {
    pub(crate) strict: bool,
    pub(crate) lints: LintLevels,
    /// A `Memory`. Erased, because this module comes before that one.
    #[cfg(feature = "remember")]
    pub(crate) memory: Option<Arc<dyn std::any::Any + Send + Sync>>,
    pub(crate) max_depth: Option<usize>,
    pub(crate) spawner: Option<Spawner>,
    #[cfg(feature = "config")]
    pub(crate) settings: crate::settings::Settings,
}

impl Rules {
    pub(crate) fn lint_level(&self, lint: Lint) -> LintLevel {
        self.lints.get(lint)
    }

    pub(crate) fn denies_any(&self) -> bool {
        self.lints.denies_any()
    }

    /// Takes from `other` what is not set here.
    pub(crate) fn inherit(&mut self, other: &Self) {
        self.strict |= other.strict;
        self.lints.inherit(other.lints);
        #[cfg(feature = "remember")]
        {
            self.memory = self.memory.take().or_else(|| other.memory.clone());
        }
        self.max_depth = self.max_depth.or(other.max_depth);
        self.spawner = self.spawner.take().or_else(|| other.spawner.clone());
        #[cfg(feature = "config")]
        {
            self.settings = self.settings.over(&other.settings);
        }
    }

    /// As `inherit`, from the generation before. New settings replace its, so that a key can go.
    pub(super) fn succeed(&mut self, previous: &Self) {
        #[cfg(feature = "config")]
        let replacement = self.settings.is_given().then(|| std::mem::take(&mut self.settings));
        self.inherit(previous);
        #[cfg(feature = "config")]
        if let Some(replacement) = replacement {
            self.settings = replacement;
        }
    }
}
