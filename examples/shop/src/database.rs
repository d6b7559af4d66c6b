//! One pool for each tenant, and one transaction for each request or job.

use std::collections::BTreeMap;
use std::sync::Arc;

use container::{BoxError, Outcome, injectable};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{Sqlite, SqliteConnection, SqlitePool};
use tokio::sync::{MappedMutexGuard, Mutex, MutexGuard};

/// Each tenant's pool. The root holds them, so that they are opened before the shop is ready, and
/// stay connected through a reload that changes any other setting.
pub struct Databases(pub BTreeMap<String, SqlitePool>);

#[injectable(singleton, close_async = Self::disconnect)]
impl Databases {
    async fn new(#[inject(param = "databases")] urls: BTreeMap<String, String>) -> Result<Self, BoxError> {
        let mut pools = BTreeMap::new();
        for (tenant, url) in urls {
            let pool = connect(&url).await.map_err(|error| format!("`databases.{tenant}`: {error}"))?;
            eprintln!("{tenant}: database connected");
            pools.insert(tenant, pool);
        }
        Ok(Self(pools))
    }

    async fn disconnect(&self, _: Outcome) {
        for (tenant, pool) in &self.0 {
            pool.close().await;
            eprintln!("{tenant}: database closed");
        }
    }
}

/// Opens a database and migrates it.
async fn connect(url: &str) -> Result<SqlitePool, BoxError> {
    // sqlx's own message may quote the URL, and a URL may hold a password.
    let options = url.parse::<SqliteConnectOptions>().ok().filter(|_| url.starts_with("sqlite:"));
    let options = options
        .filter(|options| !options.get_filename().as_os_str().is_empty())
        .ok_or("it must look like `sqlite:FILE`")?
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Normal);
    // SQLite has one writer at a time, and the pool's queue is fairer than its lock.
    let pool = SqlitePoolOptions::new().max_connections(1).idle_timeout(None).max_lifetime(None);
    let pool = pool.test_before_acquire(false).connect_with(options).await?;
    sqlx::raw_sql(include_str!("schema.sql")).execute(&pool).await?;
    Ok(pool)
}

/// Begun by the first service that needs it, and ended by the outcome of the request or job.
pub struct Transaction(Mutex<Option<sqlx::Transaction<'static, Sqlite>>>);

#[injectable(scoped, close_async = Transaction::end)]
impl Transaction {
    async fn new(pool: Arc<SqlitePool>) -> sqlx::Result<Self> {
        Ok(Self(Mutex::new(Some(pool.begin().await?))))
    }

    pub async fn connection(&self) -> sqlx::Result<MappedMutexGuard<'_, SqliteConnection>> {
        MutexGuard::try_map(self.0.lock().await, |open| open.as_deref_mut())
            .map_err(|_| sqlx::Error::InvalidArgument("the transaction has ended".into()))
    }

    async fn end(&self, outcome: Outcome) -> sqlx::Result<()> {
        let Some(transaction) = self.0.lock().await.take() else { return Ok(()) };
        if outcome == Outcome::Success { transaction.commit().await } else { transaction.rollback().await }
    }
}
