//! Where in the wiring the problems lie, so that a picture can mark them.

use super::wiring::Edge;
use crate::base::ErrorKind;
use crate::plan::Binding;

/// A part of the wiring that has a problem or a warning of this kind.
pub(crate) type Fault = (ErrorKind, Spot);

#[derive(Clone, Copy)]
pub(crate) enum Spot {
    /// The need with this index.
    Need(usize),
    /// One step of a cycle, or of a singleton's way to request state.
    Step(Edge),
    Registration(Binding),
}
