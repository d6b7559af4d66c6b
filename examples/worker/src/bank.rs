//! A database in memory, with transactions.

use std::collections::BTreeMap;
use std::sync::Arc;

use container::{BoxError, Outcome, injectable};
use tokio::sync::{Mutex, OwnedMutexGuard};

type Balances = BTreeMap<&'static str, i64>;

pub struct Database {
    balances: Arc<Mutex<Balances>>,
}

#[injectable(singleton, close_async = Self::disconnect)]
impl Database {
    #[inject]
    async fn connect() -> Self {
        println!("connected");
        Self { balances: Arc::new(Mutex::new([("ada", 100), ("bob", 0)].into())) }
    }

    pub async fn balances(&self) -> Balances {
        self.balances.lock().await.clone()
    }

    async fn disconnect(&self, _: Outcome) {
        println!("disconnected");
    }
}

/// Has the database to itself until it is closed.
pub struct Transaction {
    open: Mutex<Option<Open>>,
}

struct Open {
    stored: OwnedMutexGuard<Balances>,
    draft: Balances,
}

#[injectable(scoped, close_async = Self::finish)]
impl Transaction {
    #[inject]
    async fn begin(database: Arc<Database>) -> Self {
        let stored = Arc::clone(&database.balances).lock_owned().await;
        Self { open: Mutex::new(Some(Open { draft: stored.clone(), stored })) }
    }

    pub async fn add(&self, account: &str, amount: i64) -> Result<(), BoxError> {
        if account == "frozen" {
            // Stands for a row that someone else never unlocks.
            std::future::pending::<()>().await;
        }
        let mut open = self.open.lock().await;
        let draft = &mut open.as_mut().ok_or("the transaction is over")?.draft;
        *draft.get_mut(account).ok_or_else(|| format!("{account} has no account"))? += amount;
        Ok(())
    }

    async fn finish(&self, outcome: Outcome) {
        let Some(Open { mut stored, draft }) = self.open.lock().await.take() else { return };
        if outcome == Outcome::Success {
            *stored = draft;
            println!("  committed");
        } else {
            println!("  rolled back ({outcome:?})");
        }
    }
}
