//! Futures that are dropped before their end.

use std::sync::Arc;

use container::{Builder, Container, ErrorKind, Inner, Lazy, Outcome, Registration, Result};

use crate::support::*;

#[test]
fn a_waiter_builds_when_the_first_builder_is_dropped() {
    let (log, gate) = (Log::default(), Gate::default());
    let above = Registration::from_fn(|_: Arc<Part<0>>| Arc::new(Part::<1>));
    let app = log.builder().add(gated::<0>(&gate).singleton()).add(above.singleton()).build().unwrap();
    let first = Task::stalled(app.get_async::<Part<1>>());
    let (mut second, mut third) =
        (Task::stalled(app.get_async::<Part<1>>()), Task::stalled(app.get_async::<Part<0>>()));
    drop(first);
    assert!(second.run().is_none() && third.run().is_none());
    gate.open();
    second.finish().unwrap();
    third.finish().unwrap();
    assert_eq!(log.take(), ["begin 0", "begin 0"]);
}

#[test]
fn a_waiter_that_is_dropped_after_its_wake_up_strands_no_other() {
    let (log, gate) = (Log::default(), Gate::default());
    let app = log.builder().add(gated::<0>(&gate).singleton()).build().unwrap();
    let [first, second, third] = [(); 3].map(|()| Task::stalled(app.get_async::<Part<0>>()));
    drop((first, second));
    gate.open();
    third.finish().unwrap();
}

#[test]
fn a_waiter_that_gives_up_leaves_nothing_behind() {
    let app = Log::default().builder().add(gated::<0>(&Gate::default()).singleton()).build().unwrap();
    let _hung = Task::stalled(app.get_async::<Part<0>>());
    assert_eq!(Task::stalled(app.get_async::<Part<0>>()).cancel(), 0);
}

/// Every sort of await: constructors, a predicate, a decorator, a list, a `Lazy` and hooks.
fn busy(log: &Log) -> Builder {
    let gate = Gate::opened();
    let noted = |name: &'static str| {
        let log = log.clone();
        move || {
            let log = log.clone();
            async move {
                pause().await;
                log.note(format!("built {name}"));
            }
        }
    };
    let (pool, session, wrapper) = (noted("pool"), noted("session"), noted("wrapper"));
    let pool = Registration::from_fn_async(move || made::<0>(pool()));
    let session =
        Registration::from_fn_async(move |_: Arc<Part<0>>, _: Vec<Arc<Part<1>>>| made::<2>(session()));
    let wrapper = Registration::from_fn_async(move |_: Inner<Part<2>>| made::<2>(wrapper()));
    let flag = Registration::from_fn_async(|| made::<3>(pause()));
    let member = || Registration::from_fn_async(|| made::<1>(pause()));
    log.builder()
        .add(log.closed_after(&gate, "closed pool", pool.singleton()))
        .add(flag)
        .add(member())
        .add(member().when(|resolver| resolver.get::<Part<3>>().map(|_| true)))
        .add(log.closed_after(&gate, "closed session", session.scoped()))
        .add(log.closed_after(&gate, "closed wrapper", wrapper.decorates::<Part<2>>(|it| it).scoped()))
}

async fn made<const N: usize>(work: impl Future) -> Arc<Part<N>> {
    work.await;
    Arc::new(Part)
}

async fn whole_life(app: &Container, request: &Container) -> Result<()> {
    app.start_async().await?;
    request.call(|lazy: Lazy<Part<2>>| lazy)?.get_async().await?;
    request.close_async(Outcome::Success).await?;
    app.close_async(Outcome::Success).await
}

/// Calls `then` with a life that was cancelled after no polls, after one, and so on to the end.
fn cancel_everywhere(configure: impl Fn(Builder) -> Builder, then: impl Fn(Container, Container, &Log)) {
    for polls in 0.. {
        let log = Log::default();
        let app = configure(busy(&log)).build().unwrap();
        let request = child_of(&app);
        let mut life = Task::new(whole_life(&app, &request));
        if let Some(lived) = (0..polls).find_map(|_| life.step()) {
            lived.unwrap();
            return assert_eq!(polls, 10, "six builds and three hooks each await once");
        }
        assert_eq!(life.cancel(), 0);
        assert_eq!(reports_of(|| then(app, request, &log)), NOTHING);
    }
}

#[test]
fn after_a_cancellation_at_any_await_a_second_try_finishes_the_work() {
    cancel_everywhere(
        |builder| builder,
        |app, request, log| {
            if let Err(error) = Task::new(whole_life(&app, &request)).finish() {
                assert_eq!(error.kind(), ErrorKind::Closed);
                Task::new(request.close_async(Outcome::Success)).finish().unwrap();
                Task::new(app.close_async(Outcome::Success)).finish().unwrap();
            }
            let built = ["built pool", "built session", "built wrapper"];
            let closed = ["closed wrapper Success", "closed session Success", "closed pool Success"];
            assert_eq!(log.take(), [built, closed].concat());
        },
    );
}

#[test]
fn after_a_cancellation_at_any_await_the_spawner_closes_what_was_built() {
    let background = Background::default();
    cancel_everywhere(
        |builder| builder.spawner(background.spawner()),
        |app, request, log| {
            drop((app, request));
            background.run();
            let events = log.take();
            let names =
                |verb| events.iter().filter_map(move |event| event.strip_prefix(verb)?.split(' ').next());
            assert!(names("built ").eq(names("closed ").rev()), "{events:?}");
        },
    );
}

#[test]
fn a_cancelled_close_resumes_with_its_own_outcome_and_errors() {
    let (log, gate) = (Log::default(), Gate::default());
    let app = log
        .builder()
        .add(part::<0>().singleton().close(log.hook("oldest")))
        .add(log.closed_after(&gate, "slow", part::<1>().singleton()))
        .add(part::<2>().singleton().close(|_, _| Err("disk full")))
        .build()
        .unwrap();
    app.start().unwrap();
    drop(Task::stalled(app.close_async(Outcome::Success)));
    assert_eq!(error_of(app.get::<Part<0>>()).kind(), ErrorKind::Closed);
    assert_eq!(error_of(app.close(Outcome::Success)).kind(), ErrorKind::NeedsAsync);
    gate.open();
    assert_mentions(&error_of(Task::new(app.close_async(Outcome::Success)).finish()), &["disk full"]);
    assert_eq!(log.take(), ["slow Failure", "oldest Failure"]);
}

#[test]
fn the_next_close_resumes_every_hook_that_was_cancelled() {
    let (log, building, closing) = (Log::default(), Gate::default(), Gate::default());
    let app = log
        .builder()
        .add(log.closed_after(&closing, "early", part::<0>().singleton()))
        .add(log.closed_after(&closing, "late", gated::<1>(&building).singleton()))
        .build()
        .unwrap();
    app.get::<Part<0>>().unwrap();
    let mut lookup = Task::stalled(app.get_async::<Part<1>>());
    drop(Task::stalled(app.close_async(Outcome::Success)));
    building.open();
    assert!(lookup.run().is_none());
    drop(lookup);
    closing.open();
    Task::new(app.close_async(Outcome::Failure)).finish().unwrap();
    assert_eq!(log.take(), ["begin 1", "late Dropped", "early Success"]);
}
