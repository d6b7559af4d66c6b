//! A worker that opens a child for each job. The job's transaction commits or rolls back by the
//! outcome that the child is closed with.

mod bank;

use std::sync::Arc;
use std::time::Duration;

use bank::{Database, Transaction};
use container::host::{CancellationToken, Host};
use container::{BoxError, Container, Injectable, Lint, PerChild};

const TIME_LIMIT: Duration = Duration::from_millis(200);

/// The job at hand, which each child supplies.
#[derive(Injectable)]
#[injectable(input)]
struct Transfer {
    from: &'static str,
    to: &'static str,
    amount: i64,
}

/// An ordinary struct, though what it needs is built by async functions.
#[derive(Injectable)]
struct Teller {
    transfer: Arc<Transfer>,
    transaction: Arc<Transaction>,
}

impl Teller {
    async fn run(&self) -> Result<(), BoxError> {
        let Transfer { from, to, amount } = *self.transfer;
        self.transaction.add(from, -amount).await?;
        self.transaction.add(to, amount).await
    }
}

/// The service. The host stops when its `run` function returns, or on Ctrl-C.
#[derive(Injectable)]
#[injectable(singleton, run = Self::work)]
struct Worker {
    tellers: PerChild<Teller>,
    database: Arc<Database>,
}

impl Worker {
    async fn work(&self, stop: CancellationToken) {
        let queue = [("ada", "bob", 30), ("ada", "eve", 20), ("ada", "frozen", 10), ("bob", "ada", 5)];
        // The token is looked at between jobs, so the one under way is finished.
        for (from, to, amount) in queue.into_iter().take_while(|_| !stop.is_cancelled()) {
            println!("{from} pays {to} {amount}");
            let child = self.tellers.with(|child| child.instance(Transfer { from, to, amount }));
            let job = child.run_async(|teller| async move { teller.run().await });
            match tokio::time::timeout(TIME_LIMIT, job).await {
                Ok(Ok(())) => {}
                Ok(Err(error)) => println!("  failed: {error}"),
                // The job is dropped with its child, and the host runs the child's hooks.
                Err(_) => println!("  timed out"),
            }
            // It waits for the database, and so for a rollback in the background.
            println!("  balances: {:?}", self.database.balances().await);
        }
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> container::Result<()> {
    Host::new(Container::builder().scan(module_path!()).deny(Lint::All).build()?).run().await
}
