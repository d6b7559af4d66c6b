//! Scoped objects with a hook that a child keeps one of for each context.

use std::sync::Arc;

use container::{Builder, Injectable, Lazy, Lint, Provider, Registration, WeakContainer};

use crate::support::*;

/// Whether one child has two `u8` objects for two contexts, and the warnings of `builder`.
fn observe(builder: Builder) -> (bool, String) {
    let app = builder.build().unwrap();
    let request = app.child().build().unwrap();
    let [first, second] = [1, 2].map(|order| request.with_context(Order(order)).get::<u8>().unwrap());
    assert!(app.warnings().iter().all(|warning| warning.lint() == Some(Lint::HookPerContext)));
    (!Arc::ptr_eq(&first, &second), app.warnings().iter().map(ToString::to_string).collect())
}

fn with(transaction: Registration<u8>) -> Builder {
    root().add(hooked(transaction.scoped()))
}

#[track_caller]
fn assert_kept_once(builder: Builder) {
    assert_eq!(observe(builder), (false, String::new()));
}

#[track_caller]
fn assert_warned(builder: Builder, parts: &[&str]) {
    let (is_kept_twice, warnings) = observe(builder);
    assert!(is_kept_twice);
    mentions(&warnings, parts);
}

#[test]
fn its_own_predicate_warns_and_a_switch_does_not() {
    assert_warned(
        with(made(0).when(|_| Ok(true))),
        &["it has a predicate", "`profile = ..` or `active = ..`"],
    );
    assert_kept_once(with(made(0).profile("prod")).profile("prod"));
    assert_kept_once(with(made(0).active(|_| Ok(true))));
}

#[test]
fn a_weak_container_warns_at_any_depth_and_a_lazy_does_not() {
    let holder = || Registration::from_fn(|_: WeakContainer| Arc::new(0_u16));
    let user = || with(Registration::from_fn(|_: Arc<u16>| Arc::new(0)));
    assert_warned(with(Registration::from_fn(|_: WeakContainer| Arc::new(0))), &["`Lazy` or a `Provider`"]);
    assert_warned(user().add(holder()), &["`WeakContainer`", "the factory of `u16`"]);
    assert_kept_once(user().add(holder().singleton()));
    assert_kept_once(
        with(Registration::from_fn(|_: Lazy<u16>, _: Provider<u16>| Arc::new(0))).add(made(0_u16)),
    );
    assert_kept_once(user().add(made(0_u16).when(|_| Ok(true))));
}

#[test]
fn an_object_that_reads_the_context_is_meant_to_vary() {
    #[derive(Injectable)]
    struct Invoice(#[inject(context)] Arc<Order>);

    let reading = Registration::from_fn(|_: WeakContainer, _: Arc<Invoice>| Arc::new(0));
    assert_eq!(observe(with(reading).register::<Invoice>()), (true, String::new()));
    let without_hook = root().add(made(0_u8).scoped().when(|_| Ok(true)));
    assert_eq!(observe(without_hook), (true, String::new()));
}
