//! Servers that answer each case, with the layer or without.

use std::convert::Infallible;
use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;

use actix_web::body::{BodyStream, BoxBody, MessageBody};
use actix_web::dev::{ServerHandle, ServiceRequest, ServiceResponse};
use actix_web::middleware::{Condition, Next, from_fn};
use actix_web::{App, HttpMessage, HttpRequest, HttpResponse, HttpServer, web};
use axum::Router;
use axum::body::Body;
use container::axum::RequestContainer;
use container::{Container, Outcome, injectable};
use futures_util::stream;
use http_body_util::{BodyStream as Frames, StreamBody};
use hyper::body::Incoming;
use hyper::{Request, Response};
use hyper_util::rt::{TokioExecutor, TokioIo};
use hyper_util::server::conn::auto;
use hyper_util::service::TowerToHyperService;
use tokio::sync::mpsc::UnboundedSender;
use tower::util::BoxCloneSyncService;
use tower::{Layer, ServiceExt, service_fn};

use super::cases::Case;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stack {
    Hyper,
    Axum,
    Actix,
    /// Behind middleware that streams the body on with no length, as compression does.
    HyperReframed,
    ActixReframed,
}

/// The request's work. The header `commit` says that there is some, and whether committing `fails`.
#[injectable(scoped, close_async = Work::end)]
pub struct Work {
    outcomes: Arc<UnboundedSender<Outcome>>,
    #[inject(default)]
    fails: std::sync::OnceLock<bool>,
}

impl Work {
    fn begin(container: Option<&RequestContainer>, commit: Option<&[u8]>) {
        if let Some((container, commit)) = container.zip(commit) {
            container.get::<Self>().unwrap().fails.set(commit == b"fails").unwrap();
        }
    }

    async fn end(&self, outcome: Outcome) -> Result<(), &'static str> {
        tokio::task::yield_now().await;
        self.outcomes.send(outcome).unwrap();
        if self.fails.get() == Some(&true) { Err("the commit fails") } else { Ok(()) }
    }
}

pub struct Server {
    pub address: SocketAddr,
    actix: Option<ServerHandle>,
}

impl Server {
    /// It has the layer if it is given a container.
    pub fn start(stack: Stack, app: Option<Container>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let address = listener.local_addr().unwrap();
        if matches!(stack, Stack::Actix | Stack::ActixReframed) {
            return Self { address, actix: Some(serve_actix(listener, stack, app)) };
        }
        tokio::spawn(serve_hyper(
            tokio::net::TcpListener::from_std(listener).unwrap(),
            tower_service(stack, app),
        ));
        Self { address, actix: None }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.actix.iter().for_each(|server| drop(server.stop(false)));
    }
}

type Service = BoxCloneSyncService<Request<Body>, Response<Body>, Infallible>;

fn tower_service(stack: Stack, app: Option<Container>) -> Service {
    let handler = service_fn(async |request: Request<Body>| {
        Work::begin(request.extensions().get(), request.headers().get("commit").map(|it| it.as_bytes()));
        let case = Case::at(request.uri().path());
        let head = case.headers().fold(Response::builder(), |head, (name, value)| head.header(name, value));
        Ok(head.status(case.status).body(Body::new(case.body())).unwrap())
    });
    let service = match app.map(container::tower::ContainerLayer::new) {
        Some(layer) => Service::new(layer.layer(handler).map_response(|it| it.map(Body::new))),
        None => Service::new(handler),
    };
    match stack {
        Stack::Axum => Service::new(Router::new().route_service("/{case}", service)),
        Stack::HyperReframed => Service::new(service.map_response(|mut response: Response<Body>| {
            response.headers_mut().remove("content-length");
            response.map(|body| Body::new(StreamBody::new(Frames::new(body))))
        })),
        _ => service,
    }
}

async fn serve_hyper(listener: tokio::net::TcpListener, service: Service) {
    let service = TowerToHyperService::new(service.map_request(|it: Request<Incoming>| it.map(Body::new)));
    while let Ok((stream, _)) = listener.accept().await {
        stream.set_nodelay(true).unwrap();
        let service = service.clone();
        tokio::spawn(async {
            auto::Builder::new(TokioExecutor::new()).serve_connection(TokioIo::new(stream), service).await
        });
    }
}

async fn actix_handler(request: HttpRequest) -> HttpResponse {
    Work::begin(request.extensions().get(), request.headers().get("commit").map(|it| it.as_bytes()));
    let case = Case::at(request.path());
    let mut head = HttpResponse::build(case.status.try_into().unwrap());
    for header in case.headers() {
        if header.0 == "content-length" {
            head.no_chunking(0);
        }
        head.insert_header(header);
    }
    head.body(case.body())
}

async fn reframe(
    request: ServiceRequest,
    next: Next<impl MessageBody + 'static>,
) -> actix_web::Result<ServiceResponse> {
    Ok(next.call(request).await?.map_body(|head, body| {
        head.headers.remove("content-length");
        head.no_chunking(false);
        let mut body = Box::pin(body);
        BoxBody::new(BodyStream::new(stream::poll_fn(move |task| {
            body.as_mut().poll_next(task).map_err(Into::<Box<dyn std::error::Error>>::into)
        })))
    }))
}

fn serve_actix(listener: TcpListener, stack: Stack, app: Option<Container>) -> ServerHandle {
    let app = move || {
        let layer = container::actix::ContainerLayer::new(app.clone().unwrap_or_else(Container::empty));
        App::new()
            .default_service(web::to(actix_handler))
            .wrap(Condition::new(app.is_some(), layer))
            .wrap(Condition::new(stack == Stack::ActixReframed, from_fn(reframe)))
    };
    let server = HttpServer::new(app).workers(1).disable_signals().tcp_nodelay(true);
    let server = server.listen(listener).unwrap().run();
    let handle = server.handle();
    tokio::spawn(server);
    handle
}
