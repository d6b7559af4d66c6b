//! The same routes on actix-web.

use std::convert::Infallible;
use std::net::TcpListener;
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::body::{BodySize, MessageBody, SizedStream};
use actix_web::dev::{HttpServiceFactory, ServerHandle, ServiceRequest, ServiceResponse};
use actix_web::error::{ErrorNotFound, InternalError};
use actix_web::http::StatusCode;
use actix_web::middleware::{Next, from_fn};
use actix_web::web::{Bytes, Path, resource, scope};
use actix_web::{App, HttpMessage, HttpRequest, HttpResponse, HttpServer, Result};
use container::actix::{ContainerLayer, Inject, RequestContainer};
use container::{Builder, Container, Live, Outcome, injectable};

use super::handlers::{self, CURSOR_LENGTH};
use super::services::{self, French, Greeter, Transaction};
use super::tenants::{self, Tenant};

pub fn serve(listener: TcpListener, live: Live) -> ServerHandle {
    let app = move || {
        App::new()
            .service(resource("/unlayered").to(async |_: Inject<u32>| "ran"))
            .service(resource("/unlayered-optional").to(async |_: Option<Inject<i32>>| "ran"))
            .service(
                resource("/unlayered-guarded").to(async |_: Option<Inject<i8>>, _: RequestContainer| "ran"),
            )
            .service(routes(&live))
    };
    let server =
        HttpServer::new(app).workers(2).disable_signals().tcp_nodelay(true).h1_allow_half_closed(false);
    let server = server.listen(listener).unwrap().run();
    let handle = server.handle();
    tokio::spawn(server);
    handle
}

fn routes(live: &Live) -> impl HttpServiceFactory + use<> {
    let layer = || ContainerLayer::new(live.clone());
    let customers = scope("/customers/{customer}")
        .service(resource("/greet").to(handlers::greet))
        .service(resource("/all").to(handlers::all))
        .service(resource("/path").to(handlers::path))
        .service(resource("/write/{status}").to(write))
        .service(resource("/order/{status}").to(order))
        .wrap(layer().with_child_async(load_customer));
    let in_order = layer()
        .with_child(|_, child| child.context(French("first".into())))
        .with_child_async(async |_, _, child| Ok(child.context(French("second".into()))))
        .with_child(|_, child| child.context(French("third".into())));
    let contrary = layer().outcome(|response, usual| match response.status.as_u16() {
        202 => Outcome::Failure,
        409 => Outcome::Success,
        _ => usual,
    });
    let by_tenant = || layer().with_parent(|request, app| pick_tenant(request.path(), app));
    let french = |name: &'static str| layer().with_child(move |_, child| child.context(French(name.into())));
    let planned = layer().with_child(|_, child| child.add(tenants::loud_greeter()));
    let awaited = layer()
        .with_child_async(async |_, parent, child| {
            Ok(child.context(French(parent.get::<Tenant>()?.name.clone())))
        })
        .with_parent_async(async |request, app| {
            tokio::task::yield_now().await;
            pick_tenant(request.path(), app)
        });
    let tenant = |path: &str| resource(path).to(handlers::tenant);
    let tenants = scope("/tenants")
        .service(tenant("/plain/{tenant}").wrap(by_tenant()))
        .service(tenant("/awaited/{tenant}").wrap(awaited))
        .service(tenant("/inside/{tenant}").wrap(by_tenant()).wrap(french("outside")))
        .service(tenant("/outside/{tenant}").wrap(french("inside")).wrap(by_tenant()))
        .service(tenant("/planned/{tenant}").wrap(by_tenant()).wrap(planned))
        .service(tenant("/late/{tenant}").wrap(by_tenant()).wrap(from_fn(wait_before)));

    scope("")
        .service(tenants)
        .service(resource("/close-own/{how}").to(handlers::close_own))
        .service(resource("/thrown/{status}").to(write).wrap(from_fn(throw)).wrap(layer()))
        .service(resource("/thrown-contrary/{status}").to(write).wrap(from_fn(throw)).wrap(contrary.clone()))
        .service(resource("/gaps").to(gaps))
        .service(resource("/greet").to(handlers::greet))
        .service(resource("/optional").to(handlers::optional))
        .service(resource("/all").to(handlers::all))
        .service(resource("/absent").to(handlers::absent))
        .service(resource("/failing/{secret}").to(handlers::failing))
        .service(resource("/failing-optional/{secret}").to(handlers::failing_optional))
        .service(resource("/failing-by-hand/{secret}").to(handlers::failing_by_hand))
        .service(resource("/by-hand").to(handlers::by_hand))
        .service(resource("/echo").to(handlers::echo))
        .service(resource("/panic").to(handlers::panic))
        .service(resource("/hang").to(handlers::hang))
        .service(resource("/keep").to(handlers::keep))
        .service(resource("/keep-and-hang").to(handlers::keep_and_hang))
        .service(resource("/edition").to(handlers::edition))
        .service(resource("/wait").to(handlers::wait))
        .service(resource("/write/{status}").to(write))
        .service(resource("/stream/{end}").to(stream))
        .service(resource("/sized/{end}").to(sized))
        .service(
            resource("/no-content/{end}")
                .to(async |end, container| (stream(end, container).await, StatusCode::NO_CONTENT)),
        )
        .service(resource("/socket").to(socket))
        .service(customers)
        .service(resource("/in-order").to(handlers::greet).wrap(in_order))
        .service(resource("/contrary/{status}").to(write).wrap(contrary))
        .service(resource("/twice/{status}").to(write).wrap(layer()).wrap(from_fn(write_around)))
        .service(resource("/twice-wait").to(handlers::wait).wrap(layer()).wrap(from_fn(wait_before)))
        .service(
            resource("/other-app/{secret}").to(handlers::path).wrap(ContainerLayer::new(Container::empty())),
        )
        .service(
            resource("/bad-child/{secret}")
                .to(handlers::greet)
                .wrap(layer().with_child(|request, child| child.scan(request.path().to_owned()))),
        )
        .wrap(layer().with_child(|request, child| child.instance(services::Path(request.path().into()))))
}

async fn load_customer(request: &mut ServiceRequest, parent: &Container, child: Builder) -> Result<Builder> {
    let name = &request.match_info()["customer"];
    if name == "moved" {
        let redirect = HttpResponse::SeeOther().insert_header(("location", "/elsewhere")).finish();
        return Err(InternalError::from_response("", redirect).into());
    }
    handlers::load_customer(name, parent, child).await?.ok_or_else(|| ErrorNotFound(""))
}

fn pick_tenant(path: &str, app: &Container) -> Result<Container> {
    tenants::pick(path, app)?.ok_or_else(|| ErrorNotFound(""))
}

/// Turns the response into an error that carries it.
async fn throw(request: ServiceRequest, next: Next<impl MessageBody + 'static>) -> Result<ServiceResponse> {
    let (_, response) = next.call(request).await?.map_into_boxed_body().into_parts();
    Err(InternalError::from_response("", response).into())
}

/// Streams an empty chunk, which in HTTP/1 is the mark for the end of the body.
async fn gaps(_: Inject<Transaction>) -> HttpResponse {
    struct Gaps(std::array::IntoIter<&'static str, 3>);

    impl MessageBody for Gaps {
        type Error = Infallible;

        fn size(&self) -> BodySize {
            BodySize::Stream
        }

        fn poll_next(
            mut self: Pin<&mut Self>,
            _: &mut Context<'_>,
        ) -> Poll<Option<Result<Bytes, Infallible>>> {
            Poll::Ready(self.0.next().map(|chunk| Ok(chunk.into())))
        }
    }

    HttpResponse::Ok().body(Gaps(["a", "", "b"].into_iter()))
}

fn status_in(request: &HttpRequest) -> StatusCode {
    request.match_info()["status"].parse().unwrap()
}

#[injectable(handler)]
async fn write(request: HttpRequest, transaction: Inject<Transaction>) -> HttpResponse {
    transaction.write("row").await;
    HttpResponse::build(status_in(&request)).insert_header(("set-cookie", "order=1")).body("written")
}

async fn order(request: HttpRequest, container: RequestContainer) -> Result<(String, StatusCode)> {
    Ok((handlers::order(&container).await?, status_in(&request)))
}

async fn stream(end: Path<String>, container: RequestContainer) -> HttpResponse {
    HttpResponse::Ok().streaming(handlers::cursor(container, &end).await)
}

async fn sized(end: Path<String>, container: RequestContainer) -> HttpResponse {
    HttpResponse::Ok().body(SizedStream::new(CURSOR_LENGTH, handlers::cursor(container, &end).await))
}

/// Upgrades as WebSocket libraries for actix-web do: the frames are the body of a 101.
async fn socket(request: HttpRequest, container: RequestContainer) -> Result<HttpResponse> {
    container.get_async::<Transaction>().await?.write("row").await;
    let greeter = container.get::<dyn Greeter>()?;
    let frames = futures_util::stream::once(async move {
        let later = container.get::<dyn Greeter>().map(drop).map_err(|error| error.kind());
        let text = format!("{} {later:?}", greeter.greet());
        Ok::<_, Infallible>(Bytes::from([&[0x81, text.len() as u8], text.as_bytes()].concat()))
    });
    let key = request.headers().get("sec-websocket-key").unwrap();
    let accept = tokio_tungstenite::tungstenite::handshake::derive_accept_key(key.as_bytes());
    let mut response = HttpResponse::SwitchingProtocols();
    Ok(response.upgrade("websocket").insert_header(("sec-websocket-accept", accept)).streaming(frames))
}

async fn write_around<B: MessageBody>(request: ServiceRequest, next: Next<B>) -> Result<ServiceResponse<B>> {
    let container = request.extensions().get::<RequestContainer>().unwrap().clone();
    container.get_async::<Transaction>().await?.write("before").await;
    let response = next.call(request).await?;
    let container = response.request().extensions().get::<RequestContainer>().unwrap().clone();
    container.get_async::<Transaction>().await?.write("after").await;
    Ok(response)
}

async fn wait_before<B: MessageBody>(
    container: RequestContainer,
    request: ServiceRequest,
    next: Next<B>,
) -> Result<ServiceResponse<B>> {
    handlers::wait(Inject(container.get()?), container).await?;
    next.call(request).await
}
