//! A hosted service, which `.ci/installed` runs against the library as users get it.

use container::host::{CancellationToken, Handle, Host};
use container::{BoxError, Container, Outcome, PerChild, injectable};
use std::sync::Arc;

struct Pool;

#[injectable(singleton, close = |_: &Pool, outcome: Outcome| println!("pool: closed with {outcome:?}"))]
async fn connect() -> Pool {
    Pool
}

#[injectable(input)]
struct Job(u32);

#[injectable(scoped, close = Self::finish)]
struct Transaction {
    job: Arc<Job>,
    _pool: Arc<Pool>,
}

impl Transaction {
    fn finish(&self, outcome: Outcome) {
        println!("job {}: {}", self.job.0, if outcome == Outcome::Success { "committed" } else { "rolled back" });
    }

    fn work(&self) -> Result<(), BoxError> {
        if self.job.0 == 1 { Ok(()) } else { Err("out of stock".into()) }
    }
}

#[injectable(singleton, run = Self::work)]
struct Worker {
    transactions: PerChild<Transaction>,
    host: Handle,
}

impl Worker {
    async fn work(&self, stop: CancellationToken) {
        for number in [1, 2] {
            let job = self.transactions.with(|child| child.instance(Job(number)));
            let result = job.run_async(|transaction| async move { transaction.work() }).await;
            assert_eq!(result.is_ok(), number == 1);
        }
        self.host.request_stop();
        stop.cancelled().await;
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> container::Result<()> {
    Host::new(Container::builder().scan(module_path!()).build()?).run().await
}
