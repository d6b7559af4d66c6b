//! A static site that takes its components from a theme, and changes a few without forking it.

mod components;
mod pages;

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::thread;

pub use components::User;
use container::remember::Memory;
use container::settings::Sources;
use container::{BoxError, Builder, Container};
pub use pages::make_page;
use site_kit::{MenuEntry, Options, Pages, Published, Publisher};

/// The file of settings, in the folder of the pages.
const SETTINGS: &str = "site.toml";

/// In memory, and again on disk.
const BUDGET: u64 = 1 << 30;

/// The framework, the theme over it, and the site's own components over both.
pub fn builder(source: &Path) -> container::Result<Builder> {
    Ok(Container::builder()
        .config(Sources::new().optional_file(source.join(SETTINGS)).load()?)
        .setup(site_kit::setup)
        .setup(site_theme::setup)
        .remove_named::<MenuEntry>("credits")
        .scan(module_path!()))
}

/// One edition of the site, from its sources to its output folder.
pub struct Site {
    pages: Pages,
    publisher: Publisher,
    user: User,
    memory: Option<Memory>,
}

impl Site {
    /// Reads the pages, and opens a memory with its store in `cache`. Without one, every pass renders
    /// all the pages afresh.
    pub fn open(source: &Path, output: &Path, user: User, cache: Option<&Path>) -> Result<Self, BoxError> {
        // Opening a store checks all of it, so that is done while the pages are read.
        thread::scope(|scope| {
            let memory = scope.spawn(|| cache.map(|cache| Memory::new(BUDGET).folder(cache, BUDGET)));
            let (publisher, pages) = (Publisher::new(output), Pages::read(source, make_page)?);
            let memory = memory.join().unwrap_or_else(|panic| resume_unwind(panic)).transpose()?;
            Ok(Self { pages, publisher, user, memory })
        })
    }

    /// The memory, if the site has a cache.
    pub fn memory(&self) -> Option<&Memory> {
        self.memory.as_ref()
    }

    /// Reads the changed files again. Returns whether any of them matters to the site.
    pub fn refresh(&mut self, changed: impl IntoIterator<Item = PathBuf>) -> bool {
        let settings = self.pages.folder().join(SETTINGS);
        changed
            .into_iter()
            .fold(false, |matters, path| matters | self.pages.refresh(&path) | settings.starts_with(path))
    }

    /// Brings the output up to date. Each pass has a new container with the current settings, and only
    /// the memory carries over.
    pub fn publish(&mut self, options: Options<'_>) -> container::Result<Published> {
        let mut builder = builder(self.pages.folder())?;
        if let Some(memory) = &self.memory {
            builder = builder.memory(memory.clone());
        }
        let edition = builder.build()?.child().instance(self.user).build()?;
        self.publisher.publish(&edition, &self.pages, options)
    }
}
