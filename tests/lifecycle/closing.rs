//! `close` and `close_async`.

use std::error::Error as _;
use std::sync::{Arc, Barrier};

use container::{
    Container, Context, ErrorKind, Injectable, Lazy, Outcome, Provider, Registration, Result, WeakContainer,
    props,
};

use crate::support::*;

trait Reader: Send + Sync {}
trait Writer: Send + Sync {}

#[derive(Injectable)]
#[injectable(scoped, kind = dyn Reader, kind = dyn Writer, close = Self::flush)]
struct Journal {
    log: Arc<Log>,
    #[inject(default)]
    _title: String,
}

impl Reader for Journal {}
impl Writer for Journal {}

impl Journal {
    fn flush(&self, outcome: Outcome) -> std::io::Result<()> {
        self.log.note(format!("journal {outcome:?}"));
        Ok(())
    }
}

#[derive(Injectable)]
#[injectable(scoped, close_async = Self::finish)]
struct Transaction {
    journal: Arc<Journal>,
}

impl Transaction {
    async fn finish(&self, outcome: Outcome) -> std::io::Result<()> {
        pause().await;
        self.journal.log.note(format!("transaction {outcome:?}"));
        Ok(())
    }
}

fn request(log: &Log) -> Container {
    child_of(&log.builder().scan(module_path!()).build().unwrap())
}

/// `close`, and `close_async` run to its end.
const WAYS: [fn(&Container, Outcome) -> Result<()>; 2] =
    [Container::close, |container, outcome| Task::new(container.close_async(outcome)).finish()];

#[test]
fn hooks_run_newest_first_and_once_with_the_outcome() {
    for (close, outcome) in
        WAYS.into_iter().flat_map(|way| [(way, Outcome::Success), (way, Outcome::Failure)])
    {
        let log = Log::default();
        let dependent = Registration::from_fn(|_: Arc<Part<2>>| Arc::new(Part::<0>));
        let app = log
            .builder()
            .add(dependent.singleton().close(log.hook("dependent")))
            .add(part::<1>().singleton().close(log.hook("first")))
            .add(part::<2>().singleton().close(log.hook("dependency")))
            .add(part::<3>().singleton().close(log.hook("never built")))
            .build()
            .unwrap();
        app.call(|_: Arc<Part<1>>, _: Arc<Part<0>>| ()).unwrap();
        close(&app, outcome).unwrap();
        close(&app, outcome).unwrap();
        drop(app);
        assert_eq!(
            log.take(),
            ["dependent", "dependency", "first"].map(|name| format!("{name} {outcome:?}"))
        );
    }
}

#[test]
fn close_async_runs_both_sorts_of_hook_in_one_order() {
    let log = Log::default();
    let request = request(&log);
    request.get::<Transaction>().unwrap();
    block_on(request.close_async(Outcome::Success)).unwrap();
    assert_eq!(log.take(), ["transaction Success", "journal Success"]);
}

#[test]
fn a_registration_with_both_hooks_runs_the_one_that_suits() {
    for (close, expected) in WAYS.into_iter().zip(["sync Success", "async Success"]) {
        let log = Log::default();
        let both =
            log.closed_after(&Gate::opened(), "async", part::<0>().singleton().close(log.hook("sync")));
        let app = log.builder().add(both).build().unwrap();
        app.start().unwrap();
        close(&app, Outcome::Success).unwrap();
        assert_eq!(log.take(), [expected]);
    }
}

#[test]
fn every_hook_runs_when_some_fail_or_panic_and_the_rest_see_failure() {
    for close in WAYS {
        let log = Log::default();
        let app = log
            .builder()
            .add(part::<0>().singleton().close(log.hook("after")))
            .add(
                part::<1>()
                    .singleton()
                    .close(|_, _| -> Result<()> { std::panic::resume_unwind(Box::new("broken")) }),
            )
            .add(part::<2>().singleton().close(|_, _| Err(std::io::Error::other("disk full"))))
            .add(part::<3>().singleton().close(log.hook("before")))
            .build()
            .unwrap();
        app.start().unwrap();
        let error = error_of(close(&app, Outcome::Success));
        assert_eq!(log.take(), ["before Success", "after Failure"]);
        let [failed, panicked] = error.problems().collect::<Vec<_>>()[..] else { panic!("{error}") };
        assert_eq!([error.kind(), failed.kind(), panicked.kind()], [ErrorKind::Close; 3]);
        assert!(failed.source().unwrap().is::<std::io::Error>());
        assert_mentions(failed, &["Part<2>", "disk full"]);
        assert_mentions(panicked, &["Part<1>", "panicked", "broken"]);
    }
}

#[test]
fn an_async_hook_may_fail_or_panic_at_any_stage() {
    async fn fails_late(panics: bool) -> Result<(), &'static str> {
        pause().await;
        if panics { std::panic::resume_unwind(Box::new("while awaited")) } else { Err("refused") }
    }
    let panics_at_once =
        |_, _| -> std::future::Ready<Result<()>> { std::panic::resume_unwind(Box::new("when called")) };
    let log = Log::default();
    let app = log
        .builder()
        .add(log.closed_after(&Gate::opened(), "last", part::<0>().singleton()))
        .add(part::<1>().singleton().close_async(panics_at_once))
        .add(part::<2>().singleton().close_async(|_, _| fails_late(true)))
        .add(part::<3>().singleton().close_async(|_, _| fails_late(false)))
        .build()
        .unwrap();
    app.start().unwrap();
    let error = error_of(block_on(app.close_async(Outcome::Success)));
    let causes: Vec<_> = error.problems().map(|problem| problem.source().unwrap().to_string()).collect();
    assert_eq!(causes, ["refused", "while awaited", "when called"]);
    assert_eq!(log.take(), ["last Failure"]);
}

#[test]
fn a_sync_close_with_an_async_hook_pending_closes_nothing() {
    let log = Log::default();
    let request = request(&log);
    request.get::<Transaction>().unwrap();
    let error = error_of(request.close(Outcome::Success));
    assert_eq!(error.kind(), ErrorKind::NeedsAsync);
    assert_mentions(&error, &["Transaction", "close_async"]);
    request.get::<Journal>().unwrap();
    block_on(request.close_async(Outcome::Failure)).unwrap();
    assert_eq!(log.take(), ["transaction Failure", "journal Failure"]);
}

#[test]
fn an_object_with_two_kinds_is_closed_once() {
    let log = Log::default();
    let request = request(&log);
    let (reader, writer) = (request.get::<dyn Reader>().unwrap(), request.get::<dyn Writer>().unwrap());
    assert!(std::ptr::addr_eq(Arc::as_ptr(&reader), Arc::as_ptr(&writer)));
    request.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["journal Success"]);
}

#[test]
fn the_dependencies_of_a_failed_constructor_are_closed() {
    let log = Log::default();
    let failing = Registration::try_from_fn(|_: Arc<Journal>| Err::<Arc<Part<0>>, _>("refused"));
    let awaited =
        Registration::try_from_fn_async(async |_: Arc<Transaction>| Err::<Arc<Part<1>>, _>("refused"));
    let builder = log.builder().scan(module_path!()).add(failing.scoped().close(log.hook("never built")));
    let request = child_of(&builder.add(awaited).build().unwrap());
    assert!(request.get::<Part<0>>().is_err() && block_on(request.get_async::<Part<1>>()).is_err());
    block_on(request.close_async(Outcome::Failure)).unwrap();
    assert_eq!(log.take(), ["transaction Failure", "journal Failure"]);
}

#[test]
fn each_container_closes_only_what_it_built() {
    let log = Log::default();
    let app = log
        .builder()
        .register::<Journal>()
        .add(part::<0>().singleton().close(log.hook("pool")))
        .build()
        .unwrap();
    let (first, second) = (child_of(&app), child_of(&app));
    for request in [&first, &second] {
        request.call(|_: Arc<Journal>, _: Arc<Part<0>>| ()).unwrap();
    }
    first.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["journal Success"]);

    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["pool Success"], "a parent neither waits for its children nor closes them");
    assert_eq!(error_of(second.get::<Part<0>>()).kind(), ErrorKind::Closed);
    second.close(Outcome::Failure).unwrap();
    assert_eq!(log.take(), ["journal Failure"]);
}

#[test]
fn an_object_kept_for_each_context_is_closed_for_each() {
    #[derive(Context)]
    struct Region;
    let log = Log::default();
    let regional = part::<0>().context::<Region>().scoped().close(log.hook("regional"));
    let request = child_of(&log.builder().add(regional).build().unwrap());
    for _ in 0..2 {
        request.with_context(Region).get::<Part<0>>().unwrap();
    }
    assert_eq!(log.take(), NOTHING);
    request.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["regional Success"; 2]);
}

#[test]
fn every_lookup_on_a_closed_container_gives_closed() {
    for has_async in [false, true] {
        let log = Log::default();
        let builder = log.builder().register::<Journal>().add(part::<0>().singleton());
        let app = if has_async { builder.add(gated::<1>(&Gate::opened())) } else { builder }.build().unwrap();
        let it = child_of(&app);
        let handles =
            |lazy: Lazy<Part<0>>, provider: Provider<Part<0>>, weak: WeakContainer| (lazy, provider, weak);
        let (lazy, provider, weak) = it.call(handles).unwrap();
        lazy.get().unwrap();
        it.get::<Part<0>>().unwrap();
        it.close(Outcome::Success).unwrap();
        let errors = [
            error_of(it.get::<Part<0>>()),
            error_of(it.get_optional::<Part<9>>()),
            error_of(it.get_ref::<Log>()),
            error_of(it.get_all::<Part<9>>()),
            error_of(it.get_group::<Part<9>>()),
            error_of(it.inject::<Journal>()),
            error_of(it.call(|| ())),
            error_of(it.child().build()),
            error_of(lazy.get()),
            error_of(provider.get()),
            error_of(weak.upgrade()),
            error_of(block_on(it.get_async::<Part<0>>())),
            error_of(block_on(it.get_optional_async::<Part<9>>())),
            error_of(block_on(it.get_ref_async::<Log>())),
            error_of(block_on(it.get_all_async::<Part<9>>())),
            error_of(block_on(it.get_group_async::<Part<9>>())),
            error_of(block_on(it.inject_async::<Journal>())),
            error_of(block_on(it.call_async(|| ()))),
            error_of(block_on(lazy.get_async())),
            error_of(block_on(provider.get_async())),
        ];
        assert_eq!(errors.map(|error| error.kind()), [ErrorKind::Closed; 20]);
    }
}

#[tokio::test]
async fn a_task_that_outlives_its_request_gets_closed() {
    let (request, gate) = (request(&Log::default()), Gate::default());
    let (kept, later) = (request.clone(), gate.clone());
    let task = tokio::spawn(async move {
        later.pass().await;
        error_of(kept.get_async::<Journal>().await).kind()
    });
    request.close_async(Outcome::Success).await.unwrap();
    gate.open();
    assert_eq!(task.await.unwrap(), ErrorKind::Closed);
}

#[test]
fn an_object_that_a_task_finishes_late_is_closed_at_once() {
    let (log, gate) = (Log::default(), Gate::default());
    let app =
        log.builder().add(log.closed_after(&gate, "late", gated::<0>(&gate).singleton())).build().unwrap();
    let [builder, waiter] = [(); 2].map(|()| Task::stalled(app.get_async::<Part<0>>()));
    app.close(Outcome::Success).unwrap();
    gate.open();
    assert_eq!([builder, waiter].map(|task| error_of(task.finish()).kind()), [ErrorKind::Closed; 2]);
    assert_eq!(log.take(), ["begin 0", "late Dropped"]);
}

#[test]
fn an_object_that_a_thread_finishes_late_is_closed_at_once() {
    let (log, barrier) = (Log::default(), Arc::new(Barrier::new(2)));
    let in_factory = Arc::clone(&barrier);
    let slow = Registration::from_fn(move || Arc::new([in_factory.wait(), in_factory.wait()].len()));
    let app = log.builder().add(slow.singleton().close(log.hook("late"))).build().unwrap();
    std::thread::scope(|threads| {
        let lookup = threads.spawn(|| app.get::<usize>());
        barrier.wait();
        app.close(Outcome::Success).unwrap();
        barrier.wait();
        assert_eq!(error_of(lookup.join().unwrap()).kind(), ErrorKind::Closed);
    });
    assert_eq!(log.take(), ["late Dropped"]);
}

#[test]
fn a_hook_that_uses_its_own_container_does_not_hang() {
    let log = Log::default();
    let reentering = Registration::try_from_fn(|weak: WeakContainer| weak.upgrade().map(Arc::new)).scoped();
    let hook = |container: &Container, outcome| {
        container.close(outcome)?;
        container.get::<Log>().map(drop)
    };
    let request = child_of(&log.builder().add(reentering.close(hook)).build().unwrap());
    request.get::<Container>().unwrap();
    assert_mentions(&error_of(request.close(Outcome::Success)), &["hook", "the container is closed"]);
}

#[test]
fn only_a_cached_registration_can_have_a_hook_and_it_refuses_props() {
    let log = Log::default();
    let instance = || Registration::instance(Arc::new(Part::<0>));
    let awaited = |registration| log.closed_after(&Gate::opened(), "never", registration);
    for uncached in [
        part().close(log.hook("never")),
        instance().close(log.hook("never")),
        awaited(part()),
        awaited(instance()),
    ] {
        assert_eq!(error_of(Container::builder().add(uncached).build()).kind(), ErrorKind::Close);
    }
    let request = request(&log);
    assert_eq!(error_of(request.get_with::<Journal>(props! { _title: "a" })).kind(), ErrorKind::Prop);
    let awaited = block_on(request.get_with_async::<Journal>(props! { _title: "a" }));
    assert_eq!(error_of(awaited).kind(), ErrorKind::Prop);
}

#[test]
fn a_lookup_that_waited_through_a_close_hands_out_no_closed_singleton() {
    #[derive(Injectable)]
    #[injectable(manual)]
    struct Handler {
        _slow: Arc<Part<0>>,
        _pool: Arc<Part<1>>,
    }

    let (log, gate) = (Log::default(), Gate::default());
    let pool = part::<1>().singleton().close(log.hook("pool"));
    let app = log.builder().add(gated::<0>(&gate)).add(pool).register::<Handler>().build().unwrap();
    app.get::<Part<1>>().unwrap();
    let lookups = [
        Task::stalled(async { app.get_async::<Handler>().await.map(drop) }),
        Task::stalled(async { app.inject_async::<Handler>().await.map(drop) }),
        Task::stalled(app.call_async(|_: Arc<Part<0>>, _: Arc<Part<1>>| ())),
    ];
    app.close(Outcome::Success).unwrap();
    gate.open();
    assert_eq!(lookups.map(|task| error_of(task.finish()).kind()), [ErrorKind::Closed; 3]);
}

#[test]
fn a_hook_whose_future_panics_as_it_is_dropped_loses_no_other_hook() {
    struct Fuse;
    impl Future for Fuse {
        type Output = Result<()>;

        fn poll(
            self: std::pin::Pin<&mut Self>,
            _: &mut std::task::Context<'_>,
        ) -> std::task::Poll<Result<()>> {
            std::task::Poll::Ready(Ok(()))
        }
    }
    impl Drop for Fuse {
        fn drop(&mut self) {
            panic!("the connection was poisoned");
        }
    }

    let log = Log::default();
    let app = Container::builder()
        .add(part::<0>().singleton().close(log.hook("pool")))
        .add(part::<1>().singleton().close_async(|_, _| Fuse))
        .build()
        .unwrap();
    app.start().unwrap();
    let close = || Task::new(app.close_async(Outcome::Success)).finish();
    // The panic may count as the hook's failure, or reach the caller.
    let first = std::panic::catch_unwind(std::panic::AssertUnwindSafe(close));
    assert!(!matches!(first, Ok(Ok(()))));
    drop(close());
    assert_eq!(log.take().len(), 1, "the pool's hook ran once");
}
