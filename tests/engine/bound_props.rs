//! Props that are bound at registration.

use std::sync::Arc;

use container::{
    Container, ErrorKind, Injectable, Lifetime, Lint, Outcome, PropKey, Props, Registration, props,
};

use crate::support::*;

struct Retries;

impl PropKey for Retries {
    type Value = u8;
}

#[derive(Injectable)]
struct Poller {
    #[inject(prop)]
    seconds: u32,
    #[inject(prop = Retries, default = 1)]
    retries: u8,
    source: Arc<Part<0>>,
}

#[derive(Injectable)]
struct Dashboard(Arc<Poller>);

fn poller(props: fn() -> Props) -> Registration<Poller> {
    Registration::of::<Poller>().props(props)
}

#[test]
fn bound_props_work_with_every_lifetime_with_hooks_and_through_a_field() {
    for lifetime in [Lifetime::Transient, Lifetime::Scoped, Lifetime::Singleton] {
        let log = Log::default();
        let bound = poller(|| props! { seconds: 5 }.with::<Retries>(3)).lifetime(lifetime);
        let bound = if lifetime == Lifetime::Transient { bound } else { bound.close(log.hook("poller")) };
        let app = Container::empty()
            .child()
            .deny(Lint::All)
            .add(part::<0>())
            .add(bound)
            .register::<Dashboard>()
            .build()
            .unwrap();
        let (first, second) = (app.get::<Dashboard>().unwrap(), app.get::<Poller>().unwrap());
        assert_eq!((first.0.seconds, first.0.retries, second.seconds), (5, 3, 5));
        assert_eq!(Arc::ptr_eq(&first.0, &second), lifetime != Lifetime::Transient);
        app.close(Outcome::Success).unwrap();
        assert_eq!(log.take().len(), usize::from(lifetime != Lifetime::Transient));
    }
}

#[test]
fn passed_props_win_in_sync_and_async_lookups() {
    let app = Log::default().builder().add(gated::<0>(&Gate::opened()).singleton());
    let app = app.add(poller(|| props! { seconds: 5, retries: 2 })).build().unwrap();
    let passed = block_on(app.get_with_async::<Poller>(props! { seconds: 60 })).unwrap();
    assert_eq!((passed.seconds, passed.retries), (60, 2));
    let passed = app.get_with::<Poller>(Props::new().with::<Retries>(9)).unwrap();
    assert_eq!((passed.seconds, passed.retries), (5, 9));
}

#[test]
fn a_dependency_that_a_bound_prop_replaces_is_neither_checked_nor_awaited() {
    let (log, own) = (Log::default(), Arc::new(Part::<0>));
    let bound = || {
        let own = Arc::clone(&own);
        Registration::of::<Poller>()
            .props(move || props! { seconds: 5, source: Arc::clone(&own) })
            .singleton()
    };
    Container::builder().add(bound()).build().unwrap().start().unwrap();
    let app = log.builder().add(gated::<0>(&Gate::opened())).add(bound()).build().unwrap();
    assert!(Arc::ptr_eq(&block_on(app.get_async::<Poller>()).unwrap().source, &own));
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn build_refuses_a_name_a_type_or_a_value_that_does_not_fit() {
    type Bind = fn() -> Props;
    let cases: [(Bind, &[&str]); 3] = [
        (|| props! { secnods: 5 }, &["secnods", "seconds"]),
        (|| props! { seconds: "5" }, &["&str", "u32", "Poller.seconds"]),
        (|| props! { seconds: -5 }, &["does not fit", "Poller.seconds"]),
    ];
    for (props, parts) in cases {
        let error = error_of(Container::builder().add(part::<0>()).add(poller(props)).build());
        assert_eq!(error.kind(), ErrorKind::Prop);
        assert_mentions(&error, parts);
    }
}
