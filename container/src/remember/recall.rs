//! One call of a remembered function, from its key to its stored result.
//!
//! 1. Make the key from the function's identity and its parameters. If the memory has it, that is a hit.
//! 2. Otherwise take the key's turn. Other threads that miss the same key wait for this one.
//! 3. If the disk has the key, and the decoded value has the stored digest, that is a hit too.
//! 4. Otherwise run the body, and store its result. An error or a panic stores nothing, and passes
//!    the turn to the next thread.
//!
//! Parameters are resolved before step 2, so a thread holds no turn while it builds a dependency. A
//! body can still wait for other threads, as in a work-stealing pool. So no wait for a turn is endless.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::fingerprint::{Digest, Fingerprint, Fingerprinter, type_number};
use super::keeper::Keeper;
use super::key::Key;
use super::ledger::{Account, nanos_since};
use super::memory::Shared;
use super::messages;
use super::results::{Claim, Entry, Turn};
use crate::base::{Object, Result};
use crate::model::Item;

/// How long a thread waits for another to build a key, before it builds that key itself.
const PATIENCE: Duration = Duration::from_secs(3);

/// The hashing of a small key is timed at one hit in this many.
const TIMED_EVERY: u64 = 64;

thread_local! {
    /// The keys whose bodies are running on this thread, which must not wait for itself.
    static BUILDING: RefCell<Vec<Key>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Request<'a, 'p> {
    pub(super) memory: &'a Shared,
    pub(super) function: &'static Item,
    pub(super) keeper: &'static Keeper,
    pub(super) parameters: &'p [&'p dyn Fingerprint],
}

pub(super) enum Lookup<'a> {
    Found(Object),
    NeedsBody(Box<Pending<'a>>),
}

struct TimedKey {
    key: Key,
    /// How long the hashing took, if the parameters were large enough to time it.
    nanos: Option<u64>,
}

impl<'a> Request<'a, '_> {
    pub(super) fn look_up(&self) -> Lookup<'a> {
        let timed = self.key();
        match self.memory.results.get(&timed.key) {
            Some(entry) => self.hit(&timed, &entry),
            None => self.miss(&timed),
        }
    }

    #[inline(always)]
    fn key(&self) -> TimedKey {
        let mut to = Fingerprinter::new();
        to.add_type(self.function.key.id);
        self.parameters.iter().for_each(|parameter| to.add_untyped(*parameter));
        // Only digests go to disk.
        let key = to.verbatim().filter(|_| !self.keeper.persists()).unwrap_or_else(|| to.digest().into());
        TimedKey { key, nanos: to.slow_since().map(nanos_since) }
    }

    #[inline]
    fn hit(&self, timed: &TimedKey, entry: &Entry) -> Lookup<'a> {
        let account = &entry.account;
        let hits = account.hits.fetch_add(1, Relaxed) + 1;
        account.saved_nanos.fetch_add(entry.build_nanos, Relaxed);
        if let Some(nanos) = timed.nanos.or_else(|| hits.is_multiple_of(TIMED_EVERY).then(|| self.sample())) {
            account.hashing_nanos.fetch_add(nanos, Relaxed);
        }
        if self.memory.explains.load(Relaxed) {
            self.record(None);
        }
        if self.memory.verifies.load(Relaxed) {
            return self.needs_body(timed.key, Purpose::Verify(entry.digest));
        }
        Lookup::Found(Arc::clone(&entry.object))
    }

    /// Hashes a small key again by the clock, and counts that for the hits that were not timed.
    #[cold]
    fn sample(&self) -> u64 {
        let start = Instant::now();
        std::hint::black_box(self.key());
        nanos_since(start).saturating_mul(TIMED_EVERY)
    }

    #[inline(never)]
    fn miss(&self, timed: &TimedKey) -> Lookup<'a> {
        let is_building = BUILDING.try_with(|keys| keys.borrow().contains(&timed.key)).unwrap_or(false);
        let patience = if is_building { Duration::ZERO } else { PATIENCE };
        let turn = match self.memory.results.claim(&timed.key, patience) {
            Claim::Value(entry) => return self.hit(timed, &entry),
            Claim::Guard(turn) => Some(turn),
            Claim::Timeout => None,
        };
        let account = self.memory.ledger.account(self.function);
        #[cfg(feature = "persist")]
        if let Some(entry) = self.load(&timed.key, &account) {
            keep(self.memory, self.function, timed.key, Arc::clone(&entry), turn);
            return self.hit(timed, &entry);
        }
        account.builds.fetch_add(1, Relaxed);
        account.hashing_nanos.fetch_add(timed.nanos.unwrap_or(0), Relaxed);
        if self.memory.explains.load(Relaxed) {
            self.record(Some(&account));
        }
        self.needs_body(timed.key, Purpose::Store { account, turn })
    }

    #[cfg(feature = "persist")]
    fn load(&self, key: &Key, account: &Arc<Account>) -> Option<Arc<Entry>> {
        use super::disk::record;

        let (codec, disk) = (self.keeper.codec.as_ref()?, self.memory.disk.get()?);
        let key = &key.digest()?;
        let bytes = disk.read(key, self.memory.surroundings())?;
        let start = Instant::now();
        let decoded = record::decode(key, &bytes, codec, self.keeper.summarize);
        account.hashing_nanos.fetch_add(nanos_since(start), Relaxed);
        let Some(decoded) = decoded else {
            self.memory.ledger.warn(&messages::altered_on_disk(self.function));
            return None;
        };
        account.loads.fetch_add(1, Relaxed);
        Some(Entry::new(decoded.object, decoded.summary, decoded.build_nanos, Arc::clone(account)))
    }

    /// Adds this call to the history. For a build, it counts the changed parameters in `built`.
    #[cold]
    fn record(&self, built: Option<&Account>) {
        let function = type_number(self.function.key.id);
        let parameters: Vec<u64> = self.parameters.iter().map(|it| Digest::of(*it).short()).collect();
        let mut history = self.memory.history().lock();
        if let Some(account) = built {
            for position in history.changes(function, &parameters) {
                account.changes[position].fetch_add(1, Relaxed);
            }
        }
        history.record(function, &parameters);
    }

    #[cold]
    fn needs_body(&self, key: Key, purpose: Purpose<'a>) -> Lookup<'a> {
        let Self { memory, function, keeper, .. } = *self;
        let (_building, start) = (Building::enter(key), Instant::now());
        Lookup::NeedsBody(Box::new(Pending { memory, function, keeper, key, purpose, start, _building }))
    }
}

/// A call whose body is running.
pub(super) struct Pending<'a> {
    memory: &'a Shared,
    function: &'static Item,
    keeper: &'static Keeper,
    key: Key,
    purpose: Purpose<'a>,
    start: Instant,
    _building: Building,
}

enum Purpose<'a> {
    /// There is no turn if this thread stopped waiting for it.
    Store { account: Arc<Account>, turn: Option<Turn<'a>> },
    /// The result must have this digest.
    Verify(Digest),
}

impl Pending<'_> {
    pub(super) fn complete(self, built: Result<Object>) -> Result<Object> {
        let object = built?;
        let (build_nanos, start) = (nanos_since(self.start), Instant::now());
        let summary = (self.keeper.summarize)(&object).ok_or_else(messages::foreign_result)?;
        let (account, turn) = match self.purpose {
            Purpose::Verify(expected) if expected == summary.digest => return Ok(object),
            Purpose::Verify(_) => return Err(messages::impure(self.function)),
            Purpose::Store { account, turn } => (account, turn),
        };
        account.hashing_nanos.fetch_add(nanos_since(start), Relaxed);
        let entry = Entry::new(Arc::clone(&object), summary, build_nanos, account);
        // The waiting threads go on before the result is encoded.
        keep(self.memory, self.function, self.key, entry, turn);
        #[cfg(feature = "persist")]
        if let (Some(codec), Some(key)) = (&self.keeper.codec, self.key.digest())
            && let Some(disk) = self.memory.disk.get().filter(|disk| disk.is_usable())
        {
            let ledger = &self.memory.ledger;
            match super::disk::record::encode(&key, &object, summary, build_nanos, codec) {
                Ok(bytes) if disk.can_hold(bytes.len()) => disk.add(key, bytes, self.memory.surroundings()),
                Ok(_) => drop(ledger.note(&messages::too_large(self.function, "disk"))),
                Err(error) => ledger.warn(&messages::not_encodable(self.function, &error)),
            }
        }
        Ok(object)
    }
}

fn keep(memory: &Shared, function: &Item, key: Key, entry: Arc<Entry>, turn: Option<Turn<'_>>) {
    if entry.bytes > memory.results.largest_entry() {
        memory.ledger.note(&messages::too_large(function, "memory"));
    }
    memory.results.insert(key, entry, turn);
}

/// Keeps a key in `BUILDING` while it lives.
struct Building;

impl Building {
    fn enter(key: Key) -> Self {
        let _ = BUILDING.try_with(|keys| keys.borrow_mut().push(key));
        Self
    }
}

impl Drop for Building {
    fn drop(&mut self) {
        let _ = BUILDING.try_with(|keys| keys.borrow_mut().pop());
    }
}
