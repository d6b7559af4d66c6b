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
