//! Selects annotated items by path.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::releases;
use crate::base::{Error, Result, Site};
use crate::messages;
use crate::model::{Entry, entries};
use crate::plan::{ErrorHandler, Filter, Filtered};

type PathFilter = Box<dyn Fn(&str) -> bool + Send + Sync>;

/// Which annotated items to register. A path alone converts into one.
///
/// Paths match whole segments, so `shop` covers `shop::cart` but not `shopping`. Items marked
/// `manual`, and generic ones, are never found.
///
/// ```
/// use container::{Container, Scan};
///
/// #[container::injectable]
/// struct Shop;
///
/// mod admin {
///     #[container::injectable]
///     pub struct Console;
/// }
///
/// fn main() -> container::Result<()> {
///     let app = Container::builder().scan(Scan::new(module_path!()).ignore("::admin")).build()?;
///     assert!(app.get_optional::<Shop>()?.is_some());
///     assert!(app.get_optional::<admin::Console>()?.is_none());
///     Ok(())
/// }
/// ```
#[must_use]
pub struct Scan {
    /// `None` for the whole program.
    path: Option<String>,
    ignored: Vec<String>,
    filters: Vec<PathFilter>,
    categories: Vec<String>,
    on_error: Option<ErrorHandler>,
}

/// What a scan makes of the items that its path covers.
pub(super) struct Selection {
    /// By module, and in each module in source order.
    pub(super) kept: Vec<&'static Entry>,
    pub(super) filtered: Vec<Filtered>,
    pub(super) warnings: Vec<Error>,
}

impl Scan {
    /// The items of a module and its submodules, or one item.
    pub fn new(path: impl Into<String>) -> Self {
        Self { path: Some(path.into()), ..Self::all() }
    }

    /// Every item in the program.
    pub fn all() -> Self {
        Self { path: None, ignored: Vec::new(), filters: Vec::new(), categories: Vec::new(), on_error: None }
    }

    /// Leaves out a module or an item. With a leading `::` the path is relative to the scan's, or
    /// for [`all`](Self::all) to each crate. One that leaves out nothing gives a warning.
    pub fn ignore(mut self, path: impl Into<String>) -> Self {
        self.ignored.push(path.into());
        self
    }

    /// Leaves out each item for whose full path `filter` is true.
    pub fn ignore_if(mut self, filter: impl Fn(&str) -> bool + Send + Sync + 'static) -> Self {
        self.filters.push(Box::new(filter));
        self
    }

    /// Keeps only the items that have this category, or another that is named in the same way. A
    /// scan that names none takes items of every category.
    pub fn category(mut self, category: impl Into<String>) -> Self {
        self.categories.push(category.into());
        self
    }

    /// Decides about the error of a `setup` function: `Ok` lets it pass, without what the function
    /// had registered, and `Err` fails `build`.
    pub fn on_error(mut self, handler: impl Fn(Error) -> Result<()> + Send + Sync + 'static) -> Self {
        self.on_error = Some(Arc::new(handler));
        self
    }

    /// What the scan would register or run, in order, whether or not it is active.
    #[track_caller]
    pub fn entries(&self) -> Vec<ScanEntry> {
        self.select(Site::caller()).kept.into_iter().map(ScanEntry::new).collect()
    }

    /// What the scan takes and leaves, if it is called at `site`.
    pub(super) fn select(&self, site: Site) -> Selection {
        let (mut kept, mut filtered, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for entry in self.covered() {
            match self.filter_against(entry) {
                None => kept.push(entry),
                Some(by) => filtered.push(Filtered { entry, by, site }),
            }
        }
        let others = releases::separate(&mut kept, site, &mut warnings);
        filtered.extend(others.into_iter().map(|entry| Filtered { entry, by: Filter::OtherRelease, site }));
        sort(&mut kept);
        Selection { kept, filtered, warnings }
    }

    pub(super) fn narrowness(&self) -> u32 {
        self.path.as_ref().map_or(0, |path| path.split("::").count() as u32)
    }

    pub(super) fn check_path(&self, site: Site) -> Result<()> {
        match &self.path {
            _ if !cfg!(feature = "discovery") => Err(messages::discovery_is_off(site)),
            Some(path) if self.covered().next().is_none() => {
                let is_all_manual = self.under_path().next().is_some();
                Err(messages::empty_scan(path, site, is_all_manual))
            }
            _ => Ok(()),
        }
    }

    /// A warning for each `ignore` and `category` that matches nothing.
    pub(super) fn idle_filters(&self, site: Site) -> impl Iterator<Item = Error> {
        let ignored =
            self.ignored.iter().filter(|path| !self.under_path().any(|entry| self.ignores(path, entry)));
        let known = || self.covered().flat_map(|entry| entry.categories);
        let categories = self.categories.iter().filter(move |category| !known().any(|own| own == category));
        let ignored = ignored.map(move |path| messages::idle_ignore(path, site));
        ignored.chain(categories.map(move |category| messages::idle_category(category, site, known())))
    }

    pub(super) fn error_handler(&self) -> Option<ErrorHandler> {
        self.on_error.clone()
    }

    fn under_path(&self) -> impl Iterator<Item = &'static Entry> {
        entries()
            .iter()
            .filter(|entry| self.path.as_ref().is_none_or(|path| covers(path, entry.module, entry.name)))
    }

    fn covered(&self) -> impl Iterator<Item = &'static Entry> {
        self.under_path().filter(|entry| entry.is_setup() || !entry.options().manual)
    }

    /// The first filter that leaves `entry` out.
    #[inline]
    fn filter_against(&self, entry: &Entry) -> Option<Filter> {
        let has = |category: &String| entry.categories.contains(&category.as_str());
        let is_refused = || {
            let path = entry.path();
            self.filters.iter().any(|filter| filter(&path))
        };
        if !self.categories.is_empty() && !self.categories.iter().any(has) {
            Some(Filter::Category)
        } else if self.ignored.iter().any(|path| self.ignores(path, entry)) {
            Some(Filter::Ignore)
        } else {
            (!self.filters.is_empty() && is_refused()).then_some(Filter::IgnoreIf)
        }
    }

    fn ignores(&self, path: &str, entry: &Entry) -> bool {
        if !path.starts_with("::") {
            return covers(path, entry.module, entry.name);
        }
        let base = self.path.as_deref().or_else(|| entry.module.split("::").next()).unwrap_or_default();
        covers(&format!("{base}{path}"), entry.module, entry.name)
    }
}

/// Whether `path` names the item, its module, or a module around that.
fn covers(path: &str, module: &str, name: &str) -> bool {
    covers_plain(path, module, name)
        || (path.contains('#') || module.contains('#'))
            && covers_plain(&path.replace("r#", ""), &module.replace("r#", ""), name)
}

fn covers_plain(path: &str, module: &str, name: &str) -> bool {
    match module.strip_prefix(path) {
        Some(rest) => rest.is_empty() || rest.starts_with("::"),
        None => path.strip_prefix(module).and_then(|rest| rest.strip_prefix("::")) == Some(name),
    }
}

/// By module, and in each module in source order.
fn sort(entries: &mut [&'static Entry]) {
    // A line and a column, as one number that is quick to compare.
    let position =
        |entry: &Entry, at: usize| u64::from(entry.order[at]) << 32 | u64::from(entry.order[at + 1]);
    // Link order has long runs of one module, which this sort makes use of.
    entries.sort_by(|a, b| compare_modules(a.module, b.module));
    for module in entries.chunk_by_mut(|a, b| compare_modules(a.module, b.module).is_eq()) {
        module.sort_by_cached_key(|entry| position(entry, 0));
        for call in module.chunk_by_mut(|a, b| position(a, 0) == position(b, 0)) {
            call.sort_by_cached_key(|entry| position(entry, 2));
            for peers in call.chunk_by_mut(|a, b| position(a, 2) == position(b, 2)) {
                peers.sort_by_key(|entry| (entry.name, entry.package));
            }
        }
    }
}

/// By segment, so that a module's submodules follow it directly.
pub(super) fn compare_modules(a: &str, b: &str) -> Ordering {
    if std::ptr::eq(a, b) || a == b {
        return Ordering::Equal;
    }
    let bytes = |path| str::bytes(path).map(|byte| if byte == b':' { 0 } else { byte });
    bytes(a).cmp(bytes(b))
}

impl From<&str> for Scan {
    fn from(path: &str) -> Self {
        Self::new(path)
    }
}

impl From<String> for Scan {
    fn from(path: String) -> Self {
        Self::new(path)
    }
}

impl From<&String> for Scan {
    fn from(path: &String) -> Self {
        Self::new(path)
    }
}

impl fmt::Debug for Scan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scan")
            .field("path", &self.path)
            .field("ignored", &self.ignored)
            .field("categories", &self.categories)
            .finish_non_exhaustive()
    }
}

/// An item that a [`Scan`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScanEntry {
    path: String,
    site: Site,
    categories: &'static [&'static str],
    is_setup: bool,
}

impl ScanEntry {
    fn new(entry: &Entry) -> Self {
        let (site, is_setup) = (entry.label().site, entry.is_setup());
        Self { path: entry.path(), site, categories: entry.categories, is_setup }
    }

    /// The item's module and name, such as `shop::mail::SmtpMailer`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The source file that the item is in.
    pub fn file(&self) -> &'static str {
        self.site.file
    }

    /// The line that its name stands on.
    pub fn line(&self) -> u32 {
        self.site.line
    }

    /// The categories that it was given.
    pub fn categories(&self) -> &'static [&'static str] {
        self.categories
    }

    /// Whether it is a `setup` function, which is run instead of registered.
    pub fn is_setup(&self) -> bool {
        self.is_setup
    }
}

impl fmt::Display for ScanEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.path, self.site)
    }
}
