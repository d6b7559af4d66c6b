//! Two routes, each written with `State` and with `Inject`. Both ways do the same work.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use axum::Router;
use axum::extract::{FromRequestParts, State};
use axum::http::HeaderMap;
use axum::http::request::Parts;
use axum::routing::get;
use container::axum::{ContainerLayer, Inject};
use container::{Container, Context, Live, Outcome, injectable};
use tower::util::MapRequestLayer;

#[derive(Clone, Copy, PartialEq)]
pub enum Route {
    /// One singleton and nothing else: the case in which a fixed cost shows most.
    Hello,
    /// A context from a header, an async scoped transaction with an async hook, and a transient.
    Order,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wiring {
    State,
    /// Shows what axum charges for having any layer.
    StateInEmptyLayer,
    Inject,
    InjectLive,
}

impl Route {
    pub const ALL: [Self; 2] = [Self::Hello, Self::Order];

    pub fn path(self) -> &'static str {
        match self {
            Self::Hello => "/hello",
            Self::Order => "/order",
        }
    }

    /// The body that answers a request with the header `customer: Marie`.
    pub fn answer(self) -> &'static str {
        match self {
            Self::Hello => "Hello, world",
            Self::Order => "Hello, Marie",
        }
    }
}

impl Wiring {
    pub const ALL: [Self; 4] = [Self::State, Self::StateInEmptyLayer, Self::Inject, Self::InjectLive];

    pub fn name(self) -> &'static str {
        match self {
            Self::State => "State",
            Self::StateInEmptyLayer => "State, in a layer that does nothing",
            Self::Inject => "Inject",
            Self::InjectLive => "Inject, over a Live",
        }
    }
}

/// A router, and the means to check that it did its work.
pub struct App {
    pub router: Router,
    pub route: Route,
    database: Arc<Database>,
}

impl App {
    pub fn new(route: Route, wiring: Wiring) -> Self {
        let database = Arc::new(Database(AtomicU64::new(0)));
        let container = || {
            let app = Container::builder().instance_as(Arc::clone(&database)).register::<PlainGreeter>();
            let app = if route == Route::Order { app.scan(module_path!()) } else { app };
            app.build().expect("the wiring is sound")
        };
        let router = match wiring {
            Wiring::State => by_hand(route, &database),
            Wiring::StateInEmptyLayer => {
                by_hand(route, &database).layer(MapRequestLayer::new(|request| request))
            }
            Wiring::Inject => injected(route, ContainerLayer::new(container())),
            Wiring::InjectLive => injected(route, ContainerLayer::new(Live::new(container()))),
        };
        // As `axum::serve` does, so that handlers become services once and not for each request.
        Self { router: router.with_state(()), route, database }
    }

    /// Panics unless each of the `requests` since the last call committed what its route writes.
    pub fn check_commits(&self, requests: u64) {
        let expected = if self.route == Route::Order { requests } else { 0 };
        assert_eq!(self.database.0.swap(0, Ordering::SeqCst), expected, "rows committed");
    }
}

/// Counts the rows committed.
struct Database(AtomicU64);

trait Greeter: Send + Sync {
    fn greet(&self, name: &str) -> String;
}

#[injectable(kind = dyn Greeter, singleton)]
struct PlainGreeter;

impl Greeter for PlainGreeter {
    fn greet(&self, name: &str) -> String {
        format!("Hello, {name}")
    }
}

#[derive(Context)]
struct Customer(String);

impl Customer {
    fn of(headers: &HeaderMap) -> Self {
        Self(headers.get("customer").and_then(|name| name.to_str().ok()).unwrap_or_default().to_owned())
    }
}

impl<S: Sync> FromRequestParts<S> for Customer {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self::of(&parts.headers))
    }
}

struct Transaction {
    database: Arc<Database>,
    rows: AtomicU64,
}

#[injectable(scoped, close_async = Transaction::end)]
impl Transaction {
    async fn new(database: Arc<Database>) -> Self {
        Self { database, rows: AtomicU64::new(0) }
    }

    async fn end(&self, outcome: Outcome) -> Result<(), Infallible> {
        if outcome == Outcome::Success {
            self.database.0.fetch_add(self.rows.load(Ordering::Relaxed), Ordering::SeqCst);
        }
        Ok(())
    }
}

#[injectable]
struct Checkout {
    greeter: Arc<dyn Greeter>,
    transaction: Arc<Transaction>,
    #[inject(context)]
    customer: Arc<Customer>,
}

impl Checkout {
    fn order(&self) -> String {
        self.transaction.rows.fetch_add(1, Ordering::Relaxed);
        self.greeter.greet(&self.customer.0)
    }
}

fn injected(route: Route, layer: ContainerLayer) -> Router {
    match route {
        Route::Hello => Router::new()
            .route(route.path(), get(async |Inject(greeter): Inject<dyn Greeter>| greeter.greet("world")))
            .layer(layer),
        Route::Order => Router::new()
            .route(route.path(), get(async |Inject(checkout): Inject<Checkout>| checkout.order()))
            .layer(layer.with_child(|parts, child| child.context(Customer::of(&parts.headers)))),
    }
}

struct Services {
    greeter: Arc<dyn Greeter>,
    database: Arc<Database>,
}

fn by_hand(route: Route, database: &Arc<Database>) -> Router {
    async fn order(State(services): State<Arc<Services>>, customer: Customer) -> String {
        let transaction = Arc::new(Transaction::new(Arc::clone(&services.database)).await);
        let checkout =
            Checkout { greeter: Arc::clone(&services.greeter), transaction, customer: Arc::new(customer) };
        let answer = checkout.order();
        let Ok(()) = checkout.transaction.end(Outcome::Success).await;
        answer
    }

    let handler = match route {
        Route::Hello => get(async |State(services): State<Arc<Services>>| services.greeter.greet("world")),
        Route::Order => get(order),
    };
    let services = Services { greeter: Arc::new(PlainGreeter), database: Arc::clone(database) };
    Router::new().route(route.path(), handler).with_state(Arc::new(services))
}
