//! The order of the stop, and its deadlines.

use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use container::host::{CancellationToken, Host};
use container::{BoxError, Container, Lazy, PerChild, Registration, injectable};
use tokio::time::Instant;

use crate::support::{Log, PERIOD, Part, SECOND, assert_problems, hang, settle, start};

#[tokio::test(start_paused = true)]
async fn a_service_is_cancelled_when_its_users_have_ended_through_any_object() {
    let log = Log::default();
    let app = Container::builder()
        .add(log.service("top", &["plain"]))
        .add(log.part("plain", &["done"]))
        .add(log.part("done", &["bottom"]).run(async |_, _| Ok::<_, BoxError>(())))
        .add(log.service("bottom", &[]));
    start(app).await.stop().await.unwrap();
    assert_eq!(log.take_only("stop"), ["stop top", "stopped top", "stop bottom", "stopped bottom"]);
}

#[tokio::test(start_paused = true)]
async fn independent_services_and_those_in_a_cycle_stop_together() {
    #[injectable(singleton, run = Self::serve)]
    struct Ping(#[expect(dead_code, reason = "it only makes the cycle")] Lazy<Pong>);
    #[injectable(singleton, run = Self::serve)]
    struct Pong(#[expect(dead_code, reason = "it only makes the cycle")] Arc<Ping>);

    async fn linger(stop: CancellationToken) {
        stop.cancelled().await;
        tokio::time::sleep(SECOND).await;
    }
    impl Ping {
        async fn serve(&self, stop: CancellationToken) {
            linger(stop).await;
        }
    }
    impl Pong {
        async fn serve(&self, stop: CancellationToken) {
            linger(stop).await;
        }
    }

    let log = Log::default();
    let app = Container::builder().register::<Ping>().register::<Pong>();
    let running = start(app.add(log.service("a", &[])).add(log.service("b", &[]))).await;
    let begun = Instant::now();
    running.stop().await.unwrap();
    assert_eq!(begun.elapsed(), SECOND);
}

#[tokio::test(start_paused = true)]
async fn holders_of_a_handle_go_first_in_their_own_order_also_after_a_reload() {
    let log = Log::default();
    let app = Container::builder()
        .add(log.server("admin", &[]))
        .add(log.server("web", &["admin"]))
        .add(log.service("worker", &[]));
    let running = start(app).await;
    running.reload(|next| next).await.unwrap();
    running.stop().await.unwrap();
    assert_eq!(
        log.take_only("stop"),
        ["stop web", "stopped web", "stop admin", "stopped admin", "stop worker", "stopped worker"]
    );
}

#[tokio::test(start_paused = true)]
async fn an_instance_stops_after_its_users() {
    let log = Log::default();
    let queue = Registration::instance(Arc::new(Part { name: "queue".into(), log: log.clone() }));
    let app =
        Container::builder().add(queue.name("queue").run(Part::serve)).add(log.service("a", &["queue"]));
    start(app).await.stop().await.unwrap();
    assert_eq!(log.take_only("stop"), ["stop a", "stopped a", "stop queue", "stopped queue"]);
}

#[tokio::test(start_paused = true)]
async fn work_in_a_child_can_begin_during_the_stop_and_use_other_services() {
    #[injectable(scoped)]
    struct Flush(#[inject(name = "queue")] Arc<Part>);

    #[injectable(singleton, run = Self::serve)]
    struct Flusher(PerChild<Flush>);

    impl Flusher {
        async fn serve(&self, stop: CancellationToken) -> container::Result<()> {
            stop.cancelled().await;
            tokio::time::sleep(SECOND).await;
            self.0.run(|flush| {
                flush.0.log.push("stop with a flush");
                Ok(())
            })
        }
    }

    let log = Log::default();
    let app = Container::builder().register::<Flusher>().register::<Flush>().add(log.service("queue", &[]));
    let running = start(app).await;
    running.reload(|next| next).await.unwrap();
    running.stop().await.unwrap();
    assert_eq!(log.take_only("stop"), ["stop with a flush", "stop queue", "stopped queue"]);
}

#[tokio::test(start_paused = true)]
async fn a_late_service_is_aborted_and_the_rest_get_one_more_period() {
    let log = Log::default();
    let app = Container::builder()
        .add(log.part("first", &["second", "good"]).run(hang))
        .add(log.part("second", &["third"]).run(hang))
        .add(log.part("third", &[]).run(hang))
        .add(log.service("good", &[]));
    let running = start(app).await;
    let begun = Instant::now();
    assert_problems(running.stop().await, &["\"first\"", "\"second\"", "\"third\""]);
    assert_eq!(begun.elapsed(), 2 * PERIOD);
    assert_eq!(log.take()[..4], ["run good", "stop good", "stopped good", "close first Failure"]);
}

#[tokio::test(start_paused = true)]
async fn the_longest_period_does_not_overflow() {
    let log = Log::default();
    let app = Container::builder().add(log.service("a", &[])).build().unwrap();
    Host::new(app).stop_within(Duration::MAX).start().await.unwrap().stop().await.unwrap();
    assert_eq!(log.take_only("close"), ["close a Success"]);
}

#[tokio::test(start_paused = true)]
async fn dropping_a_running_host_stops_it_gracefully_and_logs_its_error() {
    let (log, logged) = (Log::default(), Log::default());
    let _capture = logged.capture();
    drop(start(Container::builder().add(log.service("a", &[])).add(log.part("b", &[]).run(hang))).await);
    settle().await;
    assert_eq!(log.take(), ["run a", "stop a", "stopped a", "close b Failure", "close a Failure"]);
    assert!(logged.take().concat().contains("did not stop within 10s"));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_service_that_blocks_its_thread_is_abandoned() {
    let (release, released) = mpsc::channel::<()>();
    let (blocking, is_blocking) = mpsc::channel();
    let (log, released) = (Log::default(), Arc::new(Mutex::new(released)));
    let blocker = log.part("blocker", &[]).run(move |_, _| {
        let (blocking, released) = (blocking.clone(), Arc::clone(&released));
        async move {
            // Woken by a timer, it blocks the very worker that was watching the timers.
            tokio::time::sleep(Duration::from_millis(20)).await;
            blocking.send(())?;
            _ = released.lock().unwrap().recv_timeout(Duration::from_secs(30));
            Ok::<_, BoxError>(())
        }
    });
    let host = Host::new(Container::builder().add(blocker).build().unwrap());
    let running = host.stop_within(Duration::from_millis(200)).start().await.unwrap();
    is_blocking.recv().unwrap();
    assert_problems(running.stop().await, &["did not stop within", "blocks its thread"]);
    assert_eq!(log.take(), ["close blocker Failure"]);
    release.send(()).expect("it is still blocked");
}
