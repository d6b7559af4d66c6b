//! Callers that meet at one object.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier};

use container::{Container, Context, ErrorKind, Registration, WeakContainer};

use crate::support::*;

/// `Part<N>`, made by an ordinary function from `Part<FROM>`.
fn built_from<const N: usize, const FROM: usize>() -> Registration<Part<N>> {
    Registration::from_fn(|log: Arc<Log>, _: Arc<Part<FROM>>| {
        log.note(format!("built {N}"));
        Arc::new(Part)
    })
}

/// `Part<N>`, whose factory waits for `gate` and then looks `Part<FROM>` up by hand.
fn awaiting<const N: usize, const FROM: usize>(gate: &Gate) -> Registration<Part<N>> {
    let gate = gate.clone();
    Registration::factory_async(move |resolver| {
        let gate = gate.clone();
        Box::pin(async move {
            gate.pass().await;
            resolver.get_async::<Part<FROM>>().await?;
            Ok(Arc::new(Part))
        })
    })
}

/// Two singletons: `Part<0>` waits for `gate`, and `Part<1>` is made from it.
fn sync_on_async(log: &Log, gate: &Gate) -> Container {
    log.builder().add(gated::<0>(gate).singleton()).add(built_from::<1, 0>().singleton()).build().unwrap()
}

#[test]
fn overlapping_lookups_build_an_object_and_its_transients_once() {
    let (log, gate) = (Log::default(), Gate::default());
    let app = log.builder().add(gated::<0>(&gate)).add(built_from::<1, 0>().singleton()).build().unwrap();
    let mut tasks = Vec::new();
    for _ in 0..5 {
        tasks.push(Task::stalled(app.get_async::<Part<1>>()));
        assert_eq!(error_of(app.get::<Part<1>>()).kind(), ErrorKind::NeedsAsync);
        assert!(tasks.iter_mut().all(|task| task.run().is_none()));
    }
    gate.open();
    let parts: Vec<_> = tasks.into_iter().map(|task| task.finish().unwrap()).collect();
    assert!(parts.iter().all(|part| Arc::ptr_eq(part, &parts[0])));
    assert_eq!(log.take(), ["begin 0", "built 1"]);
}

#[test]
fn a_sync_lookup_does_not_block_on_a_suspended_task() {
    let (log, gate) = (Log::default(), Gate::default());
    let app = sync_on_async(&log, &gate);
    let task = Task::stalled(app.get_async::<Part<1>>());
    for error in [error_of(app.get::<Part<0>>()), error_of(app.get::<Part<1>>()), error_of(app.start())] {
        assert_eq!(error.kind(), ErrorKind::NeedsAsync);
        assert_mentions(&error.to_string().lines().next().unwrap(), &["Part<0>", "suspended"]);
    }
    gate.open();
    assert!(Arc::ptr_eq(&task.finish().unwrap(), &app.get().unwrap()));
}

#[test]
fn a_sync_lookup_works_once_the_async_parts_are_cached_though_a_task_lags_behind() {
    let (log, gate) = (Log::default(), Gate::default());
    let app = sync_on_async(&log, &gate);
    let connecting = Task::stalled(app.get_async::<Part<0>>());
    let lagging = Task::stalled(app.get_async::<Part<1>>());
    gate.open();
    connecting.finish().unwrap();
    let part = app.get::<Part<1>>().unwrap();
    assert!(Arc::ptr_eq(&part, &lagging.finish().unwrap()));
    assert_eq!(log.take(), ["begin 0", "built 1"]);
}

#[test]
fn a_task_that_waits_for_a_thread_does_not_make_a_sync_object_async() {
    let (log, barrier) = (Log::default(), Arc::new(Barrier::new(2)));
    let in_factory = Arc::clone(&barrier);
    let slow = Registration::from_fn(move || {
        in_factory.wait();
        in_factory.wait();
        Arc::new(Part::<0>)
    });
    let unrelated = gated::<9>(&Gate::default());
    let app = log
        .builder()
        .add(slow.singleton())
        .add(built_from::<1, 0>().singleton())
        .add(unrelated)
        .build()
        .unwrap();
    std::thread::scope(|threads| {
        threads.spawn(|| app.get::<Part<0>>().unwrap());
        barrier.wait();
        let task = Task::stalled(app.get_async::<Part<1>>());
        barrier.wait();
        assert!(Arc::ptr_eq(&app.get().unwrap(), &task.finish().unwrap()));
    });
    assert_eq!(log.take(), ["built 1"]);
}

#[test]
fn after_a_failure_or_a_panic_the_next_waiter_builds() {
    let (gate, attempts) = (Gate::default(), AtomicUsize::new(0));
    let passing = gate.clone();
    let flaky = Registration::try_from_fn_async(move || {
        let (gate, attempt) = (passing.clone(), attempts.fetch_add(1, Ordering::SeqCst));
        async move {
            gate.pass().await;
            match attempt {
                0 => Err("refused"),
                1 => std::panic::resume_unwind(Box::new("broken")),
                _ => Ok(Arc::new(attempt)),
            }
        }
    });
    let app = Container::builder().add(flaky.singleton()).build().unwrap();
    let [fails, panics, builds, shares] = [(); 4].map(|()| Task::stalled(app.get_async::<usize>()));
    gate.open();
    assert_eq!(error_of(fails.finish()).kind(), ErrorKind::Factory);
    assert!(catch_unwind(AssertUnwindSafe(|| panics.finish())).is_err());
    assert_eq!([*builds.finish().unwrap(), *shares.finish().unwrap()], [2, 2]);
}

#[test]
fn a_suspended_request_holds_up_neither_another_nor_its_own_other_objects() {
    let (log, gate) = (Log::default(), Gate::default());
    let app = log.builder().add(gated::<0>(&gate).scoped()).add(part::<1>().scoped()).build().unwrap();
    let (first, second) = (child_of(&app), child_of(&app));
    let _stalled = Task::stalled(first.get_async::<Part<0>>());
    first.get::<Part<1>>().unwrap();
    gate.open();
    Task::new(second.get_async::<Part<0>>()).finish().unwrap();
    assert_eq!(log.take(), ["begin 0", "begin 0"]);
}

#[test]
fn a_cycle_entered_from_both_ends_fails_for_both() {
    let gate = Gate::default();
    let app = Log::default()
        .builder()
        .add(awaiting::<0, 2>(&gate).singleton())
        .add(awaiting::<1, 0>(&gate).singleton())
        .add(built_from::<2, 1>().singleton())
        .build()
        .unwrap();
    let mut first = Task::stalled(app.get_async::<Part<0>>());
    let second = Task::stalled(app.get_async::<Part<1>>());
    gate.open();
    assert!(first.run().is_none());
    for error in [error_of(second.finish()), error_of(first.finish())] {
        assert_eq!(error.kind(), ErrorKind::Cycle);
        assert_mentions(&error, &["Part<0>", "Part<1>"]);
    }
}

#[test]
fn a_cycle_through_a_weak_handle_is_an_error() {
    for lifetime in
        [container::Lifetime::Transient, container::Lifetime::Scoped, container::Lifetime::Singleton]
    {
        let reentering = Registration::try_from_fn_async(async |weak: WeakContainer| {
            pause().await;
            weak.upgrade()?.get_async::<Part<0>>().await
        });
        let request = child_of(&Container::builder().add(reentering.lifetime(lifetime)).build().unwrap());
        let error = error_of(Task::new(request.get_async::<Part<0>>()).finish());
        assert_eq!(error.kind(), ErrorKind::Cycle, "{lifetime:?}");
    }
}

#[test]
fn a_factory_that_joins_two_ways_to_one_object_has_no_cycle() {
    let (log, gate) = (Log::default(), Gate::opened());
    let joining = Registration::factory_async(|resolver| {
        Box::pin(async move {
            tokio::try_join!(
                resolver.get_async::<Part<1>>(),
                resolver.get_async::<Part<2>>(),
                resolver.get_async::<Part<1>>()
            )?;
            Ok(Arc::new(Part::<3>))
        })
    });
    let builder = log.builder().add(gated::<0>(&gate).singleton()).add(built_from::<1, 0>().singleton());
    let app = builder.add(awaiting::<2, 0>(&gate).singleton()).add(joining.singleton()).build().unwrap();
    Task::new(app.get_async::<Part<3>>()).finish().unwrap();
    assert_eq!(log.take(), ["begin 0", "built 1"]);
}

#[test]
fn an_object_may_await_its_like_under_another_context() {
    #[derive(Context)]
    struct Page(usize);
    struct Trail(usize);
    struct Breadcrumbs(usize);

    let trail = Registration::factory_async(|resolver| {
        Box::pin(async move {
            pause().await;
            let Some(above) = resolver.context::<Page>().unwrap().0.checked_sub(1) else {
                return Ok(Arc::new(Trail(1)));
            };
            Ok(Arc::new(Trail(resolver.with_context(Page(above)).get_async::<Breadcrumbs>().await?.0 + 1)))
        })
    });
    let breadcrumbs = Registration::from_fn(|trail: Arc<Trail>| Arc::new(Breadcrumbs(trail.0)));
    let app = Container::builder().add(trail.scoped()).add(breadcrumbs.scoped()).build().unwrap();
    let page = child_of(&app).with_context(Page(3));
    let breadcrumbs = Task::new(page.get_async::<Breadcrumbs>()).finish().unwrap();
    assert_eq!(breadcrumbs.0, 4);
    assert!(Arc::ptr_eq(&breadcrumbs, &page.get().unwrap()));
}
