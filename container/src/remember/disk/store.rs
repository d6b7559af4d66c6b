//! The database file.
//!
//! Records are stored under rising numbers, so a write appends and touches few pages. A second, small
//! table has each record's key. It is read into the index at the start, so a miss never reads the file.

use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, io};

use parking_lot::Mutex;
use redb::backends::FileBackend;
use redb::{CompactionMode, Database, ReadableDatabase, ReadableTable, TableDefinition, TableError};

use super::Record;
use super::index::{Index, cost};
use crate::remember::fingerprint::Digest;
use crate::remember::results::Results;

const RECORDS: TableDefinition<'_, u64, &[u8]> = TableDefinition::new("records");
/// The key and the cost of each record.
const KEYS: TableDefinition<'_, u64, (&[u8; 32], u64)> = TableDefinition::new("keys");

/// The database's own cache. Results are cached once they are decoded, so it needs only branch pages.
const PAGE_CACHE: usize = 2 << 20;

pub(super) enum Failure {
    /// The file is not as it was written.
    Damaged,
    /// The system refused, as on a full disk. The file may be sound.
    Io(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => Self::Damaged,
            _ => Self::Io(error),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damaged => f.write_str("the file is damaged"),
            Self::Io(error) => error.fmt(f),
        }
    }
}

pub(super) struct Store {
    /// `None` only while the store is dropped.
    database: Option<Database>,
    index: Mutex<Index>,
}

impl Store {
    /// Checks every page of `file`, which may be empty.
    pub(super) fn open(file: File) -> Result<Self, Failure> {
        guarded(|| {
            let database = Database::builder()
                .set_cache_size(PAGE_CACHE)
                .set_check_integrity_on_open(true)
                .create_with_backend(FileBackend::new(file))?;
            let mut index = Index::default();
            match database.begin_read()?.open_table(KEYS) {
                Err(TableError::TableDoesNotExist(_)) => {}
                keys => {
                    for row in keys?.iter()? {
                        let (number, row) = row?;
                        let (key, cost) = row.value();
                        index.insert(Digest(*key), number.value(), cost, 0);
                    }
                }
            }
            Ok(Self { database: Some(database), index: Mutex::new(index) })
        })
    }

    pub(super) fn read(&self, key: &Digest, now: u64) -> Result<Option<Record>, Failure> {
        let (Some(number), Some(database)) = (self.index.lock().find(key, now), &self.database) else {
            return Ok(None);
        };
        guarded(|| Ok(database.begin_read()?.open_table(RECORDS)?.get(number)?.map(|it| it.value().into())))
    }

    /// Adds `batch` and evicts what exceeds `room`, in one durable transaction. After a failure the
    /// index is out of step with the file, so the store must be opened again.
    pub(super) fn write(
        &self,
        batch: &[(Digest, Record)],
        room: u64,
        results: &Results,
    ) -> Result<(), Failure> {
        let Some(database) = &self.database else { return Ok(()) };
        let mut index = self.index.lock();
        let numbered = (index.next_number()..).zip(batch);
        let mut removed: Vec<u64> = (numbered.clone())
            .filter_map(|(number, (key, record))| {
                index.insert(*key, number, cost(record.len()), results.now())
            })
            .collect();
        removed.extend(index.evict(room, |key| results.last_used(&(*key).into())));
        drop(index);
        removed.sort_unstable();
        guarded(|| {
            let transaction = database.begin_write()?;
            {
                let (mut records, mut keys) =
                    (transaction.open_table(RECORDS)?, transaction.open_table(KEYS)?);
                for number in &removed {
                    records.remove(number)?;
                    keys.remove(number)?;
                }
                for (number, (key, record)) in numbered.filter(|(it, _)| removed.binary_search(it).is_err()) {
                    records.insert(number, &**record)?;
                    keys.insert(number, (&key.0, cost(record.len())))?;
                }
            }
            Ok(transaction.commit()?)
        })
    }

    pub(super) fn compact(&mut self) -> Result<(), Failure> {
        let Some(database) = &mut self.database else { return Ok(()) };
        guarded(|| Ok(database.compact(CompactionMode::Balanced).map(drop)?))
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        // Closing writes to the file, so it can meet damage too. The next open finds what is left of it.
        let database = self.database.take();
        let _ = catch_unwind(AssertUnwindSafe(|| drop(database)));
    }
}

/// The database checks its pages only when it is opened, and may panic on one that is damaged later.
fn guarded<T>(operation: impl FnOnce() -> Result<T, redb::Error>) -> Result<T, Failure> {
    match catch_unwind(AssertUnwindSafe(operation)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(redb::Error::Io(error))) => Err(error.into()),
        Ok(Err(error @ (redb::Error::PreviousIo | redb::Error::DatabaseAlreadyOpen))) => {
            Err(Failure::Io(io::Error::other(error.to_string())))
        }
        Ok(Err(_)) | Err(_) => Err(Failure::Damaged),
    }
}
