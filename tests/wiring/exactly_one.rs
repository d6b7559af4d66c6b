//! `require_one`.

use std::sync::Arc;

use container::{Builder, Container, ErrorKind};

use crate::support::*;

fn backends() -> Builder {
    let alternatives = Container::builder().require_one::<Word>().add(made("s3").profile("cloud"));
    alternatives.add(ready("disk").profile("local")).add(made("archive").name("archive"))
}

#[test]
fn one_active_unnamed_supplier_passes() {
    assert_eq!(winner(&built(backends().profile("cloud"))), "s3");
    let faked = backends().profile("cloud").profile("local").replace(Arc::new("fake"));
    assert_eq!(winner(&built(faked)), "fake");
}

#[test]
fn none_fails_with_the_reason_for_each_inactive_one() {
    let error = refusal(backends().require_one::<Word>(), ErrorKind::NotFound);
    assert_says(error, &["none is active", "\"cloud\"", "\"local\"", "no profile is set"]);
    assert!(backends().build_unchecked().is_ok());
}

#[test]
fn several_fail_and_every_one_is_named() {
    let many = (0..9).fold(backends().profile("local"), |all, _| all.add(made("more").when(|_| Ok(false))));
    let text = refusal(many, ErrorKind::Ambiguous).to_string();
    assert_says(&text, &["10 are active", "the instance of"]);
    assert_eq!(text.matches("the factory of").count(), 9);
}

#[test]
fn a_rebuild_keeps_the_requirement_and_a_child_may_override() {
    let app = built(backends().profile("cloud"));
    refusal(app.rebuild().profile("none"), ErrorKind::NotFound);
    refusal(app.rebuild().add(made("more")), ErrorKind::Ambiguous);
    assert_eq!(winner(&built(app.child().add(made("own")))), "own");
    refusal(app.child().add(made("own")).require_one::<Word>(), ErrorKind::Ambiguous);
}
