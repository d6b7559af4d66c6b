//! Builds a new generation of the container whenever the settings file is saved.

use std::path::{Path, PathBuf};
use std::time::Duration;

use container::{BoxError, Live};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};
use tokio::sync::mpsc;

use crate::settings;

/// A save is several events. It is taken to be over after this long without one.
const QUIET: Duration = Duration::from_millis(100);

/// Notices changes to the settings file from the moment that it is made.
pub struct SettingsWatcher {
    file: PathBuf,
    changes: mpsc::Receiver<()>,
    _watcher: RecommendedWatcher,
}

impl SettingsWatcher {
    /// Watches `file`, and its target if it is a link.
    pub fn new(file: &Path) -> Result<Self, BoxError> {
        let target =
            file.canonicalize().map_err(|error| format!("cannot read {}: {error}", file.display()))?;
        let paths = [std::path::absolute(file)?, target];

        let (changed, changes) = mpsc::channel(1);
        let watched = paths.clone();
        let is_watched = move |path: &PathBuf| watched.iter().any(|it| it.file_name() == path.file_name());
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            // Reading the file is an event too. After lost events, the file may have changed.
            let matters = |event: Event| {
                event.need_rescan() || !event.kind.is_access() && event.paths.iter().any(&is_watched)
            };
            if event.inspect_err(|error| eprintln!("watching the settings: {error}")).map_or(true, matters) {
                let _ = changed.try_send(());
            }
        })?;
        // Many editors save by renaming a new file over the old, which a watch on the file would miss.
        for directory in paths.iter().filter_map(|path| path.parent()) {
            watcher.watch(directory, RecursiveMode::NonRecursive)?;
        }
        Ok(Self { file: file.to_owned(), changes, _watcher: watcher })
    }

    /// Reloads `shop` after each change, for as long as it is polled.
    pub async fn keep_current(mut self, shop: Live) {
        while self.changes.recv().await.is_some() {
            while let Ok(Some(())) = tokio::time::timeout(QUIET, self.changes.recv()).await {}
            match reload(&self.file, &shop).await {
                Ok(()) => eprintln!("settings reloaded"),
                Err(error) => eprintln!("settings not reloaded, the old ones stay: {error}"),
            }
        }
    }
}

async fn reload(file: &Path, shop: &Live) -> Result<(), BoxError> {
    let next = shop.current().rebuild().config(settings::read(file)?).build()?;
    // A database that cannot be opened must fail the reload, not the requests after it.
    next.start_async().await?;
    shop.replace(next);
    Ok(())
}
