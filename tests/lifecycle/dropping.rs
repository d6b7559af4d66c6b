//! Containers that are dropped without being closed.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use container::{Builder, Container, Outcome, Registration};

use crate::support::*;

/// A request with an async hook between two sync ones, from an app that has a sync one.
fn request(log: &Log, gate: &Gate, builder: Builder) -> Container {
    let app = builder
        .add(part::<0>().singleton().close(log.hook("pool")))
        .add(part::<1>().scoped().close(log.hook("oldest")))
        .add(log.closed_after(gate, "transaction", part::<2>().scoped()))
        .add(part::<3>().scoped().close(log.hook("newest")));
    let request = child_of(&app.build().unwrap());
    request.call(|_: Arc<Part<0>>, _: Arc<Part<1>>, _: Arc<Part<2>>, _: Arc<Part<3>>| ()).unwrap();
    request
}

#[track_caller]
fn assert_one_report(reports: &[String], parts: &[&str]) {
    let [report] = reports else { panic!("expected one report: {reports:?}") };
    assert_mentions(report, parts);
}

#[test]
fn the_last_handle_closes_with_dropped_and_a_child_counts_as_one() {
    let log = Log::default();
    let app = log.builder().add(part::<0>().singleton().close(log.hook("pool"))).build().unwrap();
    let (clone, child) = (app.clone(), child_of(&app));
    let _pool = app.get::<Part<0>>().unwrap();
    drop((app, clone));
    assert_eq!(log.take(), NOTHING);
    assert_eq!(reports_of(|| drop(child)), NOTHING);
    assert_eq!(log.take(), ["pool Dropped"]);
}

#[test]
fn the_spawner_runs_the_hooks_in_order_and_before_the_parents() {
    let (log, background) = (Log::default(), Background::default());
    let request = request(&log, &Gate::opened(), log.builder().spawner(background.spawner()));
    let reports = reports_of(|| {
        drop(request);
        background.run();
    });
    assert_eq!(reports, NOTHING);
    assert_eq!(log.take(), ["newest Dropped", "transaction Dropped", "oldest Dropped", "pool Dropped"]);
}

#[test]
fn without_a_spawner_an_async_hook_is_reported_and_the_others_run() {
    let log = Log::default();
    let request = request(&log, &Gate::opened(), log.builder());
    assert_one_report(&reports_of(|| drop(request)), &["Part<2>", "was not run", "close_async", "spawner"]);
    assert_eq!(log.take(), ["newest Dropped", "oldest Dropped", "pool Dropped"]);
}

#[test]
fn a_spawner_that_drops_the_task_or_panics_is_reported() {
    let spawners: [fn(_); 2] = [drop, |_| resume_unwind(Box::new("no runtime"))];
    for spawner in spawners {
        let log = Log::default();
        let request = request(&log, &Gate::opened(), log.builder().spawner(spawner));
        assert_one_report(&reports_of(|| drop(request)), &["Part<2>", "was not run"]);
        assert_eq!(log.take(), ["newest Dropped", "oldest Dropped", "pool Dropped"]);
    }
}

#[test]
fn an_executor_that_stops_during_a_hook_is_reported() {
    let (log, background) = (Log::default(), Background::default());
    drop(request(&log, &Gate::default(), log.builder().spawner(background.spawner())));
    let closing = Task::stalled(background.take().remove(0));
    assert_one_report(&reports_of(|| drop(closing)), &["Part<2>", "dropped before it finished"]);
    assert_eq!(log.take(), ["newest Dropped", "oldest Dropped", "pool Dropped"]);
}

#[test]
fn a_cancelled_close_goes_on_in_the_spawner_with_its_outcome() {
    let (log, gate, background) = (Log::default(), Gate::default(), Background::default());
    let request = request(&log, &gate, log.builder().spawner(background.spawner()));
    drop(Task::stalled(request.close_async(Outcome::Success)));
    drop(request);
    gate.open();
    background.run();
    assert_eq!(log.take(), ["newest Success", "transaction Success", "oldest Success", "pool Dropped"]);
}

#[test]
fn a_cancelled_close_that_no_one_resumes_is_reported_and_commits_no_more() {
    let log = Log::default();
    let request = request(&log, &Gate::default(), log.builder());
    drop(Task::stalled(request.close_async(Outcome::Success)));
    assert_one_report(&reports_of(|| drop(request)), &["Part<2>", "dropped before it finished"]);
    assert_eq!(log.take(), ["newest Success", "oldest Failure", "pool Dropped"]);
}

#[test]
fn a_hook_that_fails_with_no_caller_is_reported() {
    let background = Background::default();
    let failing = [
        part::<0>().close(|_, _| Err("disk full")),
        part::<0>().close_async(|_, _| async { Err("disk full") }),
    ];
    for failing in failing {
        let app =
            Container::builder().add(failing.singleton()).spawner(background.spawner()).build().unwrap();
        app.start().unwrap();
        let reports = reports_of(|| {
            drop(app);
            background.run();
        });
        assert_one_report(&reports, &["Part<0>", "disk full"]);
    }
}

#[test]
fn a_hook_that_panics_during_a_panic_does_not_abort() {
    let log = Log::default();
    let broken =
        part::<1>().singleton().close(|_, _| -> container::Result<()> { resume_unwind(Box::new("broken")) });
    let app = log.builder().add(part::<0>().singleton().close(log.hook("pool"))).add(broken).build().unwrap();
    let handler = AssertUnwindSafe(move || {
        let app = app;
        app.start().unwrap();
        resume_unwind(Box::new("handler"));
    });
    assert_one_report(&reports_of(|| assert!(catch_unwind(handler).is_err())), &["Part<1>", "panicked"]);
    assert_eq!(log.take(), ["pool Failure"]);
}

#[test]
fn closed_and_dropped_children_free_their_objects() {
    let (token, background) = (Arc::new(()), Background::default());
    let shared = Arc::clone(&token);
    let holding = Registration::from_fn_async(move || std::future::ready(Arc::new(Arc::clone(&shared))));
    let holding = Log::default().closed_after(&Gate::opened(), "session", holding.scoped());
    let app = Container::builder().add(holding).spawner(background.spawner()).build().unwrap();
    for number in 0..100 {
        let request = child_of(&app);
        block_on(request.get_async::<Arc<()>>()).unwrap();
        if number % 2 == 0 {
            block_on(request.close_async(Outcome::Success)).unwrap();
        }
        drop(request);
        background.run();
        assert_eq!(Arc::strong_count(&token), 2, "only this test and the factory hold it");
    }
}
