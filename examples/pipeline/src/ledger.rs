//! A stand-in for a database, with a transaction for each child.

use std::mem;
use std::sync::{Arc, Mutex};

use container::{Injectable, Outcome};

/// The entries that have been committed.
#[derive(Injectable)]
#[injectable(singleton)]
pub struct Ledger(#[inject(skip)] Mutex<Vec<String>>);

impl Ledger {
    pub fn entries(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }
}

/// Holds entries back until its child closes, and commits them only if the child's work succeeded.
#[derive(Injectable)]
#[injectable(scoped, close = Transaction::end)]
pub struct Transaction {
    ledger: Arc<Ledger>,
    #[inject(skip)]
    pending: Mutex<Vec<String>>,
}

impl Transaction {
    pub fn write(&self, entry: impl Into<String>) {
        self.pending.lock().unwrap().push(entry.into());
    }

    fn end(&self, outcome: Outcome) {
        let pending = mem::take(&mut *self.pending.lock().unwrap());
        if outcome == Outcome::Success {
            println!("  commit {pending:?}");
            self.ledger.0.lock().unwrap().extend(pending);
        } else {
            println!("  roll back {pending:?}");
        }
    }
}
