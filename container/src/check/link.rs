//! One declared need, and what it leads to.

use std::borrow::Cow;

use crate::base::TypeKey;
use crate::model::{Field, Need, Query, Shape, Timing, Want};
use crate::plan::Slate;

/// Nearly every need is settled, and there are several for each registration, so that case is small.
pub(crate) enum Link<'a> {
    /// An unnamed kind with one possible winner, which needs no props. It can only be part of a
    /// cycle, or lead to request state.
    Settled {
        field: &'static Field,
        kind: &'static TypeKey,
        timing: Timing,
        optional: bool,
        winner: u32,
    },
    Open(Box<Open<'a>>),
}

/// A need that has to be examined.
pub(crate) struct Open<'a> {
    pub(super) need: Need,
    /// The slate that decides a single lookup or a list.
    pub(super) slate: Option<&'a Slate>,
    pub(super) target: Option<usize>,
}

/// The winner of a settled need has no vertex if an ancestor keeps it.
const NO_VERTEX: u32 = u32::MAX;

impl<'a> Link<'a> {
    pub(super) fn settled(need: &Need, kind: &'static TypeKey, target: Option<usize>) -> Self {
        let winner = target.map_or(NO_VERTEX, |vertex| vertex as u32);
        Self::Settled { field: need.field, kind, timing: need.timing, optional: need.optional, winner }
    }

    /// `None` if the need is settled.
    pub(super) fn open(&self) -> Option<&Open<'a>> {
        match self {
            Self::Settled { .. } => None,
            Self::Open(open) => Some(open),
        }
    }

    pub(super) fn field(&self) -> &'static Field {
        match self {
            Self::Settled { field, .. } => field,
            Self::Open(open) => open.need.field,
        }
    }

    pub(super) fn timing(&self) -> Timing {
        match self {
            Self::Settled { timing, .. } => *timing,
            Self::Open(open) => open.need.timing,
        }
    }

    /// The vertex that the need leads to.
    pub(crate) fn target(&self) -> Option<usize> {
        match *self {
            Self::Settled { winner, .. } => (winner != NO_VERTEX).then_some(winner as usize),
            Self::Open(ref open) => open.target,
        }
    }

    pub(crate) fn need(&self) -> Cow<'_, Need> {
        match *self {
            Self::Settled { field, kind, timing, optional, .. } => Cow::Owned(Need {
                field,
                want: Want::Kind(Query::new(kind, None, Shape::One)),
                optional,
                timing,
                is_by_hand: false,
            }),
            Self::Open(ref open) => Cow::Borrowed(&open.need),
        }
    }
}
