//! What the head of a response says about the request.

use crate::Outcome;

#[derive(Clone, Copy)]
pub(super) struct Verdict {
    /// For the hooks, unless the body goes wrong.
    pub(super) outcome: Outcome,
    /// The client would take the response for a success, or for proof that the work was kept.
    /// After a failed hook, such a response must not get through.
    pub(super) vouches: bool,
}

impl Verdict {
    /// For a body that the client cannot take for a success, whatever the head says.
    pub(super) const BROKEN: Self = Self { outcome: Outcome::Failure, vouches: false };

    /// `overrule` is the user's say, given the usual outcome.
    #[inline]
    pub(super) fn new(status: u16, reports_error: bool, overrule: impl FnOnce(Outcome) -> Outcome) -> Self {
        let failed = status >= 400 || reports_error;
        let outcome = overrule(if failed { Outcome::Failure } else { Outcome::Success });
        Self { outcome, vouches: !failed || outcome == Outcome::Success }
    }
}

/// Whether a response with this status ends with its head, whatever body it has.
#[inline]
pub(super) fn ends_with_head(status: u16) -> bool {
    matches!(status, 100..200 | 204 | 304)
}
