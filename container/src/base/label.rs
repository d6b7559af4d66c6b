//! What messages call a registration.

use std::fmt;

use super::site::Site;
use super::type_key::TypeKey;

/// A registration's name in messages, and its position.
#[derive(Clone, Copy, PartialEq)]
pub struct Label {
    /// What is named.
    pub subject: Subject,
    /// Where it was annotated or registered.
    pub site: Site,
}

/// What a label names.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    /// An annotated type, or an input.
    Type(TypeKey),
    /// A function, by its name.
    Function(&'static str),
    /// A closure that makes this type.
    Closure(TypeKey),
    /// A ready value of this type.
    Instance(TypeKey),
}

impl Label {
    /// The name with its position, for use inside a sentence.
    pub(crate) fn placed(&self) -> String {
        format!("{} ({})", self.quoted(), self.site)
    }

    /// The name, for use inside a sentence.
    pub(crate) fn quoted(&self) -> String {
        match self.subject {
            Subject::Type(_) | Subject::Function(_) => format!("`{self}`"),
            Subject::Closure(made) => format!("the factory of `{made}`"),
            Subject::Instance(held) => format!("the instance of `{held}`"),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.subject {
            Subject::Type(key) => write!(f, "{key}"),
            Subject::Function(name) => f.write_str(name),
            Subject::Closure(made) => write!(f, "factory of {made}"),
            Subject::Instance(held) => write!(f, "instance of {held}"),
        }
    }
}
