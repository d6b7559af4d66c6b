//! The container that a request's child is opened under.

use std::sync::Arc;

use crate::base::SharedContext;
use crate::{Builder, Container};

pub(super) struct Parent {
    pub(super) container: Container,
    /// How many containers, from this one up, are children that outer layers opened for this request.
    pub(super) outer_layers: usize,
}

impl Parent {
    /// The nearest container that outlasts the request, which is what `with_parent` is shown.
    pub(super) fn lasting(&self) -> &Container {
        self.chain().nth(self.outer_layers).unwrap_or(&self.container)
    }

    /// Starts a child of `picked`, and gives the parent that it has.
    ///
    /// A child has one parent, so the children of outer layers cannot stay above it. It gets what
    /// they add instead.
    pub(super) fn give_way_to(self, picked: Container) -> (Self, Builder) {
        if identity(&picked) == identity(self.lasting()) {
            let child = self.container.child();
            return (self, child);
        }
        let outermost_first = (0..self.outer_layers).rev().filter_map(|steps| self.chain().nth(steps));
        let child = outermost_first.fold(picked.child(), Builder::with_additions_of);
        (Self { container: picked, outer_layers: 0 }, child)
    }

    fn chain(&self) -> impl Iterator<Item = &Container> {
        std::iter::successors(Some(&self.container), |container| container.scope.parent.as_ref())
    }
}

/// Equal for clones of one handle: its container's address, and that of its context.
#[inline]
pub(super) fn identity(container: &Container) -> (usize, usize) {
    (Arc::as_ptr(&container.scope).addr(), SharedContext::identity(container.current_context()))
}
