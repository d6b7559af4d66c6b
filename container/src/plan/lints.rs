//! Which lints a builder has denied or allowed.

use crate::base::Lint;

/// What becomes of a lint's warnings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LintLevel {
    Allow,
    /// No builder has named the lint.
    Warn,
    Deny,
}

/// Two sets of lints, as bits. No lint is in both.
#[derive(Clone, Copy, Default)]
pub(crate) struct LintLevels {
    allowed: u64,
    denied: u64,
}

impl LintLevels {
    pub(crate) fn set(&mut self, lint: Lint, level: LintLevel) {
        let bits = bits_of(lint);
        self.allowed = self.allowed & !bits | if level == LintLevel::Allow { bits } else { 0 };
        self.denied = self.denied & !bits | if level == LintLevel::Deny { bits } else { 0 };
    }

    pub(super) fn get(self, lint: Lint) -> LintLevel {
        let bits = bits_of(lint);
        match (self.allowed & bits == bits, self.denied & bits == bits) {
            (true, _) => LintLevel::Allow,
            (_, true) => LintLevel::Deny,
            _ => LintLevel::Warn,
        }
    }

    pub(crate) fn denies_any(self) -> bool {
        self.denied != 0
    }

    /// Takes from `other` the level of each lint that has none here.
    pub(super) fn inherit(&mut self, other: Self) {
        let unset = !(self.allowed | self.denied);
        self.allowed |= other.allowed & unset;
        self.denied |= other.denied & unset;
    }
}

fn bits_of(lint: Lint) -> u64 {
    if lint == Lint::All { u64::MAX } else { 1 << lint as u32 }
}
