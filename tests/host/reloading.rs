//! Which services a reload restarts, and how it takes turns.

use std::sync::Arc;

use container::host::{CancellationToken, Handle, Host, State};
use container::{Container, ErrorKind, Live, Registration, injectable};
use tokio::time::{Instant, timeout};

use crate::support::{Log, PERIOD, Part, SECOND, assert_problems, fail, hang, settle, start};

struct Version(u32);

/// A service that is rebuilt for each `Version`, and is called "v1", "v2" and so on.
fn versioned(log: &Log) -> Registration<Part> {
    let log = log.clone();
    let build =
        move |version: Arc<Version>| Arc::new(Part { name: format!("v{}", version.0), log: log.clone() });
    Registration::from_fn(build).name("versioned").singleton().run(Part::serve)
}

/// A singleton that takes `seconds` to build.
fn slow(seconds: u32) -> Registration<u8> {
    let build = move || async move {
        tokio::time::sleep(seconds * SECOND).await;
        Arc::new(0)
    };
    Registration::from_fn_async(build).singleton()
}

#[tokio::test(start_paused = true)]
async fn only_what_was_rebuilt_restarts_and_the_old_ends_before_the_new_runs() {
    let log = Log::default();
    let app = Container::builder()
        .instance(Version(1))
        .add(versioned(&log))
        .add(log.service("user", &["versioned"]))
        .add(log.server("web", &[]));
    let running = start(app).await;
    log.take();
    let begun = Instant::now();
    running.reload(|next| next.instance(Version(2))).await.unwrap();
    assert!(begun.elapsed().is_zero(), "it returns at the swap");
    settle().await;

    let mut events = log.take();
    events[4..].sort();
    assert_eq!(
        events,
        ["stop user", "stopped user", "stop v1", "stopped v1", "close user Dropped", "run user", "run v2"]
    );
    running.stop().await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn a_service_stops_when_it_is_removed_outranked_or_ruled_out() {
    let log = Log::default();
    let app = Container::builder()
        .instance(Version(1))
        .add(log.service("removed", &[]))
        .add(log.service("outranked", &[]))
        .add(log.service("ruled out", &[]).when(|resolver| Ok(resolver.get::<Version>()?.0 == 1)));
    let running = start(app).await;
    let plain = log.part("outranked", &[]);
    running
        .reload(|next| next.remove_named::<Part>("removed").add(plain).instance(Version(2)))
        .await
        .unwrap();
    settle().await;
    let mut stopped = log.take_only("stopped");
    stopped.sort();
    assert_eq!(stopped, ["stopped outranked", "stopped removed", "stopped ruled out"]);

    running.reload(|next| next.instance(Version(1))).await.unwrap();
    settle().await;
    assert_eq!(log.take_only("run"), ["run ruled out"]);
    running.stop().await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn a_failed_reload_closes_what_it_built_and_changes_nothing() {
    let log = Log::default();
    let running = start(Container::builder().instance(Version(1)).add(log.service("a", &[]))).await;
    let (new, broken) = (log.service("new", &["a"]), Registration::<u8>::factory(|_| Err("broken".into())));
    let failed = running.reload(|next| next.instance(Version(2)).add(new).add(broken.singleton())).await;
    assert_problems(failed, &["broken"]);
    assert_problems(running.reload(|next| next.require::<u16>()).await, &["u16"]);
    assert_problems(
        running.reload(|_| std::panic::resume_unwind(Box::new("oops"))).await,
        &["panicked: oops"],
    );
    settle().await;
    assert_eq!(log.take(), ["run a", "close new Failure"]);
    assert_eq!(running.current().get::<Version>().unwrap().0, 1);
    running.stop().await.unwrap();
    assert_eq!(log.take_only("close"), ["close a Success"]);
}

#[tokio::test(start_paused = true)]
async fn a_service_can_ask_for_the_reload_that_replaces_it_but_for_no_more() {
    #[injectable(singleton, run = Self::upgrade)]
    struct Upgrader(Arc<Version>, Arc<Log>, Handle);

    impl Upgrader {
        async fn upgrade(&self, _: CancellationToken) {
            for _ in 0..if self.0.0 == 1 { 2 } else { 0 } {
                let reloaded = self.2.reload(|next| next.instance(Version(2))).await;
                self.1.push(format!("{:?}", reloaded.map_err(|error| error.kind())));
            }
            self.1.push(format!("v{} is done", self.0.0));
        }
    }

    let log = Log::default();
    let app = Container::builder().instance(Version(1)).instance(log.clone()).register::<Upgrader>();
    start(app).await.wait().await.unwrap();
    assert_eq!(log.take(), ["Ok(())", "Err(Closed)", "v1 is done", "v2 is done"]);
}

#[tokio::test(start_paused = true)]
async fn reloads_take_turns_with_each_other_and_with_the_stop() {
    let log = Log::default();
    let running = start(Container::builder().instance(Version(1)).add(versioned(&log))).await;
    let handle = running.handle();
    let (first, second, third, stopped) = tokio::join!(
        handle.reload(|next| next.instance(Version(2)).add(slow(2))),
        handle.reload(|next| next.add(slow(5))),
        handle.reload(|next| next.instance(Version(3))),
        async {
            tokio::time::sleep(4 * SECOND).await;
            running.stop().await
        }
    );
    first.and(second).and(stopped).unwrap();
    assert_eq!(third.unwrap_err().kind(), ErrorKind::Closed);
    assert_eq!(log.take(), ["run v1", "stop v1", "stopped v1", "run v2", "stop v2", "stopped v2"]);
}

#[tokio::test(start_paused = true)]
async fn a_reload_that_hangs_is_cancelled_by_its_caller_or_by_the_stop() {
    let log = Log::default();
    let running = start(Container::builder()).await;
    let (handle, built) = (running.handle(), log.part("built", &[]));
    timeout(SECOND, handle.reload(|next| next.add(built).add(slow(1000)))).await.unwrap_err();
    handle.reload(|next| next).await.unwrap();
    assert_eq!(log.take(), ["close built Failure"]);

    let begun = Instant::now();
    let (reloaded, stopped) = tokio::join!(handle.reload(|next| next.add(slow(1000))), async {
        tokio::time::sleep(SECOND).await;
        running.stop().await
    });
    assert_eq!(begun.elapsed(), SECOND + PERIOD);
    for result in [reloaded, stopped] {
        assert_problems(result, &["while it was building the factory of `u8`"]);
    }
}

#[tokio::test(start_paused = true)]
async fn a_service_that_is_late_in_a_reload_is_aborted_and_its_successor_runs() {
    let (log, logged) = (Log::default(), Log::default());
    let _capture = logged.capture();
    let running = start(Container::builder().add(log.part("a", &[]).run(hang))).await;
    let successor = log.service("a", &[]);
    running.reload(|next| next.add(successor)).await.unwrap();
    settle().await;
    assert_eq!((running.handle().state(), log.take()), (State::Ready, vec!["run a".to_owned()]));
    assert!(logged.take().concat().contains("did not stop within"));
    assert_problems(running.stop().await, &["did not stop within"]);
}

#[tokio::test(start_paused = true)]
async fn a_reload_through_the_live_restarts_nothing_until_the_hosts_next() {
    let log = Log::default();
    let app =
        Container::builder().instance(Version(1)).add(versioned(&log)).add(log.service("a", &["versioned"]));
    let live = Live::new(app.build().unwrap());
    let running = Host::new(live.clone()).start().await.unwrap();
    live.reload(|next| next.instance(Version(2))).unwrap();
    settle().await;
    assert_eq!(log.take(), ["run v1", "run a"]);

    running.reload(|next| next).await.unwrap();
    settle().await;
    assert_eq!(log.take_only("run"), ["run v2", "run a"]);
    running.stop().await.unwrap();
    assert_eq!(live.current().get::<Version>().err().unwrap().kind(), ErrorKind::Closed);
}

#[tokio::test(start_paused = true)]
async fn a_handle_gives_the_current_generation_while_the_host_runs() {
    let host = Host::new(Container::builder().instance(Version(1)).build().unwrap());
    let handle = host.handle();
    let version =
        || handle.current().map(|app| app.get::<Version>().unwrap().0).map_err(|error| error.kind());
    assert_eq!(version(), Err(ErrorKind::Closed));
    let running = host.start().await.unwrap();
    assert_eq!(version(), Ok(1));
    running.reload(|next| next.instance(Version(2))).await.unwrap();
    assert_eq!(version(), Ok(2));
    running.stop().await.unwrap();
    assert_eq!(version(), Err(ErrorKind::Closed));
}

#[tokio::test(start_paused = true)]
async fn a_reload_that_the_live_overtakes_fails_and_undoes_nothing() {
    let log = Log::default();
    let live = Live::new(Container::builder().instance(Version(1)).build().unwrap());
    let (running, built) = (Host::new(live.clone()).start().await.unwrap(), log.service("built", &[]));
    let (overtaken, ()) = tokio::join!(running.reload(|next| next.add(built).add(slow(2))), async {
        tokio::time::sleep(SECOND).await;
        live.reload(|next| next.instance(Version(2))).unwrap();
    });
    assert_problems(overtaken, &["changed during this reload"]);
    assert_eq!(running.current().get::<Version>().unwrap().0, 2);
    running.stop().await.unwrap();
    assert_eq!(log.take(), ["close built Failure"]);
}

#[tokio::test(start_paused = true)]
async fn a_fresh_container_in_the_live_comes_under_the_host_unless_it_was_started() {
    let (log, live) = (Log::default(), Live::new(Container::empty()));
    let running = Host::new(live.clone()).start().await.unwrap();
    let fresh = || Container::builder().add(log.part("pool", &[])).build().unwrap();
    let started = fresh();
    started.start().unwrap();
    live.replace(started.clone());
    assert_problems(running.reload(|next| next).await, &["started apart from this host"]);

    live.replace(fresh());
    live.current().start().unwrap();
    assert_eq!(live.current().call(|host: Handle| host.state()).unwrap(), State::Ready);
    running.reload(|next| next).await.unwrap();
    running.stop().await.unwrap();
    assert_eq!(log.take(), ["close pool Success"]);
    started.close_async(container::Outcome::Success).await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn a_service_that_fails_as_it_is_replaced_has_no_successor() {
    let log = Log::default();
    let failing = log.part("a", &[]).run(async |part, stop: CancellationToken| {
        stop.cancelled().await;
        fail(part, ()).await
    });
    let (running, successor) = (start(Container::builder().add(failing)).await, log.service("a", &[]));
    running.reload(|next| next.add(successor)).await.unwrap();
    assert_problems(running.wait().await, &["out of order"]);
    assert!(log.take_only("run").is_empty());
}
