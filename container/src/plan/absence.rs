//! What a builder was told or a scan saw, but no lookup can find.

use std::fmt;

use super::layer::Node;
use crate::base::{Label, Site};
use crate::model::Entry;

/// A registration that is kept apart from its layer's nodes, so that nothing checks or builds it.
pub(crate) struct Absent {
    pub(crate) node: Node,
    pub(crate) why: Absence,
    /// Its position among all the layer's registrations.
    pub(crate) position: usize,
}

/// Why a registration is absent. `Display` completes "`Smtp` ..", as in "is inactive: ..".
#[derive(Clone)]
pub(crate) enum Absence {
    /// With the reason, such as `it needs the profile "prod", and no profile is set`.
    Inactive(String),
    /// By the `replace` call with this label.
    Replaced(Label),
}

impl Absent {
    pub(crate) fn is_inactive(&self) -> bool {
        matches!(self.why, Absence::Inactive(_))
    }
}

impl fmt::Display for Absence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inactive(reason) => write!(f, "is inactive: {reason}"),
            Self::Replaced(by) => write!(f, "is replaced by {}", by.placed()),
        }
    }
}

/// An item that a scan's path covered and its filters left out. Another scan may have taken it.
#[derive(Clone, Copy)]
pub(crate) struct Filtered {
    pub(crate) entry: &'static Entry,
    pub(crate) by: Filter,
    /// The call of `scan`.
    pub(crate) site: Site,
}

/// What made a scan leave an item out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Filter {
    Category,
    Ignore,
    IgnoreIf,
    /// The item is in another release of the crate that called `scan`.
    OtherRelease,
}
