//! What the host closes after the services have ended.

use std::sync::Arc;

use container::{BoxError, Container, Registration};
use tokio::time::Instant;

use crate::support::{Log, PERIOD, Part, SECOND, assert_problems, fail, hang, settle, start};

/// Builds the part `name` in a new child, and gives that child.
fn child_with(parent: &Container, part: Registration<Part>, name: &str) -> Container {
    let child = parent.child().add(part).build().unwrap();
    child.get_named::<Part>(name).unwrap();
    child
}

#[tokio::test(start_paused = true)]
async fn background_hooks_go_first_then_tenants_from_the_deepest_then_the_root() {
    let log = Log::default();
    let running = start(Container::builder().add(log.part("pool", &[]))).await;
    let tenant = child_with(&running.current(), log.part("tenant", &["pool"]), "tenant");
    let _team = child_with(&tenant, log.part("team", &["tenant"]), "team");
    let slow = log.part("request", &[]).scoped().close_async(async |part: Arc<Part>, outcome| {
        tokio::time::sleep(SECOND).await;
        part.log.push(format!("close request {outcome:?}"));
        Ok::<_, BoxError>(())
    });
    let request = child_with(&running.current(), slow, "request");
    // No spawner was given, and this thread has no runtime.
    std::thread::spawn(move || drop(request)).join().unwrap();

    running.stop().await.unwrap();
    assert_eq!(
        log.take(),
        ["close request Dropped", "close team Success", "close tenant Success", "close pool Success"]
    );
}

#[tokio::test(start_paused = true)]
async fn a_tenant_that_was_opened_before_the_host_or_under_a_retired_generation_is_closed() {
    let log = Log::default();
    let app = Container::builder().add(log.part("pool", &[])).build().unwrap();
    let _early = child_with(&app, log.part("early", &[]), "early");
    let running = container::host::Host::new(app).start().await.unwrap();
    running.reload(|next| next).await.unwrap();
    // This generation builds nothing, but has a share in the pool.
    let _kept = running.current();
    running.reload(|next| next).await.unwrap();
    running.stop().await.unwrap();
    assert_eq!(log.take(), ["close early Success", "close pool Success"]);
}

#[tokio::test(start_paused = true)]
async fn a_hook_that_hangs_does_not_cost_the_others_their_turn() {
    let log = Log::default();
    let app = Container::builder().add(log.part("pool", &[])).add(log.part("a", &["pool"]).close_async(hang));
    let running = start(app).await;
    let open = |_| child_with(&running.current(), log.part("tenant", &[]).close_async(hang), "tenant");
    let _tenants: Vec<Container> = (0..3).map(open).collect();
    let begun = Instant::now();
    assert_problems(running.stop().await, &["did not finish in time"; 4]);
    assert_eq!(begun.elapsed(), 2 * PERIOD, "the tenants close together");
    assert_eq!(log.take(), ["close pool Failure"]);
}

#[tokio::test(start_paused = true)]
async fn the_error_names_the_hooks_of_dropped_children_that_were_still_closing() {
    let (log, logged) = (Log::default(), Log::default());
    let _capture = logged.capture();
    // One spawner is the host's, and the other never runs what it is given.
    for app in [Container::builder(), Container::builder().spawner(std::mem::forget)] {
        let running = start(app.add(log.part("pool", &[]))).await;
        for hook in [log.part("a", &[]).close_async(hang), log.part("a", &[]).close_async(hang)] {
            drop(child_with(&running.current(), hook.scoped(), "a"));
        }
        settle().await;
        let begun = Instant::now();
        assert_problems(running.stop().await, &["did not finish in time"; 2]);
        assert_eq!((begun.elapsed(), log.take()), (PERIOD, vec!["close pool Failure".to_owned()]));
    }
}

#[tokio::test(start_paused = true)]
async fn a_request_whose_hook_failed_long_ago_is_only_logged() {
    let (log, logged) = (Log::default(), Log::default());
    let _capture = logged.capture();
    let running = start(Container::builder()).await;
    drop(child_with(&running.current(), log.part("a", &[]).scoped().close_async(fail), "a"));
    settle().await;
    running.stop().await.unwrap();
    assert!(logged.take().concat().contains("out of order"));
}

#[tokio::test(start_paused = true)]
async fn the_errors_that_are_kept_from_the_background_are_bounded() {
    let (log, logged) = (Log::default(), Log::default());
    let _capture = logged.capture();
    let running = start(Container::builder()).await;
    for _ in 0..150 {
        drop(child_with(&running.current(), log.part("tenant", &[]).close_async(fail), "tenant"));
    }
    let mut expected = vec!["out of order"; 100];
    expected.push("50 more");
    assert_problems(running.stop().await, &expected);
    assert_eq!(logged.take().concat().matches("out of order").count(), 150);
}
