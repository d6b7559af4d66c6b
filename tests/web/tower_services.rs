//! The layer around plain tower services, where a test decides each poll and each drop.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::pin::{Pin, pin};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use axum::body::Bytes;
use container::Outcome::{Dropped, Failure, Success};
use container::tower::{ContainerLayer, RequestContainer, ResponseBody};
use container::{BoxFuture, Container, Outcome, injectable};
use http_body::{Body, Frame, SizeHint};
use http_body_util::BodyExt;
use hyper::{HeaderMap, Request, Response, Version};
use tower::{Layer, Service, ServiceExt, service_fn};

use crate::support::application;
use crate::support::services::{Event, Ledger, Transaction};

/// A body that knows its size, as a file does, and yields these frames.
struct Scripted(VecDeque<Frame<Bytes>>);

impl Scripted {
    fn new(chunks: &[&'static str], trailers: Option<(&'static str, &str)>) -> Self {
        let trailers = trailers.map(|(name, value)| {
            Frame::trailers(HeaderMap::from_iter([(name.parse().unwrap(), value.parse().unwrap())]))
        });
        Self(chunks.iter().map(|chunk| Frame::data(Bytes::from(*chunk))).chain(trailers).collect())
    }
}

impl Body for Scripted {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        Poll::Ready(self.0.pop_front().map(Ok))
    }

    fn is_end_stream(&self) -> bool {
        self.0.is_empty()
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.0.iter().filter_map(Frame::data_ref).map(|data| data.len() as u64).sum())
    }
}

async fn begin(request: &Request<()>) {
    RequestContainer::of(request.extensions()).unwrap().get_async::<Transaction>().await.unwrap();
}

/// Passes `result` out through the layer, as the answer to a request that began a transaction.
async fn answer_with(
    version: Version,
    result: Result<Response<Scripted>, &'static str>,
) -> (Result<Response<ResponseBody>, &'static str>, Arc<Ledger>) {
    let (app, ledger) = application();
    let result = Arc::new(Mutex::new(Some(result)));
    let service = service_fn(move |request| {
        let result = result.lock().unwrap().take().unwrap();
        async move {
            begin(&request).await;
            result
        }
    });
    let request = Request::builder().version(version).body(()).unwrap();
    (ContainerLayer::new(app).layer(service).oneshot(request).await, ledger)
}

#[tokio::test]
async fn an_error_from_the_service_rolls_back_and_is_passed_on() {
    let (result, ledger) = answer_with(Version::HTTP_11, Err("refused")).await;
    assert_eq!((result.unwrap_err(), ledger.outcomes()), ("refused", vec![Failure]));
}

#[tokio::test]
async fn a_body_of_known_size_that_comes_in_chunks_is_a_stream() {
    let (result, ledger) =
        answer_with(Version::HTTP_11, Ok(Response::new(Scripted::new(&["ab", "c"], None)))).await;
    let mut body = result.unwrap().into_body();
    assert_eq!(body.size_hint().exact(), Some(3));
    assert_eq!(body.frame().await.unwrap().unwrap().into_data().unwrap(), "ab");
    assert_eq!((body.size_hint().exact(), body.is_end_stream(), ledger.outcomes()), (Some(1), false, vec![]));
    assert_eq!(body.frame().await.unwrap().unwrap().into_data().unwrap(), "c");
    assert_eq!((body.is_end_stream(), ledger.outcomes()), (true, vec![Success]));
}

#[tokio::test]
async fn trailers_after_a_declared_length_count_and_are_passed_on() {
    for (name, value, outcome) in
        [("checksum", "7", Success), ("grpc-status", "0", Success), ("grpc-status", "9", Failure)]
    {
        let response = Response::new(Scripted::new(&["abc", ""], Some((name, value))));
        let (result, ledger) = answer_with(Version::HTTP_2, Ok(response)).await;
        let collected = result.unwrap().collect().await.unwrap();
        assert_eq!(collected.trailers().unwrap()[name], value);
        assert_eq!((collected.to_bytes(), ledger.outcomes()), ("abc".into(), vec![outcome]));
    }
}

#[tokio::test]
async fn a_grpc_stream_that_ends_without_a_status_rolls_back() {
    let response = Response::builder().header("content-type", "application/grpc+proto");
    let (result, ledger) =
        answer_with(Version::HTTP_2, Ok(response.body(Scripted::new(&["a", "b"], None)).unwrap())).await;
    result.unwrap().collect().await.unwrap();
    assert_eq!(ledger.outcomes(), [Failure]);
}

#[tokio::test]
async fn a_body_that_is_less_than_its_head_promises_rolls_back_however_it_is_cut_up() {
    for (name, value, chunks, outcome) in [
        ("content-length", "3", &["abc"][..], Success),
        ("content-length", "4", &["ab", "c"], Failure),
        ("content-length", "4", &["abc"], Failure),
        ("content-length", "4", &[], Failure),
        ("content-type", "application/grpc", &["abc"], Failure),
        ("content-type", "application/grpc", &[], Failure),
    ] {
        let response = Response::builder().header(name, value).body(Scripted::new(chunks, None));
        let (result, ledger) = answer_with(Version::HTTP_2, Ok(response.unwrap())).await;
        result.unwrap().collect().await.unwrap();
        assert_eq!(ledger.outcomes(), [outcome], "{name}: {value}, {chunks:?}");
    }
}

#[tokio::test]
async fn a_body_dropped_during_the_hook_lets_it_complete_once() {
    let (result, ledger) =
        answer_with(Version::HTTP_11, Ok(Response::new(Scripted::new(&["a", "b"], None)))).await;
    ledger.paused.send_replace(true);
    tokio::select! {
        _ = result.unwrap().collect() => panic!("the body ended before the hook"),
        () = ledger.sees(Event::HookBegan(Success)) => {}
    }
    ledger.paused.send_replace(false);
    ledger.settled().await;
    assert_eq!(ledger.events(), [Event::HookBegan(Success), Event::HookEnded(Success)]);
}

#[tokio::test]
async fn a_request_dropped_during_the_hook_lets_it_complete_once() {
    let (app, ledger) = application();
    let service = ContainerLayer::new(app).layer(service_fn(async |request| {
        begin(&request).await;
        Ok::<_, Infallible>(Response::new(String::from("done")))
    }));
    ledger.paused.send_replace(true);
    tokio::select! {
        _ = service.oneshot(Request::new(())) => panic!("the response left before the hook ended"),
        () = ledger.sees(Event::HookBegan(Success)) => {}
    }
    ledger.paused.send_replace(false);
    ledger.settled().await;
    assert_eq!(ledger.events(), [Event::HookBegan(Success), Event::HookEnded(Success)]);
}

fn poll_once<F: Future>(future: F) -> Poll<F::Output> {
    pin!(future).poll(&mut Context::from_waker(Waker::noop()))
}

#[injectable(scoped, close = Timer::stop)]
struct Timer(Arc<Mutex<Vec<Outcome>>>);

impl Timer {
    fn stop(&self, outcome: Outcome) -> Result<(), Infallible> {
        self.0.lock().unwrap().push(outcome);
        Ok(())
    }
}

#[test]
fn sync_hooks_need_no_runtime_and_no_second_poll() {
    let app =
        Container::builder().register::<Timer>().instance(Mutex::new(Vec::<Outcome>::new())).build().unwrap();
    let mut service = ContainerLayer::new(app.clone()).layer(service_fn(async |request: Request<bool>| {
        RequestContainer::of(request.extensions())?.get::<Timer>()?;
        if *request.body() {
            std::future::pending::<()>().await;
        }
        Ok::<_, container::Error>(Response::new(String::from("done")))
    }));
    assert!(matches!(poll_once(service.call(Request::new(false))), Poll::Ready(Ok(_))));
    assert!(poll_once(service.call(Request::new(true))).is_pending());
    assert_eq!(*app.get::<Mutex<Vec<Outcome>>>().unwrap().lock().unwrap(), [Success, Dropped]);
}

#[test]
fn without_a_runtime_async_hooks_go_to_the_spawner() {
    let (app, ledger) = application();
    let spawned = Arc::new(Mutex::new(Vec::<BoxFuture<'static, ()>>::new()));
    let queue = Arc::clone(&spawned);
    let app = app.rebuild().spawner(move |task| queue.lock().unwrap().push(task)).build().unwrap();
    let mut service = ContainerLayer::new(app).layer(service_fn(async |request| {
        begin(&request).await;
        std::future::pending::<Result<Response<String>, Infallible>>().await
    }));
    let mut request = Box::pin(service.call(Request::new(())));
    assert!(poll_once(&mut request).is_pending() && poll_once(&mut request).is_pending());
    drop(request);

    let hooks = spawned.lock().unwrap().pop().unwrap();
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(hooks);
    assert_eq!(ledger.events(), [Event::HookBegan(Dropped), Event::HookEnded(Dropped)]);
}

#[tokio::test]
async fn layers_nest_only_over_the_same_fixed_container_and_context() {
    use crate::support::services::French;

    let app = Container::empty();
    let french = app.with_context(French("Marie".into()));
    for (inner, nests) in [(app.clone(), true), (french, false), (Container::empty(), false)] {
        let service = service_fn(async |request: Request<()>| {
            let sees_outer = RequestContainer::of(request.extensions())?.get_optional::<u8>()?.is_some();
            Ok::<_, container::Error>(Response::new(sees_outer.to_string()))
        });
        let outer = ContainerLayer::new(app.clone()).with_child(|_, child| child.instance(1_u8));
        let response = outer.layer(ContainerLayer::new(inner).layer(service)).oneshot(Request::new(())).await;
        assert_eq!(response.unwrap().collect().await.unwrap().to_bytes(), nests.to_string());
    }
}

#[tokio::test]
async fn middleware_further_out_can_read_the_body_of_a_response_to_head() {
    for chunks in [&["abc"][..], &["ab", "c"]] {
        let (app, ledger) = application();
        let service = ContainerLayer::new(app).layer(service_fn(move |request| async move {
            begin(&request).await;
            Ok::<_, Infallible>(Response::new(Scripted::new(chunks, None)))
        }));
        let response = service.oneshot(Request::head("/").body(()).unwrap()).await.unwrap();
        assert_eq!(ledger.outcomes(), [Success]);
        assert_eq!(response.collect().await.unwrap().to_bytes(), "abc");
    }
}

#[tokio::test]
async fn an_interim_status_is_no_success() {
    for (version, status, outcome) in
        [(Version::HTTP_11, 101, Success), (Version::HTTP_11, 103, Failure), (Version::HTTP_2, 101, Failure)]
    {
        let response = Response::builder().status(status).body(Scripted::new(&[], None)).unwrap();
        assert_eq!(answer_with(version, Ok(response)).await.1.outcomes(), [outcome], "{status}");
    }
}

#[tokio::test]
async fn a_failure_in_trailers_that_http1_may_drop_breaks_the_body_off() {
    let response = Response::builder().header("transfer-encoding", "chunked");
    let response = response.body(Scripted::new(&["abc"], Some(("grpc-status", "9")))).unwrap();
    let (result, ledger) = answer_with(Version::HTTP_11, Ok(response)).await;
    assert!(result.unwrap().collect().await.is_err());
    assert_eq!(ledger.outcomes(), [Failure]);
}
