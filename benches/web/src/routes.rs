//! Each route is written with `State` and with `Inject`. Both ways do the same work.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use axum::Router;
use axum::extract::State;
use axum::routing::get;
use container::axum::{ContainerLayer, Inject};
use container::host::{Host, Running};
use container::{Container, Live};
use tower::util::MapRequestLayer;

use crate::loopback::SERVER;
use crate::services::{Commits, Customer, Greeter, PlainGreeter, Services};
use crate::{order, sqlite};

#[derive(Clone, Copy, PartialEq)]
pub enum Route {
    /// One singleton and nothing else: the case in which a fixed cost shows most.
    Hello,
    /// A context from a header, an async scoped transaction with an async hook, and a transient.
    Order,
    /// The same, with a real transaction and query.
    Sqlite,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wiring {
    State,
    /// Shows what axum charges for having any layer.
    StateInEmptyLayer,
    Inject,
    InjectLive,
    InjectHosted,
}

impl Route {
    pub const ALL: [Self; 3] = [Self::Hello, Self::Order, Self::Sqlite];
    /// SQLite runs on a thread of its own, whose wake-ups would drown the difference.
    pub const IN_PROCESS: [Self; 2] = [Self::Hello, Self::Order];

    pub fn path(self) -> &'static str {
        match self {
            Self::Hello => "/hello",
            Self::Order => "/order",
            Self::Sqlite => "/sqlite",
        }
    }

    /// The body that answers a request with the header `customer: Marie`.
    pub fn answer(self) -> &'static str {
        match self {
            Self::Hello => "Hello, world",
            Self::Order | Self::Sqlite => "Hello, Marie",
        }
    }
}

impl Wiring {
    pub const ALL: [Self; 5] =
        [Self::State, Self::StateInEmptyLayer, Self::Inject, Self::InjectLive, Self::InjectHosted];

    pub fn name(self) -> &'static str {
        match self {
            Self::State => "State",
            Self::StateInEmptyLayer => "State, in a layer that does nothing",
            Self::Inject => "Inject",
            Self::InjectLive => "Inject, over a Live",
            Self::InjectHosted => "Inject, under a host",
        }
    }
}

/// A router, and the means to check that it did its work.
pub struct App {
    pub router: Router,
    pub route: Route,
    commits: Arc<Commits>,
    _host: Option<Running>,
}

impl App {
    pub fn new(route: Route, wiring: Wiring) -> Self {
        let commits = Arc::new(Commits(AtomicU64::new(0)));
        let container = || {
            let app = Container::builder().instance_as(Arc::clone(&commits)).register::<PlainGreeter>();
            let app = match route {
                Route::Hello => app,
                Route::Order => app.scan(order::MODULE),
                Route::Sqlite => app.scan(sqlite::MODULE),
            };
            app.build().expect("the wiring is sound")
        };
        let mut host = None;
        let router = match wiring {
            Wiring::State => by_hand(route, &commits),
            Wiring::StateInEmptyLayer => {
                by_hand(route, &commits).layer(MapRequestLayer::new(|request| request))
            }
            Wiring::Inject => injected(route, ContainerLayer::new(container())),
            Wiring::InjectLive => injected(route, ContainerLayer::new(Live::new(container()))),
            Wiring::InjectHosted => {
                let running = SERVER.block_on(Host::new(container()).start()).expect("the host starts");
                injected(route, ContainerLayer::new(host.insert(running).handle()))
            }
        };
        // As `axum::serve` does, so that handlers become services once and not for each request.
        Self { router: router.with_state(()), route, commits, _host: host }
    }

    /// Panics unless each of the `requests` since the last call has committed, if its route does.
    pub fn check_commits(&self, requests: u64) {
        let expected = if self.route == Route::Hello { 0 } else { requests };
        assert_eq!(self.commits.0.swap(0, Ordering::SeqCst), expected, "commits");
    }
}

fn injected(route: Route, layer: ContainerLayer) -> Router {
    let with_customer = layer.clone().with_child(|parts, child| child.context(Customer::of(&parts.headers)));
    match route {
        Route::Hello => Router::new()
            .route(route.path(), get(async |Inject(greeter): Inject<dyn Greeter>| greeter.greet("world")))
            .layer(layer),
        Route::Order => order::injected(route.path()).layer(with_customer),
        Route::Sqlite => sqlite::injected(route.path()).layer(with_customer),
    }
}

fn by_hand(route: Route, commits: &Arc<Commits>) -> Router {
    let services = Services { greeter: Arc::new(PlainGreeter), commits: Arc::clone(commits) };
    match route {
        Route::Hello => Router::new()
            .route(route.path(), get(async |State(state): State<Arc<Services>>| state.greeter.greet("world")))
            .with_state(Arc::new(services)),
        Route::Order => order::by_hand(route.path(), services),
        Route::Sqlite => sqlite::by_hand(route.path(), services),
    }
}
