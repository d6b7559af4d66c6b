//! Why a setting does not fit a type, told without its value.

use std::fmt;

use serde_core::de::{self, Expected, Unexpected};

use super::path::Step;

/// The error of the settings deserializer.
pub(super) struct Mismatch {
    /// From the key that was asked for down to the one at fault.
    pub(super) steps: Vec<Step>,
    pub(super) reason: Reason,
}

pub(super) enum Reason {
    Missing,
    /// The type has no such field, and denies unknown ones.
    Unknown {
        known: &'static [&'static str],
    },
    /// What the type wants, in its own words.
    Expected(String),
    /// The type's own error, whose text is dropped because it may quote the value.
    Refused,
}

impl Mismatch {
    pub(super) fn expected(what: impl fmt::Display) -> Self {
        Reason::Expected(what.to_string()).into()
    }

    /// The same mismatch, seen from one step further up.
    pub(super) fn under(mut self, step: Step) -> Self {
        self.steps.insert(0, step);
        self
    }
}

impl From<Reason> for Mismatch {
    fn from(reason: Reason) -> Self {
        Self { steps: Vec::new(), reason }
    }
}

// Serde's provided methods all format the value, so each is replaced.
impl de::Error for Mismatch {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Reason::Refused.into()
    }

    fn invalid_type(_: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::expected(expected)
    }

    fn invalid_value(_: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::expected(expected)
    }

    fn invalid_length(_: usize, expected: &dyn Expected) -> Self {
        Self::expected(expected)
    }

    fn unknown_variant(_: &str, known: &'static [&'static str]) -> Self {
        Self::expected(format_args!("one of `{}`", known.join("`, `")))
    }

    /// The table adds the step, as it does for any name that does not deserialize.
    fn unknown_field(_: &str, known: &'static [&'static str]) -> Self {
        Reason::Unknown { known }.into()
    }

    fn missing_field(name: &'static str) -> Self {
        Self::from(Reason::Missing).under(Step::Name(name.to_owned()))
    }

    fn duplicate_field(name: &'static str) -> Self {
        Self::expected(format_args!("`{name}` under only one of its names"))
    }
}

// A user's `Deserialize` sees this error, and may quote it in one of its own.
impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the setting does not fit its type")
    }
}

impl fmt::Debug for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Mismatch {}
