//! One program with two releases of an add-on.

use container::{Container, Lint};

use crate::support::*;

#[test]
fn a_crate_that_scans_itself_takes_only_its_own_release() {
    for (setup, expected) in [(audit::setup as fn(_) -> _, "audit 2"), (audit_old::setup, "audit 1")] {
        assert_eq!(words(&built(Container::builder().strict().deny(Lint::All).setup(setup))), [expected]);
    }
}

#[test]
fn a_scan_from_outside_that_covers_two_releases_is_reported() {
    assert_warns(
        Container::builder().strict().scan("audit"),
        Lint::TwoReleases,
        &["`audit`", "1.0.0 and 2.0.0", "two_releases.rs"],
    );
    assert_eq!(words(&built(Container::builder().strict().scan("audit"))).len(), 2);
    assert_quiet(Container::builder().strict().scan("audit::new_listener"), Lint::TwoReleases);
}
