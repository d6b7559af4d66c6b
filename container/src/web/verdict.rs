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
    /// For a response that the client cannot take for a success, whatever the head says.
    pub(super) const BROKEN: Self = Self { outcome: Outcome::Failure, vouches: false };

    /// `overrule` is the user's say, given the usual outcome.
    #[inline]
    pub(super) fn new(failed: bool, overrule: impl FnOnce(Outcome) -> Outcome) -> Self {
        let outcome = overrule(if failed { Outcome::Failure } else { Outcome::Success });
        Self { outcome, vouches: !failed || outcome == Outcome::Success }
    }
}

/// Whether a client takes this status for a failure. A 1xx is no answer, except for an upgrade
/// in HTTP/1.
#[inline]
pub(super) fn is_failure(status: u16, is_http1: bool) -> bool {
    !((200..400).contains(&status) || status == 101 && is_http1)
}
