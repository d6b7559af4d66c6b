//! A worker that opens a child for each job. The job's transaction commits or rolls back by the
//! outcome that the child is closed with.

mod bank;

use std::sync::Arc;
use std::time::Duration;

use bank::{Database, Transaction};
use container::{BoxError, Container, Injectable, Outcome};
use tokio::sync::mpsc;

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

async fn work(app: &Container, transfer: Transfer) -> Result<(), BoxError> {
    let job = app.child().instance(transfer).build()?;
    let done = async { job.get_async::<Teller>().await?.run().await }.await;
    let closed = job.close_async(if done.is_ok() { Outcome::Success } else { Outcome::Failure }).await;
    done.and(closed.map_err(Into::into))
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), BoxError> {
    // A job that runs out of time is dropped with its child, whose hooks then come here.
    let (leftovers, mut to_close) = mpsc::unbounded_channel();
    let app = Container::builder()
        .scan(module_path!())
        .spawner(move |hooks| drop(leftovers.send(hooks)))
        .build()?;
    app.start_async().await?;

    for (from, to, amount) in
        [("ada", "bob", 30), ("ada", "eve", 20), ("ada", "frozen", 10), ("bob", "ada", 5)]
    {
        println!("{from} pays {to} {amount}");
        match tokio::time::timeout(TIME_LIMIT, work(&app, Transfer { from, to, amount })).await {
            Ok(Ok(())) => {}
            Ok(Err(error)) => println!("  failed: {error}"),
            Err(_) => println!("  timed out"),
        }
        while let Ok(hooks) = to_close.try_recv() {
            hooks.await;
        }
    }

    println!("balances: {:?}", app.get::<Database>()?.balances().await);
    Ok(app.close_async(Outcome::Success).await?)
}
