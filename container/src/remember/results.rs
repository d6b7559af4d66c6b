//! The results that are held in memory, within the budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use quick_cache::sync::{Cache, DefaultLifecycle, GuardResult, PlaceholderGuard};
use quick_cache::{DefaultHashBuilder, OptionsBuilder, Weighter};

use super::fingerprint::{Digest, Summary};
use super::key::Key;
use super::ledger::Account;
use crate::base::Object;

/// What an entry costs besides its value: itself, and its places in the cache's tables.
const ENTRY_OVERHEAD: u64 = 320;

/// A budget of at least this size is split into `SHARDS`, so that threads seldom share a lock.
const SHARDED_FROM: u64 = 64 << 20;
const SHARDS: u64 = 4;

/// One remembered result.
pub(super) struct Entry {
    pub(super) object: Object,
    pub(super) digest: Digest,
    /// How long the body took, which is what a hit saves.
    pub(super) build_nanos: u64,
    pub(super) account: Arc<Account>,
    pub(super) bytes: u64,
    /// The clock of `Results` at the last hit. The disk evicts by it.
    last_used: AtomicU64,
}

impl Entry {
    pub(super) fn new(
        object: Object,
        summary: Summary,
        build_nanos: u64,
        account: Arc<Account>,
    ) -> Arc<Self> {
        let bytes = (summary.bytes as u64).saturating_add(ENTRY_OVERHEAD);
        account.bytes.fetch_add(bytes, Relaxed);
        Arc::new(Self { object, digest: summary.digest, build_nanos, account, bytes, last_used: 0.into() })
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        self.account.bytes.fetch_sub(self.bytes, Relaxed);
    }
}

#[derive(Clone)]
pub(super) struct ByBytes;

impl Weighter<Key, Arc<Entry>> for ByBytes {
    fn weight(&self, _: &Key, entry: &Arc<Entry>) -> u64 {
        entry.bytes
    }
}

type Lifecycle = DefaultLifecycle<Key, Arc<Entry>>;

/// The right to build one key, for which other threads wait. Dropping it passes it to one of them.
pub(super) type Turn<'a> = PlaceholderGuard<'a, Key, Arc<Entry>, ByBytes, DefaultHashBuilder, Lifecycle>;

/// How waiting for a key ended.
pub(super) type Claim<'a> = GuardResult<'a, Key, Arc<Entry>, ByBytes, DefaultHashBuilder, Lifecycle>;

pub(super) struct Results {
    cache: Cache<Key, Arc<Entry>, ByBytes>,
    /// Advances with each new entry.
    clock: AtomicU64,
}

impl Results {
    pub(super) fn new(budget: u64) -> Self {
        let shards = if budget >= SHARDED_FROM { SHARDS } else { 1 };
        let options = OptionsBuilder::new()
            .shards(shards as usize)
            .weight_capacity((budget - budget % shards).min(u64::MAX / 2))
            // This sizes the list of keys that were evicted lately.
            .estimated_items_capacity((budget / 2048).clamp(32, 1 << 20) as usize)
            .build()
            .expect("the options are in range");
        let cache =
            Cache::with_options(options, ByBytes, DefaultHashBuilder::default(), Lifecycle::default());
        Self { cache, clock: AtomicU64::new(1) }
    }

    #[inline]
    pub(super) fn get(&self, key: &Key) -> Option<Arc<Entry>> {
        let entry = self.cache.get(key)?;
        entry.last_used.store(self.now(), Relaxed);
        Some(entry)
    }

    /// Takes the turn to build `key`, or waits up to `patience` for the thread that has it.
    pub(super) fn claim(&self, key: &Key, patience: Duration) -> Claim<'_> {
        self.cache.get_value_or_guard(key, Some(patience))
    }

    /// Keeps `entry` if it fits, and hands it to the threads that wait for it.
    pub(super) fn insert(&self, key: Key, entry: Arc<Entry>, turn: Option<Turn<'_>>) {
        entry.last_used.store(self.clock.fetch_add(1, Relaxed), Relaxed);
        match turn {
            // This fails only if a thread that stopped waiting has inserted an equal result.
            Some(turn) => drop(turn.insert(entry)),
            None => self.cache.insert(key, entry),
        }
    }

    /// The size from which an entry is not kept. The cache holds a few percent back for new entries.
    pub(super) fn largest_entry(&self) -> u64 {
        self.cache.shard_capacity() / 100 * 97
    }

    pub(super) fn bytes(&self) -> u64 {
        self.cache.weight()
    }

    #[inline]
    pub(super) fn now(&self) -> u64 {
        self.clock.load(Relaxed)
    }

    #[cfg(feature = "persist")]
    pub(super) fn last_used(&self, key: &Key) -> Option<u64> {
        self.cache.peek(key).map(|entry| entry.last_used.load(Relaxed))
    }
}
