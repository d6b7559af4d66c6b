//! What decides, once for each `build`, whether a registration exists.

use std::borrow::Cow;
use std::sync::Arc;

use crate::base::Result;

type Condition = Arc<dyn Fn(&Startup) -> Result<bool> + Send + Sync>;

/// The profiles and settings from which an `active` function decides whether its registration exists.
#[derive(Debug)]
#[non_exhaustive]
pub struct Startup {}

/// A registration's `profile` and `active` options.
#[derive(Clone, Default)]
pub(crate) struct Switch {
    /// One of them must hold. A leading `!` means "unless".
    pub(crate) profiles: Vec<Cow<'static, str>>,
    pub(crate) active: Option<Condition>,
}

impl Switch {
    pub(crate) fn is_set(&self) -> bool {
        !self.profiles.is_empty() || self.active.is_some()
    }
}
