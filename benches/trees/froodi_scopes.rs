// Two levels. With froodi's own six, each request would also open a container that it skips.

use froodi::{Scope, ScopeData, Scopes};

#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub enum Level {
    Root,
    Child,
}

impl Scopes<1> for Level {
    type Scope = Self;

    fn all() -> (Self, [Self; 1]) {
        (Self::Root, [Self::Child])
    }
}

impl Scope for Level {
    fn name(&self) -> &'static str {
        match self {
            Self::Root => "root",
            Self::Child => "child",
        }
    }

    fn priority(&self) -> u8 {
        u8::from(*self == Self::Child)
    }
}

impl From<Level> for ScopeData {
    fn from(level: Level) -> Self {
        Self {
            name: level.name(),
            priority: level.priority(),
            is_skipped_by_default: level.is_skipped_by_default(),
        }
    }
}
