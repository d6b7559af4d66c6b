//! What the check finds, and where in the wiring that lies, so that a picture can mark it.

use super::wiring::Edge;
use crate::base::{Error, ErrorKind};
use crate::model::Recipe;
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

/// A problem or a warning, with its main place in the wiring if it has one.
pub(super) struct Finding {
    pub(super) error: Error,
    pub(super) spot: Option<Spot>,
    /// The `allow` option of a registration that it is about covers it.
    pub(super) is_allowed: bool,
}

#[derive(Default)]
pub(super) struct Findings {
    pub(super) problems: Vec<Finding>,
    pub(super) warnings: Vec<Finding>,
    /// Every part that has a problem, or a warning that `strict` fails on.
    pub(super) faults: Vec<Fault>,
}

impl Findings {
    /// Adds a problem, and gives its position.
    pub(super) fn refuse(&mut self, error: Error, spot: Option<Spot>) -> usize {
        self.problems.push(Finding { error, spot, is_allowed: false });
        self.problems.len() - 1
    }

    /// Adds a warning that any of the registrations `about` can allow.
    pub(super) fn warn(&mut self, error: Error, spot: Option<Spot>, about: &[&Recipe]) {
        let is_allowed =
            error.lint().is_some_and(|lint| about.iter().any(|recipe| recipe.terms().allows(lint)));
        self.warnings.push(Finding { error, spot, is_allowed });
    }
}
