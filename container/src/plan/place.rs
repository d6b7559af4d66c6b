//! Which registrations have an order that someone wrote.

use std::sync::Arc;

/// The scan and module that a registration came from.
pub(crate) struct Place {
    /// Numbers the scans of one container.
    pub(crate) scan: usize,
    pub(crate) module: &'static str,
    /// The place of the `setup` function that asked for this scan.
    pub(crate) outer: Option<Arc<Place>>,
}

impl Place {
    /// Whether only the order of two modules in one scan separates the two.
    pub(crate) fn is_unordered_with(&self, other: &Self) -> bool {
        self.outwards().any(|a| other.outwards().any(|b| a.scan == b.scan && a.module != b.module))
    }

    fn outwards(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |place| place.outer.as_deref())
    }
}
