//! Finds wiring mistakes from what registrations declare. No user code runs but `declare`.

mod captive;
mod contexts;
mod cycles;
mod dependents;
mod faults;
mod instances;
mod link;
mod lints;
mod paths;
mod places;
mod policy;
mod supply;
mod ties;
mod wiring;

use faults::Findings;
pub(crate) use faults::Spot;
#[cfg(feature = "host")]
pub(crate) use policy::log_warnings;
pub(crate) use policy::{examine, judge, warnings};
pub(crate) use wiring::{Vertex, Wiring};

/// The problems, and the warnings that `strict` fails on. Every checked `build` looks for these.
fn find_faults(wiring: &Wiring<'_>) -> Findings {
    let mut findings = Findings::default();
    supply::check(wiring, &mut findings);
    ties::check(wiring, &mut findings);
    instances::check(wiring, &mut findings);
    cycles::check(wiring, &mut findings);
    captive::check(wiring, &mut findings);
    findings
}

pub(crate) struct Checked {
    pub(crate) problems: Vec<crate::Error>,
    pub(crate) warnings: Vec<crate::Error>,
}

/// As `judge`, for a caller that applies `strict` itself.
pub(crate) fn check(scope: &std::sync::Arc<crate::run::Scope>) -> Checked {
    let wiring = Wiring::of(scope);
    if wiring.has_async_implicit() {
        scope.set_may_suspend();
    }
    let Findings { problems, warnings, .. } = find_faults(&wiring);
    let errors = |found: Vec<faults::Finding>| found.into_iter().map(|found| found.error).collect();
    Checked { problems: errors(problems), warnings: errors(warnings) }
}
