//! One busy program, on three executors.

use std::sync::Arc;

use container::{BoxFuture, Container, ErrorKind, Outcome, Registration};
use futures_util::future::join_all;

use crate::support::*;

const REQUESTS: usize = 200;

/// `Part<N>`, whose factory gives way before and after it looks `Part<FROM>` up.
fn yielding<const N: usize, const FROM: usize>() -> Registration<Part<N>> {
    Registration::factory_async(|resolver| {
        Box::pin(async move {
            pause().await;
            resolver.get_async::<Part<FROM>>().await?;
            pause().await;
            Ok(Arc::new(Part))
        })
    })
}

/// Parts 0 to 3 are a chain, and parts 4 to 6 a cycle.
fn app(log: &Log) -> Container {
    let gate = Gate::opened();
    log.builder()
        .add(log.closed_after(&gate, "pool", gated::<0>(&gate).singleton()))
        .add(Registration::from_fn(|_: Arc<Part<0>>| Arc::new(Part::<1>)).singleton())
        .add(yielding::<2, 1>())
        .add(log.closed_after(&gate, "session", yielding::<3, 2>().scoped()))
        .add(yielding::<4, 5>().singleton())
        .add(yielding::<5, 6>())
        .add(yielding::<6, 4>().singleton())
        .build()
        .unwrap()
}

async fn request(app: Container, number: usize) {
    let child = child_of(&app);
    let cyclic = async {
        match number % 3 {
            0 => error_of(child.get_async::<Part<4>>().await),
            1 => error_of(child.get_async::<Part<5>>().await),
            _ => error_of(child.get_async::<Part<6>>().await),
        }
    };
    let (first, second, cycle) =
        tokio::join!(child.get_async::<Part<3>>(), child.get_async::<Part<3>>(), cyclic);
    assert!(Arc::ptr_eq(&first.unwrap(), &second.unwrap()));
    assert_eq!(cycle.kind(), ErrorKind::Cycle);
    child.close_async(Outcome::Success).await.unwrap();
}

/// The cycles are always reported and the rest never, and each object is built and closed once.
async fn serve<Done: Future<Output = ()>>(spawn: impl Fn(BoxFuture<'static, ()>) -> Done) {
    let log = Log::default();
    let app = app(&log);
    join_all((0..REQUESTS).map(|number| spawn(Box::pin(request(app.clone(), number))))).await;
    app.close_async(Outcome::Success).await.unwrap();
    let sessions = vec!["session Success"; REQUESTS];
    assert_eq!(log.take(), [&["begin 0"], &sessions[..], &["pool Success"]].concat());
}

async fn on_tokio(task: BoxFuture<'static, ()>) {
    tokio::spawn(task).await.unwrap();
}

#[tokio::test(flavor = "current_thread")]
async fn overlapping_requests_work_on_single_threaded_tokio() {
    serve(on_tokio).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn overlapping_requests_work_on_multi_threaded_tokio() {
    serve(on_tokio).await;
}

#[test]
fn overlapping_requests_work_on_the_futures_executor() {
    block_on(serve(|task| task));
}

#[test]
fn a_lookup_keeps_its_path_when_each_poll_is_on_a_new_thread() {
    let app = app(&Log::default());
    let mut tasks: Vec<_> = (0..3).map(|number| Task::new(request(app.clone(), number))).collect();
    while !tasks.is_empty() {
        assert!(tasks.iter().any(Task::is_woken), "the requests wait for each other");
        tasks.retain_mut(|task| {
            std::thread::scope(|threads| threads.spawn(|| task.step().is_none()).join().unwrap())
        });
    }
    block_on(app.close_async(Outcome::Success)).unwrap();
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn an_aborted_tokio_task_rolls_its_request_back() {
    let (log, gate, (finished, mut closed)) =
        (Log::default(), Gate::opened(), tokio::sync::mpsc::unbounded_channel());
    let app = log
        .builder()
        .add(log.closed_after(&gate, "session", part::<0>().scoped()))
        .spawner(move |closing| {
            let finished = finished.clone();
            tokio::spawn(async move {
                closing.await;
                finished.send(()).unwrap();
            });
        })
        .build()
        .unwrap();
    let child = child_of(&app);
    child.get_async::<Part<0>>().await.unwrap();
    tokio::spawn(async move {
        std::future::pending::<()>().await;
        drop(child);
    })
    .abort();
    closed.recv().await.unwrap();
    assert_eq!(log.take(), ["session Dropped"]);
}
