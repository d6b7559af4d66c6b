//! Building the singletons up front.

use std::sync::Arc;

use container::{ErrorKind, Inner, Outcome, Registration};

use crate::support::*;

fn noted<const N: usize>() -> Registration<Part<N>> {
    Registration::from_fn(|log: Arc<Log>| {
        log.note(N);
        Arc::new(Part)
    })
}

#[test]
fn start_builds_each_singleton_that_is_in_use_once_and_nothing_else() {
    let wrapper = Registration::from_fn(|log: Arc<Log>, Inner(inner): Inner<Part<0>>| {
        log.note("wrapper");
        inner
    });
    let log = Log::default();
    let builder = log
        .builder()
        .add(noted::<0>().singleton())
        .add(wrapper.decorates::<Part<0>>(|it| it))
        .add(noted::<1>().singleton().name("named"))
        .add(noted::<2>().scoped())
        .add(noted::<3>())
        .add(noted::<4>().singleton())
        .instance(Part::<4>)
        .add(noted::<5>().singleton().when(|_| Ok(false)))
        .add(noted::<6>().singleton().when(|resolver| resolver.get::<Part<2>>().map(|_| true)));
    let app = builder.build().unwrap();
    let twin = app.rebuild().build().unwrap();

    app.start().unwrap();
    app.start().unwrap();
    app.get::<Part<0>>().unwrap();
    assert_eq!(log.take(), ["0", "wrapper", "1"]);
    Task::new(child_of(&twin).start_async()).finish().unwrap();
    assert_eq!(log.take(), ["0", "wrapper", "1", "2", "6"], "a child can decide the last predicate");
}

#[test]
fn a_child_that_removes_a_kind_still_starts_its_parents_implementation() {
    let log = Log::default();
    let builder = || log.builder().add(noted::<0>().kind::<Part<1>>(|_| Arc::new(Part)).singleton());
    builder().remove::<Part<1>>().build().unwrap().start().unwrap();
    let app = builder().build().unwrap();
    app.child().remove::<Part<0>>().build().unwrap().start().unwrap();
    assert_eq!(log.take(), NOTHING);

    app.child().remove::<Part<1>>().build().unwrap().start().unwrap();
    assert_eq!(log.take(), ["0"]);
}

#[test]
fn a_child_that_removes_a_fake_starts_the_singleton_that_it_replaced() {
    struct Fake;
    let (log, fake) = (Log::default(), Registration::instance(Arc::new(Part::<0>)).id::<Fake>());
    let app = log.builder().add(noted::<0>().singleton()).add(fake).build().unwrap();
    child_of(&app).start().unwrap();
    assert_eq!(log.take(), NOTHING);

    app.child().remove::<Fake>().build().unwrap().start().unwrap();
    assert_eq!(log.take(), ["0"]);
}

#[test]
fn start_async_begins_independent_singletons_together() {
    let (log, gate) = (Log::default(), Gate::default());
    let both = Registration::from_fn(|log: Arc<Log>, _: Arc<Part<0>>, _: Arc<Part<1>>| {
        log.note("both");
        Arc::new(Part::<2>)
    });
    let builder = log.builder().add(both.singleton()).add(gated::<0>(&gate).singleton());
    let app = builder.add(gated::<1>(&gate).singleton()).build().unwrap();
    let starting = Task::stalled(app.start_async());
    assert_eq!(log.take(), ["begin 0", "begin 1"]);
    gate.open();
    starting.finish().unwrap();
    assert_eq!(log.take(), ["both"]);
    app.get::<Part<2>>().unwrap();
}

#[test]
fn start_names_a_singleton_that_is_async() {
    let app = Log::default().builder().add(gated::<0>(&Gate::opened()).singleton()).build().unwrap();
    let error = error_of(app.start());
    assert_eq!(error.kind(), ErrorKind::NeedsAsync);
    assert_mentions(&error, &["Part<0>", "start_async"]);
}

#[test]
fn start_async_serves_a_sync_factory_that_looks_up_an_async_singleton_by_hand() {
    let by_hand = || {
        Registration::factory(|resolver| Ok(resolver.get::<Part<0>>().map(|_| Arc::new(Part::<1>))?))
            .singleton()
    };
    let builder = || Log::default().builder().add(by_hand());
    let app = builder().add(gated::<0>(&Gate::opened()).singleton()).build().unwrap();
    Task::new(app.start_async()).finish().unwrap();
    app.get::<Part<1>>().unwrap();

    let never_cached = builder().add(gated::<0>(&Gate::opened())).build().unwrap();
    assert_eq!(error_of(Task::new(never_cached.start_async()).finish()).kind(), ErrorKind::NeedsAsync);
}

#[test]
fn after_a_failed_start_what_was_built_can_be_closed() {
    let (log, never) = (Log::default(), Gate::default());
    let failing = Registration::try_from_fn_async(async |_: Arc<Part<0>>| Err::<Arc<Part<2>>, _>("refused"));
    let app = log
        .builder()
        .add(gated::<0>(&Gate::opened()).singleton().close(log.hook("built")))
        .add(gated::<1>(&never).singleton().close(log.hook("cancelled")))
        .add(failing.singleton().close(log.hook("failed")))
        .build()
        .unwrap();
    assert_mentions(&error_of(Task::new(app.start_async()).finish()), &["Part<2>", "refused"]);
    app.close(Outcome::Failure).unwrap();
    assert_eq!(log.take(), ["begin 0", "begin 1", "built Failure"]);
    assert_eq!(error_of(app.start()).kind(), ErrorKind::Closed);
    assert_eq!(error_of(block_on(app.start_async())).kind(), ErrorKind::Closed);
}
