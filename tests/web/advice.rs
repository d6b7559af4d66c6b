//! Each mistake is logged with advice, and following the advice mends it.

use axum::Router;
use axum::body::Body;
use axum::routing::get;
use container::Outcome::{self, Failure, Success};
use container::axum::{ContainerLayer, Inject, RequestContainer};
use futures_util::stream;
use http_body_util::BodyExt;
use hyper::Request;
use tower::ServiceExt;

use crate::support::services::Transaction;
use crate::support::{application, log};

/// The status of a whole response, and the outcomes that the hooks saw.
async fn ask(build: impl FnOnce(ContainerLayer) -> Router) -> (Option<u16>, Vec<Outcome>) {
    let (app, ledger) = application();
    let Ok(response) = build(ContainerLayer::new(app)).oneshot(Request::new(Body::empty())).await;
    let status = response.status().as_u16();
    (response.collect().await.ok().map(|_| status), ledger.outcomes())
}

#[track_caller]
fn assert_logged(advice: &str) {
    assert!(!log::entries_with(advice).is_empty(), "not logged: {advice}");
}

#[tokio::test]
async fn put_the_layer_around_the_route() {
    let route = || get(async |_: Inject<Transaction>| "done");
    assert_eq!(ask(|layer| Router::new().layer(layer).route("/", route())).await, (Some(500), vec![]));
    assert_logged("covers only the routes that were added before it");
    assert_eq!(ask(|layer| Router::new().route("/", route()).layer(layer)).await, (Some(200), vec![Success]));
}

#[tokio::test]
async fn leave_the_length_to_the_server() {
    let wrong = get(async |_: Inject<Transaction>| ([("content-length", "42")], "done"));
    assert_eq!(ask(|layer| Router::new().route("/", wrong).layer(layer)).await, (Some(500), vec![Failure]));
    assert_logged("remove `content-length`");
    let right = get(async |_: Inject<Transaction>| "done");
    assert_eq!(ask(|layer| Router::new().route("/", right).layer(layer)).await, (Some(200), vec![Success]));
}

#[tokio::test]
async fn send_the_declared_bytes() {
    let sending = |text: &'static str| {
        let body = move || Body::from_stream(stream::iter([Ok::<_, std::io::Error>(text)]));
        let route = get(move |_: Inject<Transaction>| async move { ([("content-length", "4")], body()) });
        |layer| Router::new().route("/", route).layer(layer)
    };
    assert_eq!(ask(sending("do")).await, (None, vec![Failure]));
    assert_logged("send exactly the bytes");
    assert_eq!(ask(sending("done")).await, (Some(200), vec![Success]));
}

#[tokio::test]
async fn roll_back_through_the_layer() {
    let wrong = get(async |_: Inject<Transaction>, child: RequestContainer| child.close_async(Failure).await);
    assert_eq!(ask(|layer| Router::new().route("/", wrong).layer(layer)).await, (Some(500), vec![Failure]));
    assert_logged("use `ContainerLayer::outcome`");
    let right = get(async |_: Inject<Transaction>| "done");
    let dry_run =
        |layer: ContainerLayer| Router::new().route("/", right).layer(layer.outcome(|_, _| Failure));
    assert_eq!(ask(dry_run).await, (Some(200), vec![Failure]));
}
