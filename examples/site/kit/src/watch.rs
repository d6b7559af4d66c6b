//! Waits for files to change.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use crate::Failure;

/// An editor saves a file in several steps, so changes this close together count as one.
const QUIET: Duration = Duration::from_millis(25);
/// A file that never stops changing must not hold the others back.
const LONGEST_WAIT: Duration = Duration::from_millis(500);

/// The changes under a folder. Each item is the absolute paths that changed together.
pub struct Changes {
    paths: Receiver<PathBuf>,
    _watcher: RecommendedWatcher,
}

impl Changes {
    /// Starts to watch. Call it before the folder is read, so that no change falls in between.
    pub fn under(folder: &Path) -> Result<Self, Failure> {
        let failed = |error: notify::Error| Failure::new(folder, format!("cannot be watched: {error}"));
        let top = folder.canonicalize().map_err(|error| Failure::new(folder, error))?;
        let (sender, paths) = mpsc::channel();
        let everything = top.clone();
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            let paths = match event {
                // Reading a file is an event too.
                Ok(event) if event.kind.is_access() => Vec::new(),
                Ok(event) if !event.need_rescan() => event.paths,
                // Events were lost, so anything may have changed.
                _ => vec![everything.clone()],
            };
            paths.into_iter().for_each(|path| drop(sender.send(path)));
        })
        .map_err(failed)?;
        watcher.watch(&top, RecursiveMode::Recursive).map_err(failed)?;
        Ok(Self { paths, _watcher: watcher })
    }
}

impl Iterator for Changes {
    type Item = BTreeSet<PathBuf>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut paths = BTreeSet::from([self.paths.recv().ok()?]);
        let start = Instant::now();
        while start.elapsed() < LONGEST_WAIT
            && let Ok(path) = self.paths.recv_timeout(QUIET)
        {
            paths.insert(path);
        }
        Some(paths)
    }
}
