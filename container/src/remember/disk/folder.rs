//! The files of a memory: one lock, and one store that is named after the executable.

use std::fs::{self, DirBuilder, File, OpenOptions, TryLockError};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

const LOCK: &str = "remembered.lock";
const STORE_PREFIX: &str = "remembered-";
const STORE_SUFFIX: &str = ".redb";
/// How many hex digits of the executable's hash stand between the two.
const STORE_DIGITS: usize = 32;

pub(super) enum OpenError {
    Locked,
    Io(io::Error),
}

impl From<io::Error> for OpenError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// A locked folder. The lock covers every store in it, so deleting or replacing one races with no one.
pub(super) struct Folder {
    store: PathBuf,
    lock: File,
}

impl Folder {
    /// Makes and locks the folder, and deletes the stores of other executables.
    pub(super) fn lock(path: &Path) -> Result<Self, OpenError> {
        // The program may change its working directory later.
        let path = std::path::absolute(path)?;
        let name = format!("{STORE_PREFIX}{}{STORE_SUFFIX}", &executable_hash()?.to_hex()[..STORE_DIGITS]);
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        builder.mode(0o700);
        builder.recursive(true).create(&path)?;

        let lock = private_file().create(true).open(path.join(LOCK))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => OpenError::Locked,
            TryLockError::Error(error) => OpenError::Io(error),
        })?;
        let folder = Self { store: path.join(&name), lock };
        for entry in fs::read_dir(&path)?.flatten() {
            if entry.file_name().to_str().is_some_and(|other| other != name && is_store_name(other)) {
                // A store that cannot be deleted takes space, but does no other harm.
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(folder)
    }

    /// Opens the store, or creates it. A link, or a file that others could have written, is replaced.
    pub(super) fn open_store(&self) -> io::Result<File> {
        if fs::symlink_metadata(&self.store).is_ok_and(|found| is_private_file(&found)) {
            return private_file().open(&self.store);
        }
        self.remove_store()?;
        private_file().create_new(true).open(&self.store)
    }

    pub(super) fn remove_store(&self) -> io::Result<()> {
        match fs::remove_file(&self.store) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            other => other,
        }
    }

    pub(super) fn store_bytes(&self) -> u64 {
        fs::metadata(&self.store).map_or(0, |found| found.len())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // Closing is not enough: a child process that is being spawned has a copy of the descriptor.
        let _ = self.lock.unlock();
    }
}

fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true).write(true);
    #[cfg(unix)]
    options.mode(0o600);
    options
}

fn is_private_file(found: &fs::Metadata) -> bool {
    #[cfg(unix)]
    if found.permissions().mode() & 0o022 != 0 {
        return false;
    }
    found.is_file()
}

fn is_store_name(name: &str) -> bool {
    let digits = name.strip_prefix(STORE_PREFIX).and_then(|rest| rest.strip_suffix(STORE_SUFFIX));
    digits
        .is_some_and(|digits| digits.len() == STORE_DIGITS && digits.bytes().all(|it| it.is_ascii_hexdigit()))
}

fn executable_hash() -> io::Result<blake3::Hash> {
    static HASH: OnceLock<blake3::Hash> = OnceLock::new();
    if let Some(hash) = HASH.get() {
        return Ok(*hash);
    }
    // On Linux this is the running code, even after a new build has taken the file's name.
    let path = if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
    let hash = File::open(path)
        .and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()))
        .map_err(|error| io::Error::new(error.kind(), format!("the executable cannot be read: {error}")))?;
    Ok(*HASH.get_or_init(|| hash))
}
