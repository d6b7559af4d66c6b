//! Layers over a host's `Handle`.

use std::sync::{Arc, Mutex};

use actix_web::{App, test, web};
use axum::Router;
use axum::body::Body;
use axum::routing::get;
use container::axum::{ContainerLayer, Inject, RequestContainer};
use container::host::{Handle, Host};
use container::{Container, Live, Outcome, Registration};
use futures_util::FutureExt;
use http_body_util::BodyExt;
use hyper::Request;
use tower::ServiceExt;

use crate::support::{Framework, log};

on_both! {
    requests_follow_reloads_and_are_refused_while_no_host_runs,
}

async fn number(number: Inject<u8>) -> String {
    number.to_string()
}

async fn ask_router(router: Router) -> (u16, String) {
    let Ok(response) = router.oneshot(Request::new(Body::empty())).await;
    let status = response.status().as_u16();
    (status, String::from_utf8(response.collect().await.unwrap().to_bytes().into()).unwrap())
}

async fn ask(framework: Framework, host: &Handle) -> (u16, String) {
    if matches!(framework, Framework::Axum) {
        return ask_router(Router::new().route("/", get(number)).layer(ContainerLayer::new(host.clone())))
            .await;
    }
    let layer = container::actix::ContainerLayer::new(host.clone());
    let app = test::init_service(App::new().wrap(layer).default_service(web::to(number))).await;
    let response = test::call_service(&app, test::TestRequest::get().to_request()).await;
    (response.status().as_u16(), String::from_utf8(test::read_body(response).await.into()).unwrap())
}

async fn requests_follow_reloads_and_are_refused_while_no_host_runs(framework: Framework) {
    log::capture();
    let host = Host::new(Container::builder().instance(1_u8).build().unwrap());
    let handle = host.handle();
    assert_eq!(ask(framework, &handle).await, (503, String::new()));
    assert!(!log::entries_with("start the host before the server").is_empty());

    let running = host.start().await.unwrap();
    assert_eq!(ask(framework, &handle).await, (200, "1".into()));
    running.reload(|next| next.instance(2_u8)).await.unwrap();
    assert_eq!(ask(framework, &handle).await, (200, "2".into()));

    running.stop().await.unwrap();
    assert_eq!(ask(framework, &handle).await, (503, String::new()));
}

#[tokio::test]
async fn a_layer_over_a_host_nests_with_one_over_its_live() {
    let live = Live::new(Container::empty());
    let running = Host::new(live.clone()).start().await.unwrap();
    let outer = ContainerLayer::new(live).with_child(|_, child| child.instance(7_u8));
    let router = Router::new().route("/", get(number)).layer(ContainerLayer::new(running.handle()));
    assert_eq!(ask_router(router.layer(outer)).await, (200, "7".into()));
    running.stop().await.unwrap();
}

#[tokio::test]
async fn the_root_closes_after_the_async_hook_of_a_cancelled_request() {
    struct Pool;
    struct Transaction;

    for is_hosted in [true, false] {
        let events = Arc::new(Mutex::new(Vec::new()));
        let (pool_events, transaction_events) = (Arc::clone(&events), Arc::clone(&events));
        let pool = Registration::from_fn(|| Arc::new(Pool)).singleton().close(move |_, _| {
            pool_events.lock().unwrap().push("pool closed");
            container::Result::<()>::Ok(())
        });
        let transaction = Registration::from_fn(|_: Arc<Pool>| Arc::new(Transaction)).scoped();
        let transaction = transaction.close_async(move |_, _| {
            let events = Arc::clone(&transaction_events);
            async move {
                for _ in 0..100 {
                    tokio::task::yield_now().await;
                }
                events.lock().unwrap().push("rolled back");
                container::Result::<()>::Ok(())
            }
        });
        let app = Container::builder().add(pool).add(transaction).build().unwrap();
        let running = if is_hosted { Some(Host::new(app.clone()).start().await.unwrap()) } else { None };

        let hang = async |_: Inject<Transaction>| std::future::pending::<()>().await;
        let router = Router::new().route("/", get(hang)).layer(ContainerLayer::new(app.clone()));
        assert!(ask_router(router).now_or_never().is_none());
        match running {
            Some(running) => running.stop().await.unwrap(),
            None => app.close_async(Outcome::Success).await.unwrap(),
        }
        assert_eq!(*events.lock().unwrap(), ["rolled back", "pool closed"]);
    }
}

#[tokio::test]
async fn a_rollback_by_the_handler_is_noticed_while_a_descendant_closes_in_the_background() {
    async fn handler(request: RequestContainer) -> &'static str {
        let inner = request.child().build().unwrap();
        inner.get::<u8>().unwrap();
        request.get::<u8>().unwrap();
        request.close_async(Outcome::Failure).await.unwrap();
        drop(inner);
        "kept"
    }

    let transaction = Registration::from_fn(|| Arc::new(0_u8)).scoped();
    let transaction = transaction.close_async(async |_, _| container::Result::<()>::Ok(()));
    let app =
        Container::builder().add(transaction).spawner(|hooks| drop(tokio::spawn(hooks))).build().unwrap();
    let router = Router::new().route("/", get(handler)).layer(ContainerLayer::new(app));
    assert_eq!(ask_router(router).await.0, 500);
}
