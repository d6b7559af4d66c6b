//! What `strict`, `deny` and `allow` do with warnings, and when warnings are logged.

use std::sync::Arc;

use container::{Builder, ErrorKind, Injectable, Lint, Registration, Result, Scan};

use crate::support::*;

mod scanned {
    pub const PATH: &str = module_path!();

    #[container::injectable]
    struct Anything;
}

/// A builder with one warning for each of the lints that `strict` fails on.
fn strict_cases() -> [(Lint, Builder); 4] {
    let fixed = Registration::from_fn(|_: Arc<u8>| Arc::new(())).singleton();
    [
        (Lint::HiddenRegistration, root().instance(1_u8).add(made(2_u8))),
        (Lint::WrappedInstance, root().instance(1_u8).instance(Arc::new(2_u8))),
        (Lint::FixedContext, root().add(made(1_u8)).add(made(2_u8).context::<Order>()).add(fixed)),
        (Lint::IdleFilter, root().scan(Scan::new(scanned::PATH).ignore("::nothing"))),
    ]
}

fn outranked(builder: Builder) -> Builder {
    builder.add(made(1_u8).when(|_| Ok(true))).instance(2_u8)
}

#[track_caller]
fn refused_for(builder: Builder) -> Option<Lint> {
    let error = error_of(builder.build());
    assert_eq!(error.kind(), ErrorKind::Warning, "{error}");
    error.lint()
}

#[test]
fn strict_fails_on_its_four_lints_whatever_is_allowed() {
    for (lint, builder) in strict_cases() {
        assert_eq!(refused_for(builder.strict().allow(Lint::All)), Some(lint));
    }
    let allowed_on_the_item = root().instance(1_u8).add(made(2_u8).allow(Lint::All));
    assert_eq!(refused_for(allowed_on_the_item.strict()), Some(Lint::HiddenRegistration));
    warns(outranked(root()).strict(), Lint::OutrankedInstance, &[]);
}

#[test]
fn each_of_those_can_be_denied_and_allowed() -> Result<()> {
    for (lint, builder) in strict_cases() {
        warns(builder, lint, &[]);
    }
    for (lint, builder) in strict_cases() {
        assert_eq!(refused_for(builder.deny(lint)), Some(lint));
    }
    for (lint, builder) in strict_cases() {
        assert!(builder.deny(Lint::All).allow(lint).build()?.warnings().is_empty());
    }
    Ok(())
}

#[test]
fn the_later_call_wins_and_children_and_generations_inherit() -> Result<()> {
    let lint = Lint::OutrankedInstance;
    assert_eq!(refused_for(outranked(root().allow(lint).deny(Lint::All))), Some(lint));
    warns(outranked(root().deny(Lint::SkippedMember)), lint, &[]);

    let app = root().deny(lint).build()?;
    assert_eq!(refused_for(outranked(app.child())), Some(lint));
    assert_eq!(refused_for(outranked(app.child())), Some(lint), "the same child fails each time");
    assert_eq!(refused_for(outranked(app.rebuild())), Some(lint));
    assert!(outranked(app.child().allow(lint)).build()?.warnings().is_empty());
    Ok(())
}

#[test]
fn an_item_allows_a_lint_for_itself_alone() {
    #[derive(Injectable)]
    #[injectable(singleton, allow = Lint::UnfilledProp)]
    struct Excused(#[inject(prop)] u8);
    #[derive(Injectable)]
    #[injectable(singleton, allow = Lint::SkippedMember)]
    struct Unexcused(#[inject(prop)] u8);

    quiet(root().register::<Excused>());
    warns(root().register::<Excused>().register::<Unexcused>(), Lint::UnfilledProp, &["`Unexcused`"]);
}

#[test]
fn warnings_are_found_on_request_when_build_did_not_look() -> Result<()> {
    assert_eq!(outranked(root().deny(Lint::All)).build_unchecked()?.warnings().len(), 1);
    let app = root().build()?;
    for _ in 0..2 {
        warns(outranked(app.child()), Lint::OutrankedInstance, &[]);
    }
    assert_eq!(error_of(app.get::<u8>()).lint(), None);
    Ok(())
}

#[test]
fn a_child_that_adds_only_instances_never_warns() -> Result<()> {
    let reader = Registration::from_fn(|_: Arc<u8>| Arc::new(())).singleton();
    let app = quiet(root().instance(0_u8).add(reader));
    for count in [1, 40] {
        assert!((0..count).fold(app.child(), Builder::instance::<u8>).build()?.warnings().is_empty());
    }
    assert!(app.child().add(ready(1_u8)).build()?.warnings().is_empty());
    Ok(())
}

#[test]
fn a_debug_build_logs_each_place_once() -> Result<()> {
    // The log is the process's standard error, so the test reads that of a copy of itself.
    let Some(log) = log_of_copy("policy::a_debug_build_logs_each_place_once") else {
        for _ in 0..3 {
            let app = outranked(root()).build()?;
            for _ in 0..3 {
                app.child().add(made(1_u16).when(|_| Ok(true))).instance(2_u16).build()?;
            }
            root().allow(Lint::All).add(made(1_u32).when(|_| Ok(true))).instance(2_u32).build()?;
        }
        return Ok(());
    };
    let counts =
        ["u8", "u16", "u32"].map(|kind| log.matches(&format!("warning: the instance of `{kind}`")).count());
    assert_eq!(counts, if cfg!(debug_assertions) { [1, 1, 0] } else { [0; 3] }, "{log}");
    Ok(())
}
