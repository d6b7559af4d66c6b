//! One declared need, and what it leads to.

use std::borrow::Cow;

use crate::base::TypeKey;
use crate::model::{Field, Need, Query, Shape, Timing, Want};
use crate::plan::{Home, Slate};

/// A unit with its home, or a lookup or a group, which is kept nowhere.
pub(crate) type Target = (u32, Home);

/// Nearly every need is settled, and there are several for each registration, so that case is small.
pub(crate) struct Link<'a> {
    pub(super) field: &'static Field,
    pub(super) timing: Timing,
    way: Way<'a>,
}

enum Way<'a> {
    /// An unnamed kind with one possible winner, which needs no props. It can only be part of a
    /// cycle, or lead to request state.
    Settled {
        kind: &'static TypeKey,
        optional: bool,
        target: Option<Target>,
    },
    Open(Box<Open<'a>>),
}

/// A need that has to be examined.
pub(super) struct Open<'a> {
    pub(super) need: Need,
    /// The slate that decides a single lookup or a list.
    pub(super) slate: Option<&'a Slate>,
    pub(super) target: Option<Target>,
}

impl<'a> Link<'a> {
    pub(super) fn settled(need: &Need, kind: &'static TypeKey, target: Option<Target>) -> Self {
        Self {
            field: need.field,
            timing: need.timing,
            way: Way::Settled { kind, optional: need.optional, target },
        }
    }

    /// `None` if the need is settled.
    pub(super) fn open(&self) -> Option<&Open<'a>> {
        match &self.way {
            Way::Settled { .. } => None,
            Way::Open(open) => Some(open),
        }
    }

    /// What the need leads to: one vertex at most.
    pub(crate) fn targets(&self) -> impl Iterator<Item = (usize, Home)> + use<> {
        let target = match &self.way {
            Way::Settled { target, .. } => *target,
            Way::Open(open) => open.target,
        };
        target.map(|(vertex, home)| (vertex as usize, home)).into_iter()
    }

    pub(crate) fn need(&self) -> Cow<'_, Need> {
        match self.way {
            Way::Settled { kind, optional, .. } => Cow::Owned(Need {
                field: self.field,
                want: Want::Kind(Query::new(kind, None, Shape::One)),
                optional,
                timing: self.timing,
                is_by_hand: false,
            }),
            Way::Open(ref open) => Cow::Borrowed(&open.need),
        }
    }
}

impl<'a> From<Open<'a>> for Link<'a> {
    fn from(open: Open<'a>) -> Self {
        Self { field: open.need.field, timing: open.need.timing, way: Way::Open(Box::new(open)) }
    }
}
