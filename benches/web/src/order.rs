//! The route with all the wiring of a real one, and none of its work.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use axum::Router;
use axum::extract::State;
use axum::routing::get;
use container::axum::Inject;
use container::{Outcome, injectable};

use crate::services::{Commits, Customer, Greeter, Services};

struct Transaction {
    commits: Arc<Commits>,
    rows: AtomicU64,
}

#[injectable(scoped, close_async = Transaction::end)]
impl Transaction {
    async fn new(commits: Arc<Commits>) -> Self {
        Self { commits, rows: AtomicU64::new(0) }
    }

    async fn end(&self, outcome: Outcome) -> Result<(), Infallible> {
        if outcome == Outcome::Success {
            self.commits.0.fetch_add(self.rows.load(Ordering::Relaxed), Ordering::SeqCst);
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

pub const MODULE: &str = module_path!();

pub fn injected(path: &str) -> Router {
    Router::new().route(path, get(async |Inject(checkout): Inject<Checkout>| checkout.order()))
}

pub fn by_hand(path: &str, services: Services) -> Router {
    async fn handler(State(services): State<Arc<Services>>, customer: Customer) -> String {
        let transaction = Arc::new(Transaction::new(Arc::clone(&services.commits)).await);
        let checkout =
            Checkout { greeter: Arc::clone(&services.greeter), transaction, customer: Arc::new(customer) };
        let answer = checkout.order();
        let Ok(()) = checkout.transaction.end(Outcome::Success).await;
        answer
    }

    Router::new().route(path, get(handler)).with_state(Arc::new(services))
}
