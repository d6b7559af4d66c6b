//! Reads the settings, and reloads the shop whenever their file is saved.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use config::Config;
use container::host::{CancellationToken, Handle};
use container::settings::Sources;
use container::{BoxError, Result, injectable};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};
use tokio::sync::mpsc;

/// A save is several events. It is taken to be over after this long without one.
const QUIET: Duration = Duration::from_millis(100);

/// Where the settings come from.
pub struct SettingsFile {
    path: PathBuf,
    /// When it had last been saved, before it was first read.
    saved: Option<SystemTime>,
}

impl SettingsFile {
    /// The TOML file at `path`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let mut file = Self { path: path.into(), saved: None };
        file.saved = file.last_saved();
        file
    }

    /// Its settings, under those of the `SHOP__` variables.
    pub fn read(&self) -> Result<Config> {
        Sources::new().file(&self.path).env("SHOP").load()
    }

    fn last_saved(&self) -> Option<SystemTime> {
        self.path.metadata().ok()?.modified().ok()
    }
}

/// Tests reload by hand.
#[injectable(singleton, profile = "!test", run = Self::keep_current)]
struct SettingsWatcher {
    file: Arc<SettingsFile>,
    host: Handle,
}

impl SettingsWatcher {
    async fn keep_current(&self, stop: CancellationToken) -> Result<(), BoxError> {
        let (changed, mut changes) = mpsc::channel(1);
        let _watcher = self.watch(changed.clone())?;
        // It may have been saved while the shop was starting.
        if self.file.last_saved() != self.file.saved {
            let _ = changed.try_send(());
        }
        eprintln!("watching {}", self.file.path.display());
        let reload_after_each_save = async {
            while changes.recv().await.is_some() {
                while let Ok(Some(())) = tokio::time::timeout(QUIET, changes.recv()).await {}
                match self.reload().await {
                    Ok(()) => eprintln!("settings reloaded"),
                    Err(error) => eprintln!("settings not reloaded, the old ones stay: {error}"),
                }
            }
        };
        stop.run_until_cancelled(reload_after_each_save).await;
        Ok(())
    }

    /// A database that cannot be opened fails the reload, not the requests after it.
    async fn reload(&self) -> Result<()> {
        let settings = self.file.read()?;
        self.host.reload(|next| next.config(settings)).await
    }

    /// Watches the file, and its target if it is a link.
    fn watch(&self, changed: mpsc::Sender<()>) -> Result<RecommendedWatcher, BoxError> {
        let paths = [std::path::absolute(&self.file.path)?, self.file.path.canonicalize()?];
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
        Ok(watcher)
    }
}
