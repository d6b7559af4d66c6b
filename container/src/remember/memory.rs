//! The handle that an application gives to its container.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

#[cfg(feature = "persist")]
use super::disk::{Disk, Surroundings};
#[cfg(feature = "persist")]
use super::fingerprint::Digest;
use super::history::History;
use super::ledger::Ledger;
use super::report::Report;
use super::results::Results;
use crate::Builder;
use crate::base::Result;

/// Where the disk keeps the history of [`Memory::explain`]. No hash is known to have this value.
#[cfg(feature = "persist")]
const HISTORY_KEY: Digest = Digest([0; 32]);

/// Holds the results of remembered functions, for any number of containers.
///
/// It is a handle: clones share the results and the settings. See the [module](super) for an example.
///
/// ```
/// use container::remember::{Fingerprint, Memory};
/// use container::{Container, injectable};
///
/// #[derive(Fingerprint)]
/// struct Heading(String);
///
/// #[injectable(remember, id = MakeHeading)]
/// fn heading(#[inject(get)] title: String) -> Heading {
///     Heading(format!("<h1>{title}</h1>"))
/// }
///
/// let memory = Memory::new(64 << 20);
/// let site = Container::builder().register::<MakeHeading>().instance(String::from("Tea"));
/// let site = site.memory(memory.clone()).build()?;
/// site.get::<Heading>()?;
/// site.get::<Heading>()?; // The body does not run again.
/// println!("{}", memory.report());
/// # Ok::<(), container::Error>(())
/// ```
#[derive(Clone)]
pub struct Memory(Arc<Shared>);

pub(super) struct Shared {
    pub(super) results: Results,
    pub(super) ledger: Ledger,
    pub(super) verifies: AtomicBool,
    pub(super) explains: AtomicBool,
    history: OnceLock<Mutex<History>>,
    #[cfg(feature = "persist")]
    pub(super) disk: OnceLock<Disk>,
}

impl Memory {
    /// A memory that holds about `bytes` of results, and evicts those that are used least.
    ///
    /// A result's size is estimated from its fingerprint. From a budget of 64 MiB, one result can
    /// take at most a quarter.
    pub fn new(bytes: u64) -> Self {
        Self(Arc::new(Shared {
            results: Results::new(bytes),
            ledger: Ledger::default(),
            verifies: AtomicBool::new(false),
            explains: AtomicBool::new(false),
            history: OnceLock::new(),
            #[cfg(feature = "persist")]
            disk: OnceLock::new(),
        }))
    }

    /// Keeps the results of `persist` functions in the folder `path` too, in at most `bytes`.
    ///
    /// The results belong to this executable: another one starts empty, and deletes them. Other files
    /// in the folder are left alone. The folder is locked until the last handle is dropped, counting
    /// those in containers.
    ///
    /// ```no_run
    /// # use container::remember::Memory;
    /// let memory = Memory::new(256 << 20).folder(".cache/site", 1 << 30)?;
    /// # Ok::<(), container::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `path` is empty or is a file, or this memory has a folder already. A store that is damaged,
    /// full, read-only or locked is no error: it is logged, and listed in [`Report::problems`].
    #[cfg(feature = "persist")]
    pub fn folder(self, path: impl AsRef<std::path::Path>, bytes: u64) -> Result<Self> {
        let path = path.as_ref();
        if path.as_os_str().is_empty() || path.metadata().is_ok_and(|found| !found.is_dir()) {
            return Err(super::messages::not_a_folder(path));
        }
        let mut is_first = false;
        self.0.disk.get_or_init(|| {
            is_first = true;
            Disk::open(path, bytes, &self.0.ledger)
        });
        if is_first { Ok(self) } else { Err(super::messages::second_folder(path)) }
    }

    /// Writes the results that are not yet on disk. Without a usable folder it does nothing.
    ///
    /// Results are also written as they pile up, and when the last handle is dropped.
    ///
    /// # Errors
    /// If the write fails, as on a full disk. Lookups go on working, so the error can be ignored.
    pub fn save(&self) -> Result<()> {
        #[cfg(feature = "persist")]
        self.0.save()?;
        Ok(())
    }

    /// Makes every hit run the body too, and fail if the two results differ. It is for tests.
    ///
    /// It applies to every handle, and returns one so that it can end a chain of calls.
    pub fn verify(&self) -> Self {
        self.0.verifies.store(true, Relaxed);
        self.clone()
    }

    /// Makes [`report`](Self::report) say which parameters caused each function's builds.
    ///
    /// From now on each parameter is hashed a second time, and the digests of recent calls are kept
    /// outside the budget. It applies to every handle, and returns one as [`verify`](Self::verify) does.
    pub fn explain(&self) -> Self {
        self.0.explains.store(true, Relaxed);
        self.clone()
    }

    /// What each function has cost and saved since this memory was made. It shows no values.
    #[must_use]
    pub fn report(&self) -> Report {
        #[cfg(feature = "persist")]
        let disk_bytes = self.0.disk.get().map_or(0, Disk::bytes);
        #[cfg(not(feature = "persist"))]
        let disk_bytes = 0;
        Report {
            functions: self.0.ledger.functions(),
            bytes: self.0.results.bytes(),
            disk_bytes,
            problems: self.0.ledger.problems(),
        }
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memory").field("bytes", &self.0.results.bytes()).finish_non_exhaustive()
    }
}

impl Shared {
    pub(super) fn history(&self) -> &Mutex<History> {
        self.history.get_or_init(|| {
            #[cfg(feature = "persist")]
            if let Some(bytes) = self.disk.get().and_then(|disk| disk.read(&HISTORY_KEY, self.surroundings()))
            {
                return Mutex::new(History::decode(&bytes).unwrap_or_default());
            }
            Mutex::default()
        })
    }

    #[cfg(feature = "persist")]
    pub(super) fn surroundings(&self) -> Surroundings<'_> {
        Surroundings { ledger: &self.ledger, results: &self.results }
    }

    #[cfg(feature = "persist")]
    fn save(&self) -> Result<()> {
        let Some(disk) = self.disk.get() else { return Ok(()) };
        let history = self.history.get().and_then(|history| history.lock().encode());
        if let Some(history) = history.filter(|bytes| disk.can_hold(bytes.len())) {
            disk.add(HISTORY_KEY, history, self.surroundings());
        }
        disk.save(self.surroundings()).map_err(super::messages::save_failed)
    }
}

#[cfg(feature = "persist")]
impl Drop for Shared {
    fn drop(&mut self) {
        if let Err(error) = self.save() {
            crate::base::report(&error);
        }
    }
}

impl Builder {
    /// Lets functions marked `remember` or `persist` keep their results in `memory`.
    ///
    /// Children and later generations inherit it, unless they are given another. Without a memory,
    /// those functions run at every lookup.
    pub fn memory(mut self, memory: Memory) -> Self {
        self.rules().memory = Some(memory.0);
        self
    }
}
