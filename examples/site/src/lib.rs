//! A static site that takes its components from a theme, and changes a few without forking it.

mod components;
mod pages;

use std::path::{Path, PathBuf};

pub use components::User;
use container::remember::Memory;
use container::settings::Sources;
use container::{BoxError, Builder, Container};
pub use pages::make_page;
use site_kit::{MenuEntry, Options, Pages, Published, Publisher};

/// The file of settings, in the folder of the pages.
const SETTINGS: &str = "site.toml";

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
    /// Reads the pages. Without a memory, every pass renders all of them afresh.
    pub fn open(source: &Path, output: &Path, user: User, memory: Option<Memory>) -> Result<Self, BoxError> {
        Ok(Self { pages: Pages::read(source, make_page)?, publisher: Publisher::new(output), user, memory })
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

/// The memory that the command uses, with its store in `cache`.
pub fn memory_in(cache: &Path) -> container::Result<Memory> {
    Memory::new(1 << 30).folder(cache, 1 << 30)
}
