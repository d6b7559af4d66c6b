//! The routes on axum.

use std::collections::HashMap;
use std::net::TcpListener;

use axum::body::Body;
use axum::extract::ws::{Message, WebSocketUpgrade};
use axum::extract::{Path, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use axum::serve::ListenerExt;
use axum::{RequestPartsExt, Router};
use container::axum::{ContainerLayer, Inject, Rejection, RequestContainer};
use container::{Builder, Container, Live, Outcome, Result, injectable};

use super::handlers::{self, CURSOR_LENGTH};
use super::services::{self, French, Greeter, Transaction};
use super::tenants::{self, Tenant};

pub fn serve(listener: TcpListener, live: &Live) {
    let listener = tokio::net::TcpListener::from_std(listener).unwrap();
    let listener = listener.tap_io(|stream| stream.set_nodelay(true).unwrap());
    tokio::spawn(axum::serve(listener, router(live)).into_future());
}

fn router(live: &Live) -> Router {
    let layer = || ContainerLayer::new(live.clone());
    let customers = Router::new()
        .route("/greet", get(handlers::greet))
        .route("/all", get(handlers::all))
        .route("/path", get(handlers::path))
        .route("/write/{status}", get(write))
        .route("/order/{status}", get(order))
        .layer(layer().with_child_async(load_customer));
    let in_order = layer()
        .with_child(|_, child| child.context(French("first".into())))
        .with_child_async(async |_, _, child| Ok(child.context(French("second".into()))))
        .with_child(|_, child| child.context(French("third".into())));
    let contrary = layer().outcome(|response, usual| match response.status.as_u16() {
        202 => Outcome::Failure,
        409 => Outcome::Success,
        _ => usual,
    });
    let by_tenant = || layer().with_parent(|parts, app| pick_tenant(parts.uri.path(), app));
    let french = |name: &'static str| layer().with_child(move |_, child| child.context(French(name.into())));
    let planned = layer().with_child(|_, child| child.add(tenants::loud_greeter()));
    let awaited = layer()
        .with_child_async(async |_, parent, child| {
            Ok(child.context(French(parent.get::<Tenant>()?.name.clone())))
        })
        .with_parent_async(async |parts, app| {
            tokio::task::yield_now().await;
            pick_tenant(parts.uri.path(), app)
        });
    let tenant = || get(handlers::tenant);
    let tenants = Router::new()
        .route("/plain/{tenant}", tenant().layer(by_tenant()))
        .route("/awaited/{tenant}", tenant().layer(awaited))
        .route("/inside/{tenant}", tenant().layer(by_tenant()).route_layer(french("outside")))
        .route("/outside/{tenant}", tenant().layer(french("inside")).route_layer(by_tenant()))
        .route("/planned/{tenant}", tenant().layer(by_tenant()).route_layer(planned))
        .route("/late/{tenant}", tenant().layer(by_tenant()).route_layer(from_fn(wait_before)));

    Router::new()
        .nest("/tenants", tenants)
        .route("/close-own/{how}", get(handlers::close_own))
        .route("/greet", get(handlers::greet))
        .route("/optional", get(handlers::optional))
        .route("/all", get(handlers::all))
        .route("/absent", get(handlers::absent))
        .route("/failing/{secret}", get(handlers::failing))
        .route("/failing-optional/{secret}", get(handlers::failing_optional))
        .route("/failing-by-hand/{secret}", get(handlers::failing_by_hand))
        .route("/by-hand", get(handlers::by_hand))
        .route("/echo", post(handlers::echo))
        .route("/panic", get(handlers::panic))
        .route("/hang", get(handlers::hang))
        .route("/keep", get(handlers::keep))
        .route("/keep-and-hang", get(handlers::keep_and_hang))
        .route("/edition", get(handlers::edition))
        .route("/wait", get(handlers::wait))
        .route("/write/{status}", get(write))
        .route("/stream/{end}", get(stream))
        .route("/sized/{end}", get(sized))
        .route(
            "/no-content/{end}",
            get(async |end, container| (StatusCode::NO_CONTENT, stream(end, container).await)),
        )
        .route("/socket", get(socket))
        .nest("/customers/{customer}", customers)
        .route("/in-order", get(handlers::greet).layer(in_order))
        .route("/contrary/{status}", get(write).layer(contrary))
        .route("/twice/{status}", get(write).layer(layer()).layer(from_fn(write_around)))
        .route("/twice-wait", get(handlers::wait).layer(layer()).layer(from_fn(wait_before)))
        .route("/other-app/{secret}", get(handlers::path).layer(ContainerLayer::new(Container::empty())))
        .route(
            "/bad-child/{secret}",
            get(handlers::greet)
                .layer(layer().with_child(|parts, child| child.scan(parts.uri.path().to_owned()))),
        )
        .layer(layer().with_child(|parts, child| child.instance(services::Path(parts.uri.path().into()))))
        .route("/unlayered", get(async |_: Inject<u16>| "ran"))
        .route("/unlayered-optional", get(async |_: Option<Inject<i16>>| "ran"))
}

async fn load_customer(parts: &mut Parts, parent: &Container, child: Builder) -> Result<Builder, Rejection> {
    let Path(path) =
        parts.extract::<Path<HashMap<String, String>>>().await.map_err(|it| it.into_response())?;
    if path["customer"] == "moved" {
        return Err(Redirect::to("/elsewhere").into_response().into());
    }
    Ok(handlers::load_customer(&path["customer"], parent, child).await?.ok_or(StatusCode::NOT_FOUND)?)
}

fn pick_tenant(path: &str, app: &Container) -> Result<Container, Rejection> {
    Ok(tenants::pick(path, app)?.ok_or(StatusCode::NOT_FOUND)?)
}

fn status_in(path: &HashMap<String, String>) -> StatusCode {
    path["status"].parse().unwrap()
}

#[injectable(handler)]
async fn write(Path(path): Path<HashMap<String, String>>, transaction: Inject<Transaction>) -> Response {
    transaction.write("row").await;
    (status_in(&path), [("set-cookie", "order=1")], "written").into_response()
}

async fn order(Path(path): Path<HashMap<String, String>>, container: RequestContainer) -> Result<Response> {
    Ok((status_in(&path), handlers::order(&container).await?).into_response())
}

async fn stream(Path(end): Path<String>, container: RequestContainer) -> Body {
    Body::from_stream(handlers::cursor(container, &end).await)
}

async fn sized(end: Path<String>, container: RequestContainer) -> impl IntoResponse {
    ([("content-length", CURSOR_LENGTH.to_string())], stream(end, container).await)
}

async fn socket(upgrade: WebSocketUpgrade, container: RequestContainer) -> Result<Response> {
    container.get_async::<Transaction>().await?.write("row").await;
    let greeter = container.get::<dyn Greeter>()?;
    Ok(upgrade.on_upgrade(async move |mut socket| {
        let later = container.get::<dyn Greeter>().map(drop).map_err(|error| error.kind());
        socket.send(Message::text(format!("{} {later:?}", greeter.greet()))).await.unwrap();
    }))
}

async fn write_around(container: RequestContainer, request: Request, next: Next) -> Result<Response> {
    container.get_async::<Transaction>().await?.write("before").await;
    let response = next.run(request).await;
    container.get_async::<Transaction>().await?.write("after").await;
    Ok(response)
}

async fn wait_before(container: RequestContainer, request: Request, next: Next) -> Result<Response> {
    handlers::wait(Inject(container.get()?), container).await?;
    Ok(next.run(request).await)
}
