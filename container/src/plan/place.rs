//! Where a scan found a registration, and which registrations have an order that someone wrote.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::{Error, Result, TypeKey};
use crate::model::Entry;

/// What `Scan::on_error` was given.
pub(crate) type ErrorHandler = Arc<dyn Fn(Error) -> Result<()> + Send + Sync>;

/// The scan and module that a registration came from.
#[derive(Clone)]
pub(crate) struct Place {
    /// Numbers the scans of one container.
    pub(crate) scan: usize,
    pub(crate) module: &'static str,
    /// The `setup` function that added the registration, if the scan did not find it itself.
    pub(crate) setup: Option<&'static Entry>,
    /// The scan's handler, for a `setup` function that first runs in a later generation.
    pub(crate) on_error: Option<ErrorHandler>,
    /// The registration or its `setup` function has a `profile` or `active` option.
    pub(crate) is_switched: bool,
    /// The place of the `setup` function that asked for this scan.
    pub(crate) outer: Option<Arc<Place>>,
}

impl Place {
    /// Whether only the order of two modules in one scan separates the two.
    pub(crate) fn is_unordered_with(&self, other: &Self) -> bool {
        self.shared_scans(other).any(|[(a, a_is_switched), (b, b_is_switched)]| {
            a.module != b.module && a_is_switched == b_is_switched
        })
    }

    /// Whether one scan found both, in different items, and only this one was switched on.
    pub(crate) fn is_switched_on_over(&self, other: &Self) -> bool {
        self.shared_scans(other).any(|[(a, a_is_switched), (b, b_is_switched)]| {
            a_is_switched && !b_is_switched && !a.has_setup_of(b)
        })
    }

    pub(crate) fn shares_scan_with(&self, other: &Self) -> bool {
        self.shared_scans(other).next().is_some()
    }

    /// Whether one `setup` function added the registrations of both.
    pub(super) fn has_setup_of(&self, other: &Self) -> bool {
        self.setup.zip(other.setup).is_some_and(|(own, other)| own.key() == other.key())
    }

    /// The `setup` functions that led here, the nearest first.
    pub(crate) fn setups(&self) -> impl Iterator<Item = &'static Entry> {
        self.outwards().filter_map(|place| place.setup)
    }

    /// The nearest `setup` function that led here and that a rebuild can switch off.
    pub(crate) fn gate(&self) -> Option<TypeKey> {
        self.setups().find(|setup| setup.is_switched()).map(Entry::key)
    }

    /// Whether the registration, or a `setup` function that led to it, was switched on.
    pub(super) fn has_switch(&self) -> bool {
        self.outwards().any(|place| place.is_switched)
    }

    /// The places from the builder's own scan down to this one.
    pub(crate) fn path(&self) -> SmallVec<[&Self; 2]> {
        let mut path: SmallVec<[&Self; 2]> = self.outwards().collect();
        path.reverse();
        path
    }

    fn outwards(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |place| place.outer.as_deref())
    }

    /// For each scan that led to both: their places in it, and whether a switch lies at or below each.
    fn shared_scans<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = [(&'a Self, bool); 2]> {
        let marked = |place: &'a Self| {
            place.outwards().scan(false, |is_switched, place| {
                *is_switched |= place.is_switched;
                Some((place, *is_switched))
            })
        };
        marked(self).filter_map(move |a| Some([a, marked(other).find(|b| a.0.scan == b.0.scan)?]))
    }
}
