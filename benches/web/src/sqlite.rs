//! The route that does real work: one row read in an SQLite transaction, with no disk involved.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use axum::Router;
use axum::extract::State;
use axum::routing::get;
use container::axum::Inject;
use container::{Outcome, injectable};
use sqlx::sqlite::SqlitePoolOptions;
use sqlx::{Sqlite, SqlitePool};
use tokio::sync::{Mutex, OnceCell};

use crate::services::{Commits, Customer, Greeter, Services};

/// Every case has the same pool, and so the same SQLite thread.
#[injectable(singleton)]
async fn connect() -> sqlx::Result<SqlitePool> {
    static POOL: OnceCell<SqlitePool> = OnceCell::const_new();
    POOL.get_or_try_init(open).await.cloned()
}

async fn open() -> sqlx::Result<SqlitePool> {
    let options = SqlitePoolOptions::new().max_connections(1).test_before_acquire(false);
    let pool = options.connect("sqlite::memory:").await?;
    let schema = "CREATE TABLE customers (name TEXT PRIMARY KEY); INSERT INTO customers VALUES ('Marie')";
    sqlx::raw_sql(schema).execute(&pool).await?;
    Ok(pool)
}

async fn find(transaction: &mut sqlx::Transaction<'_, Sqlite>, customer: &Customer) -> String {
    let query = sqlx::query_scalar("SELECT name FROM customers WHERE name = ?").bind(&customer.0);
    query.fetch_one(&mut **transaction).await.expect("the row is there")
}

struct Transaction {
    open: Mutex<Option<sqlx::Transaction<'static, Sqlite>>>,
    commits: Arc<Commits>,
}

#[injectable(scoped, close_async = Transaction::end)]
impl Transaction {
    async fn new(pool: Arc<SqlitePool>, commits: Arc<Commits>) -> sqlx::Result<Self> {
        Ok(Self { open: Mutex::new(Some(pool.begin().await?)), commits })
    }

    async fn end(&self, outcome: Outcome) -> sqlx::Result<()> {
        if let (Some(transaction), Outcome::Success) = (self.open.lock().await.take(), outcome) {
            transaction.commit().await?;
            self.commits.0.fetch_add(1, Ordering::SeqCst);
        }
        Ok(())
    }
}

#[injectable]
struct Profile {
    greeter: Arc<dyn Greeter>,
    transaction: Arc<Transaction>,
    #[inject(context)]
    customer: Arc<Customer>,
}

pub const MODULE: &str = module_path!();

pub fn injected(path: &str) -> Router {
    async fn handler(Inject(profile): Inject<Profile>) -> String {
        let mut open = profile.transaction.open.lock().await;
        profile.greeter.greet(&find(open.as_mut().expect("it is open"), &profile.customer).await)
    }

    Router::new().route(path, get(handler))
}

pub fn by_hand(path: &str, services: Services) -> Router {
    async fn handler(
        State(state): State<Arc<(Services, OnceCell<SqlitePool>)>>,
        customer: Customer,
    ) -> String {
        let (services, pool) = &*state;
        let pool = pool.get_or_try_init(connect).await.expect("a pool");
        let mut transaction = pool.begin().await.expect("a transaction");
        let answer = services.greeter.greet(&find(&mut transaction, &customer).await);
        transaction.commit().await.expect("a commit");
        services.commits.0.fetch_add(1, Ordering::SeqCst);
        answer
    }

    Router::new().route(path, get(handler)).with_state(Arc::new((services, OnceCell::new())))
}
