//! What a lookup asks for.

use std::borrow::Cow;
use std::fmt;

use crate::base::TypeKey;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Query<'a> {
    pub(crate) kind: &'static TypeKey,
    pub(crate) name: Option<Cow<'a, str>>,
    pub(crate) shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    /// The best match.
    One,
    /// Every match.
    All,
    /// The best match for each name.
    Group,
}

impl<'a> Query<'a> {
    #[inline]
    pub(crate) fn new(kind: &'static TypeKey, name: Option<&'a str>, shape: Shape) -> Self {
        Self { kind, name: name.map(Cow::Borrowed), shape }
    }

    #[inline]
    pub(crate) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub(crate) fn to_static(&self) -> Query<'static> {
        Query { name: self.name().map(|name| name.to_owned().into()), ..*self }
    }
}

impl fmt::Display for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.kind)?;
        // `Debug` escapes, and a name may come from a request.
        self.name().map_or(Ok(()), |name| write!(f, " named {name:?}"))
    }
}
