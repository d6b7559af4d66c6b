//! A single value, and the types that it converts to without loss.

use std::str::FromStr;

use config::ValueKind;

/// From this size on, a float no longer tells neighbouring integers apart.
const INEXACT_FROM: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Kept as text, which is how the environment gives it, and parsed for the type that asks.
#[derive(Clone, PartialEq)]
pub(super) struct Scalar {
    pub(super) sort: Sort,
    pub(super) text: String,
    /// The text as an integer, parsed ahead because most settings are read as one.
    integer: Option<i64>,
}

/// What the source took a scalar for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Boolean,
    I64,
    U64,
    I128,
    U128,
    Float,
    /// A float so large that it may be an integer whose last digits the parser dropped.
    LargeFloat,
    Text,
}

impl Scalar {
    pub(super) fn new(sort: Sort, text: String) -> Self {
        Self { sort, integer: text.parse().ok().filter(|_| sort != Sort::LargeFloat), text }
    }

    pub(super) fn text(text: impl Into<String>) -> Self {
        Self::new(Sort::Text, text.into())
    }

    pub(super) fn boolean(flag: bool) -> Self {
        Self::new(Sort::Boolean, flag.to_string())
    }

    pub(super) fn float(number: f64) -> Self {
        let is_large = number.is_finite() && number.abs() >= INEXACT_FROM;
        Self::new(if is_large { Sort::LargeFloat } else { Sort::Float }, number.to_string())
    }

    /// The integer that `digits` spell, if 128 bits hold it.
    pub(super) fn integer(digits: &str, radix: u32) -> Option<Self> {
        let Ok(number) = i128::from_str_radix(digits, radix) else {
            return Some(Self::new(Sort::U128, u128::from_str_radix(digits, radix).ok()?.to_string()));
        };
        let sort = match (i64::try_from(number), u64::try_from(number)) {
            (Ok(_), _) => Sort::I64,
            (_, Ok(_)) => Sort::U64,
            _ => Sort::I128,
        };
        Some(Self::new(sort, number.to_string()))
    }

    #[inline]
    pub(super) fn to_integer<T: TryFrom<i64> + FromStr>(&self) -> Option<T> {
        match self.integer {
            Some(number) => number.try_into().ok(),
            None if self.sort == Sort::LargeFloat => None,
            None => self.text.parse().ok(),
        }
    }

    pub(super) fn to_f64(&self) -> Option<f64> {
        // Parsing turns a number that is too large into infinity, and one that is too small into zero.
        let mantissa = self.text.split(['e', 'E']).next().unwrap_or_default();
        let has_magnitude = mantissa.contains(|c| matches!(c, '1'..='9'));
        self.text.parse().ok().filter(|number: &f64| !has_magnitude || number.is_finite() && *number != 0.0)
    }

    pub(super) fn to_f32(&self) -> Option<f32> {
        let wide = self.to_f64()?;
        let narrow = wide as f32;
        (narrow.is_finite() == wide.is_finite() && (narrow == 0.0) == (wide == 0.0)).then_some(narrow)
    }

    pub(super) fn to_bool(&self) -> Option<bool> {
        let is_any = |words: [&str; 4]| words.iter().any(|word| self.text.eq_ignore_ascii_case(word));
        let is_true = is_any(["true", "on", "yes", "1"]);
        (is_true || is_any(["false", "off", "no", "0"])).then_some(is_true)
    }

    pub(super) fn to_text(&self) -> Option<String> {
        match self.sort {
            Sort::LargeFloat => None,
            Sort::Float if self.integer.is_some() => Some(format!("{}.0", self.text)),
            _ => Some(self.text.clone()),
        }
    }

    pub(super) fn to_config(&self) -> ValueKind {
        let typed = match self.sort {
            Sort::Boolean => self.to_bool().map(ValueKind::Boolean),
            Sort::I64 => self.to_integer().map(ValueKind::I64),
            Sort::U64 => self.to_integer().map(ValueKind::U64),
            Sort::I128 => self.to_integer().map(ValueKind::I128),
            Sort::U128 => self.to_integer().map(ValueKind::U128),
            Sort::Float | Sort::LargeFloat => self.to_f64().map(ValueKind::Float),
            Sort::Text => None,
        };
        typed.unwrap_or_else(|| ValueKind::String(self.text.clone()))
    }
}
