//! Each contender's way of doing the workloads that run in this process.

mod container;
mod container_at_scale;
#[cfg(feature = "peers")]
mod dill;
#[cfg(feature = "peers")]
mod froodi;
mod hand_wired;
#[cfg(feature = "peers")]
mod more_di;
#[cfg(feature = "peers")]
mod nject;
#[cfg(feature = "peers")]
mod shaku;

use harness::Case;

use crate::checks::{Handles, own_request};
use crate::workloads::{ONE_THREAD, REQUEST, TWO_THREADS};

/// The cases that need no generated crate.
#[must_use]
pub fn cases_in_process() -> Vec<Case> {
    let mut cases = hand_wired::cases();
    cases.extend(container::cases());
    cases.extend(container_at_scale::cases());
    #[cfg(feature = "peers")]
    for peer in [nject::cases, shaku::cases, froodi::cases, dill::cases, more_di::cases] {
        cases.extend(peer());
    }
    cases
}

/// The plain request: on this thread, on one other, and on two that share the root.
fn request_cases<S: Sync + 'static, H: Handles + 'static>(
    contender: &'static str,
    root: fn() -> S,
    serve: impl Fn(&S, u64) -> H + Copy + Sync + 'static,
) -> [Case; 3] {
    [
        Case::new(REQUEST, contender, root, serve, own_request),
        Case::on_threads(1, ONE_THREAD, contender, root, serve, own_request),
        Case::on_threads(2, TWO_THREADS, contender, root, serve, own_request),
    ]
}
