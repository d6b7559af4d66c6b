//! A close that meets another close, a background hook, or a lookup under way.

use std::sync::{Arc, Mutex};

use container::{Container, ErrorKind, Lifetime, Outcome, Registration};

use crate::support::*;

#[test]
fn a_second_close_waits_for_the_first_which_keeps_its_outcome_and_its_errors() {
    let (log, gate) = (Log::default(), Gate::default());
    let failing = part::<0>().singleton().close(|_, _| Err("disk full"));
    let app = Container::builder()
        .add(failing)
        .add(log.closed_after(&gate, "journal", part::<1>().singleton()))
        .build()
        .unwrap();
    app.start().unwrap();
    let first = Task::stalled(app.close_async(Outcome::Success));
    let second = Task::stalled(app.close_async(Outcome::Failure));
    gate.open();
    second.finish().unwrap();
    assert_eq!(log.take(), ["journal Success"]);
    assert_mentions(&error_of(first.finish()), &["disk full"]);
}

#[test]
fn the_first_close_goes_on_when_a_second_is_cancelled() {
    let (log, gate) = (Log::default(), Gate::default());
    let app = Container::builder()
        .add(log.closed_after(&gate, "journal", part::<0>().singleton()))
        .build()
        .unwrap();
    app.start().unwrap();
    let first = Task::stalled(app.close_async(Outcome::Success));
    drop(Task::stalled(app.close_async(Outcome::Success)));
    gate.open();
    first.finish().unwrap();
    assert_eq!(log.take(), ["journal Success"]);
}

#[test]
fn a_hook_that_closes_its_own_container_does_not_wait_for_itself() {
    let own: Arc<Mutex<Option<Container>>> = Arc::default();
    let in_hook = Arc::clone(&own);
    let closing = part::<0>().singleton().close_async(move |_, _| {
        let own = in_hook.lock().unwrap().take().unwrap();
        async move {
            pause().await;
            own.close_async(Outcome::Failure).await
        }
    });
    let app = Container::builder().add(closing).build().unwrap();
    app.start().unwrap();
    *own.lock().unwrap() = Some(app.clone());
    Task::new(app.close_async(Outcome::Success)).finish().unwrap();
    assert!(own.lock().unwrap().is_none());
}

#[test]
fn a_parent_closes_after_the_hooks_of_a_child_that_was_dropped() {
    let (log, gate, background) = (Log::default(), Gate::default(), Background::default());
    let app = Container::builder()
        .add(part::<0>().singleton().close(log.hook("pool")))
        .add(log.closed_after(&gate, "transaction", part::<1>().scoped()))
        .spawner(background.spawner())
        .build()
        .unwrap();
    child_of(&child_of(&app)).call(|_: Arc<Part<0>>, _: Arc<Part<1>>| ()).unwrap();
    let closing = Task::stalled(app.close_async(Outcome::Success));
    assert_eq!(log.take(), NOTHING);
    gate.open();
    closing.finish().unwrap();
    assert_eq!(log.take(), ["transaction Dropped", "pool Success"]);
    assert_eq!(reports_of(|| background.run()), NOTHING);
}

#[test]
fn nothing_that_is_finished_after_a_close_is_handed_out() {
    for (lifetime, closes_parent) in
        [Lifetime::Transient, Lifetime::Scoped].into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let gate = Gate::default();
        let app = Log::default().builder().add(gated::<0>(&gate).lifetime(lifetime)).build().unwrap();
        let request = child_of(&app);
        let (lookup, call) = (
            Task::stalled(request.get_async::<Part<0>>()),
            Task::stalled(request.call_async(|_: Arc<Part<0>>| ())),
        );
        if closes_parent { &app } else { &request }.close(Outcome::Success).unwrap();
        gate.open();
        assert_eq!(
            [error_of(lookup.finish()).kind(), error_of(call.finish()).kind()],
            [ErrorKind::Closed; 2]
        );
    }
}

#[test]
fn a_sync_transient_whose_container_closes_meanwhile_is_not_handed_out() {
    let closing = Registration::try_from_fn(|weak: container::WeakContainer| {
        weak.upgrade()?.close(Outcome::Success).map(|()| Arc::new(Part::<0>))
    });
    let app = Container::builder().add(closing).build().unwrap();
    assert_eq!(error_of(app.get::<Part<0>>()).kind(), ErrorKind::Closed);
}

#[test]
fn a_task_waits_for_a_sync_close_unless_it_runs_in_one_of_its_hooks() {
    let (log, own) = (Log::default(), Arc::<Mutex<Option<Container>>>::default());
    let (in_hook, gate) = (Arc::clone(&own), Arc::new(std::sync::Barrier::new(2)));
    let hook_gate = Arc::clone(&gate);
    let slow = part::<1>().singleton().close(move |_, _| {
        let own = in_hook.lock().unwrap().take().unwrap();
        let inner = Task::new(own.close_async(Outcome::Failure)).finish();
        hook_gate.wait();
        hook_gate.wait();
        inner
    });
    let app = Container::builder().add(part::<0>().singleton().close(log.hook("pool"))).add(slow);
    let app = app.build().unwrap();
    app.start().unwrap();
    *own.lock().unwrap() = Some(app.clone());
    std::thread::scope(|threads| {
        let closer = threads.spawn(|| app.close(Outcome::Success));
        gate.wait();
        drop(Task::stalled(app.close_async(Outcome::Failure)));
        let waiting = Task::stalled(app.close_async(Outcome::Failure));
        gate.wait();
        closer.join().unwrap().unwrap();
        waiting.finish().unwrap();
    });
    assert_eq!(log.take(), ["pool Success"]);
}
