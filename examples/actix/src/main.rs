//! Instances in actix-web handlers: `example-actix [ADDRESS]`.
//!
//! ```text
//! curl localhost:3001/greet/Marie
//! curl localhost:3001/greet/Marie -H 'accept-language: fr'
//! ```

use std::convert::Infallible;

use actix_web::dev::ServiceRequest;
use actix_web::{App, HttpServer, web};
use container::actix::{ContainerLayer, Inject};
use container::{BoxError, Builder, Container, Context, Outcome, injectable};

trait Greeter: Send + Sync {
    fn greet(&self, name: &str) -> String;
}

#[injectable(kind = dyn Greeter)]
struct PlainGreeter;

impl Greeter for PlainGreeter {
    fn greet(&self, name: &str) -> String {
        format!("Hello, {name}\n")
    }
}

#[derive(Context)]
struct French;

#[injectable(kind = dyn Greeter, context = French)]
struct FrenchGreeter;

impl Greeter for FrenchGreeter {
    fn greet(&self, name: &str) -> String {
        format!("Bonjour, {name}\n")
    }
}

/// One for each request, and told how it ended.
#[injectable(scoped, close = Visit::end)]
struct Visit;

impl Visit {
    fn end(&self, outcome: Outcome) -> Result<(), Infallible> {
        println!("a visit ended: {outcome:?}");
        Ok(())
    }
}

#[injectable(handler)]
async fn greet(name: web::Path<String>, greeter: Inject<dyn Greeter>, _visit: Inject<Visit>) -> String {
    greeter.greet(&name)
}

fn choose_language(request: &ServiceRequest, child: Builder) -> Builder {
    match request.headers().get("accept-language") {
        Some(language) if language.as_bytes().starts_with(b"fr") => child.context(French),
        _ => child,
    }
}

fn main() -> Result<(), BoxError> {
    let address = std::env::args().nth(1).unwrap_or_else(|| "127.0.0.1:3001".into());
    let app = Container::builder().scan(module_path!()).build()?;

    let for_workers = app.clone();
    let server = HttpServer::new(move || {
        App::new()
            .wrap(ContainerLayer::new(for_workers.clone()).with_child(choose_language))
            .route("/greet/{name}", web::get().to(greet))
    });
    // Otherwise a handler goes on after its client has hung up, and ends in `Success`.
    let server = server.h1_allow_half_closed(false).bind(&address);
    let server = server.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    println!("listening on http://{}", server.addrs()[0]);

    actix_web::rt::System::new().block_on(async { server.run().await })?;
    Ok(app.close(Outcome::Success)?)
}

#[test]
fn the_wiring_has_no_warnings() -> container::Result<()> {
    Container::builder().scan(module_path!()).deny(container::Lint::All).build().map(drop)
}
