//! Why a setting does not fit a type, told without its value.

use std::fmt;

use serde_core::de::{self, Expected, Unexpected};

use super::path::Step;
use super::scalar::{Scalar, Sort};

/// The error of the settings deserializer.
pub(super) struct Mismatch {
    /// From the key that was asked for down to the one at fault.
    pub(super) steps: Vec<Step>,
    pub(super) reason: Reason,
    /// The name of the type that was to be read at `steps`.
    pub(super) wanted: Option<&'static str>,
    /// The scalar that serde complained of. It serves to find the key, and is never shown.
    pub(super) found: Option<Scalar>,
    /// The type read the whole table before it complained, as it does under `flatten`.
    pub(super) is_after_table: bool,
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

    /// Notes that a `T` was wanted, unless the mismatch lies further down.
    pub(super) fn wanting<T>(mut self) -> Self {
        let name = std::any::type_name::<T>();
        // Serde's own helper types mean nothing to a user.
        if self.steps.is_empty() && self.wanted.is_none() && !name.contains("::__") {
            self.wanted = Some(name);
        }
        self
    }

    fn finding(mut self, found: Unexpected<'_>) -> Self {
        self.found = match found {
            Unexpected::Bool(flag) => Some(Scalar::boolean(flag)),
            Unexpected::Unsigned(number) => Some(Scalar::new(Sort::U64, number.to_string())),
            Unexpected::Signed(number) => Some(Scalar::new(Sort::I64, number.to_string())),
            Unexpected::Float(number) => Some(Scalar::float(number)),
            Unexpected::Str(text) => Some(Scalar::text(text)),
            _ => None,
        };
        self
    }

    /// The same mismatch, seen from one step further up.
    pub(super) fn under(mut self, step: Step) -> Self {
        self.steps.insert(0, step);
        self
    }
}

impl From<Reason> for Mismatch {
    fn from(reason: Reason) -> Self {
        Self { steps: Vec::new(), reason, wanted: None, found: None, is_after_table: false }
    }
}

// Serde's provided methods all format the value, so each is replaced.
impl de::Error for Mismatch {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Reason::Refused.into()
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::expected(expected).finding(found)
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::expected(expected).finding(found)
    }

    fn invalid_length(_: usize, expected: &dyn Expected) -> Self {
        Self::expected(expected)
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::expected(format_args!("one of `{}`", known.join("`, `"))).finding(Unexpected::Str(name))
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
