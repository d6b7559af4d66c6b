//! Keeps encoded results between runs. Whatever goes wrong here becomes a miss and a reported problem.
//!
//! New records wait in a queue, and are written in one transaction when the queue is large or old, or
//! at a save. A record stays in the queue until that transaction ends, so it can always be read.
//!
//! Locks are taken in this order: `writer`, then `store`, then `queue` or the store's index.

mod folder;
mod index;
pub(super) mod record;
mod store;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::{Mutex, RwLock};

use self::folder::{Folder, OpenError};
use self::store::{Failure, Store};
use super::fingerprint::Digest;
use super::ledger::Ledger;
use super::messages;
use super::results::Results;

/// An empty database takes about half of this.
const LEAST_BUDGET: u64 = 128 << 10;

/// The queue is written when a record joins it and it has this size or age. A crash loses no more.
const LARGEST_QUEUE: u64 = 8 << 20;
const OLDEST_QUEUE: Duration = Duration::from_secs(5);

/// Each failure costs a check of the whole file, so after this many in a row the store is given up.
const MOST_FAILURES: u32 = 3;

/// An encoded result, with its header.
type Record = Arc<[u8]>;

/// The parts of the memory that the disk uses.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub(super) ledger: &'a Ledger,
    pub(super) results: &'a Results,
}

pub(super) struct Disk {
    path: PathBuf,
    budget: u64,
    queue: Mutex<Queue>,
    /// Held while the store is written or replaced. It counts the failures in a row.
    writer: Mutex<u32>,
    /// `None` if the store cannot be used.
    store: RwLock<Option<Store>>,
    /// The last field, so that the store is closed before the folder is unlocked.
    folder: Option<Folder>,
}

#[derive(Default)]
struct Queue {
    records: HashMap<Digest, Record>,
    /// The cost and the age of the records that no write has taken yet.
    cost: u64,
    since: Option<Instant>,
}

impl Disk {
    pub(super) fn open(path: &Path, budget: u64, ledger: &Ledger) -> Self {
        let folder = match (budget >= LEAST_BUDGET).then(|| Folder::lock(path)) {
            Some(Ok(folder)) => Ok(folder),
            Some(Err(OpenError::Locked)) => Err(messages::locked(path)),
            Some(Err(OpenError::Io(error))) => Err(messages::unusable(path, &error)),
            None => Err(messages::small_budget(path, LEAST_BUDGET)),
        };
        let disk = Self {
            path: path.to_owned(),
            budget,
            queue: Mutex::default(),
            writer: Mutex::new(0),
            store: RwLock::new(None),
            folder: folder.inspect_err(|problem| ledger.warn(problem)).ok(),
        };
        disk.reopen(false, ledger);
        disk
    }

    pub(super) fn read(&self, key: &Digest, around: Surroundings<'_>) -> Option<Record> {
        if let Some(record) = self.queue.lock().records.get(key) {
            return Some(Arc::clone(record));
        }
        let read =
            || self.store.read().as_ref().map_or(Ok(None), |store| store.read(key, around.results.now()));
        if let Ok(found) = read() {
            return found;
        }
        // Another thread may have met the same failure, and have mended the store by now.
        let mut failures = self.writer.lock();
        read().inspect_err(|failure| self.recover(failure, &mut failures, around.ledger)).ok()?
    }

    pub(super) fn is_usable(&self) -> bool {
        self.store.read().is_some()
    }

    pub(super) fn can_hold(&self, length: usize) -> bool {
        index::cost(length) <= self.room()
    }

    pub(super) fn add(&self, key: Digest, record: Vec<u8>, around: Surroundings<'_>) {
        let is_due = {
            let mut queue = self.queue.lock();
            queue.cost += index::cost(record.len());
            queue.records.insert(key, record.into());
            queue.cost >= LARGEST_QUEUE.min(self.room() / 8)
                || queue.since.get_or_insert_with(Instant::now).elapsed() >= OLDEST_QUEUE
        };
        if is_due && let Err(problem) = self.write_queue(around) {
            around.ledger.warn(&problem);
        }
    }

    pub(super) fn save(&self, around: Surroundings<'_>) -> Result<(), String> {
        self.write_queue(around).inspect_err(|problem| _ = around.ledger.note(problem))
    }

    pub(super) fn bytes(&self) -> u64 {
        self.folder.as_ref().map_or(0, Folder::store_bytes)
    }

    /// The most that the records may cost. The database doubles its file when it needs space, and
    /// frees replaced pages only after a commit, so a little under half of the budget is safe.
    fn room(&self) -> u64 {
        self.budget.saturating_sub(LEAST_BUDGET / 2) / 16 * 7
    }

    fn write_queue(&self, around: Surroundings<'_>) -> Result<(), String> {
        let mut failures = self.writer.lock();
        let batch: Vec<(Digest, Record)> = {
            let mut queue = self.queue.lock();
            (queue.cost, queue.since) = (0, None);
            queue.records.iter().map(|(key, record)| (*key, Arc::clone(record))).collect()
        };
        if batch.is_empty() {
            return Ok(());
        }
        let mut written = self.write(&batch, around.results);
        if let Err(damage @ Failure::Damaged) = &written {
            self.recover(damage, &mut failures, around.ledger);
            written = self.write(&batch, around.results);
        }
        let mut queue = self.queue.lock();
        for (key, record) in &batch {
            if queue.records.get(key).is_some_and(|queued| Arc::ptr_eq(queued, record)) {
                queue.records.remove(key);
            }
        }
        drop(queue);
        match &written {
            Ok(()) => *failures = 0,
            Err(failure) => self.recover(failure, &mut failures, around.ledger),
        }
        written.map_err(|failure| messages::write_failed(&self.path, &failure))
    }

    fn write(&self, batch: &[(Digest, Record)], results: &Results) -> Result<(), Failure> {
        let mut room = self.room();
        match &*self.store.read() {
            Some(store) => store.write(batch, room, results)?,
            None => return Ok(()),
        }
        // Fragments can make the file outgrow its budget all the same.
        while self.bytes() > self.budget {
            let mut store = self.store.write();
            let Some(store) = &mut *store else { break };
            store.write(&[], room, results)?;
            store.compact()?;
            if room == 0 {
                break;
            }
            room /= 2;
        }
        Ok(())
    }

    /// After a failure, the database refuses all work until it is opened again.
    fn recover(&self, failure: &Failure, failures: &mut u32, ledger: &Ledger) {
        *failures += 1;
        if *failures < MOST_FAILURES {
            return self.reopen(matches!(failure, Failure::Damaged), ledger);
        }
        *self.store.write() = None;
        ledger.warn(&messages::unusable(&self.path, failure));
    }

    fn reopen(&self, is_damaged: bool, ledger: &Ledger) {
        let Some(folder) = &self.folder else { return };
        let mut store = self.store.write();
        *store = None;
        let open = || Store::open(folder.open_store()?);
        let replace = || folder.remove_store().map_err(Failure::from).and_then(|()| open());
        let opened = match if is_damaged { Err(Failure::Damaged) } else { open() } {
            Err(Failure::Damaged) => replace().map(|store| (store, Some(messages::damaged(&self.path)))),
            // An earlier run had a larger budget.
            Ok(large) if self.bytes() > self.budget => {
                drop(large);
                replace().map(|store| (store, None))
            }
            other => other.map(|store| (store, None)),
        };
        let problem = match opened {
            Ok((opened, problem)) => {
                *store = Some(opened);
                problem
            }
            Err(failure) => Some(messages::unusable(&self.path, &failure)),
        };
        drop(store);
        problem.inspect(|problem| ledger.warn(problem));
    }
}
