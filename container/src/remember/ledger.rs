//! The counters and problems from which a report is made.

use std::any::TypeId;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::{Mutex, RwLock};

use super::report::FunctionReport;
use crate::base::IdMap;
use crate::model::Item;

/// A store that keeps failing in new ways must not fill the memory with messages.
const MOST_PROBLEMS: usize = 32;

/// The counters of one function.
pub(super) struct Account {
    function: &'static Item,
    pub(super) hits: AtomicU64,
    pub(super) loads: AtomicU64,
    pub(super) builds: AtomicU64,
    pub(super) bytes: AtomicU64,
    pub(super) saved_nanos: AtomicU64,
    pub(super) hashing_nanos: AtomicU64,
    /// For each parameter, the builds that a change to it caused.
    pub(super) changes: Box<[AtomicU64]>,
}

impl Account {
    fn new(function: &'static Item) -> Self {
        Self {
            function,
            hits: 0.into(),
            loads: 0.into(),
            builds: 0.into(),
            bytes: 0.into(),
            saved_nanos: 0.into(),
            hashing_nanos: 0.into(),
            changes: function.fields.iter().map(|_| 0.into()).collect(),
        }
    }

    fn report(&self) -> FunctionReport {
        let changes = self.function.fields.iter().zip(&self.changes);
        let changes = changes.map(|(parameter, count)| (parameter.name, count.load(Relaxed)));
        FunctionReport {
            name: self.function.label.to_string(),
            site: self.function.label.site,
            hits: self.hits.load(Relaxed),
            loads: self.loads.load(Relaxed),
            builds: self.builds.load(Relaxed),
            bytes: self.bytes.load(Relaxed),
            time_saved: Duration::from_nanos(self.saved_nanos.load(Relaxed)),
            time_hashing: Duration::from_nanos(self.hashing_nanos.load(Relaxed)),
            changes: changes.filter(|(_, count)| *count > 0).collect(),
        }
    }
}

#[derive(Default)]
pub(super) struct Ledger {
    accounts: RwLock<IdMap<TypeId, Arc<Account>>>,
    problems: Mutex<Vec<String>>,
}

impl Ledger {
    pub(super) fn account(&self, function: &'static Item) -> Arc<Account> {
        if let Some(account) = self.accounts.read().get(&function.key.id) {
            return Arc::clone(account);
        }
        Arc::clone(
            self.accounts.write().entry(function.key.id).or_insert_with(|| Account::new(function).into()),
        )
    }

    /// Adds `problem` to the report. Returns whether it is new.
    pub(super) fn note(&self, problem: &str) -> bool {
        let mut problems = self.problems.lock();
        let is_new = problems.len() < MOST_PROBLEMS && !problems.iter().any(|known| known == problem);
        if is_new {
            problems.push(problem.to_owned());
        }
        is_new
    }

    /// Adds `problem` to the report, and logs it the first time, since no caller is told.
    #[cfg(feature = "persist")]
    pub(super) fn warn(&self, problem: &str) {
        if self.note(problem) {
            crate::base::warn(&problem);
        }
    }

    pub(super) fn functions(&self) -> Vec<FunctionReport> {
        let mut functions: Vec<_> = self.accounts.read().values().map(|account| account.report()).collect();
        functions
            .sort_by(|a, b| (&a.name, a.site.file, a.site.line).cmp(&(&b.name, b.site.file, b.site.line)));
        functions
    }

    pub(super) fn problems(&self) -> Vec<String> {
        self.problems.lock().clone()
    }
}

pub(super) fn nanos_since(start: Instant) -> u64 {
    start.elapsed().as_nanos().try_into().unwrap_or(u64::MAX)
}
