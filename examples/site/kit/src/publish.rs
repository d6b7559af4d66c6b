//! One pass over the site: renders every page, and brings the output up to date.

use std::collections::hash_map::Entry;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use container::remember::{Memory, Report};
use container::{Container, Result};
use foldhash::HashMap;

use crate::outline::Outline;
use crate::output::{Output, Put};
use crate::pages::page_path;
use crate::{Failure, Page, Pages, View, parallel};

/// How to run a pass.
#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// The container's memory, with `explain` on, to find out why each page changed. The pages are then
    /// rendered one at a time, so that each build can be put down to its page.
    pub explain: Option<&'a Memory>,
    /// Is called after each page, with the number that are done and the number of all.
    pub progress: Option<&'a (dyn Fn(usize, usize) + Sync)>,
}

/// What a pass did.
#[derive(Default)]
pub struct Published {
    /// The pages whose files were missing or different.
    pub written: Vec<Written>,
    /// The number of pages whose files were right already.
    pub unchanged: usize,
    /// The paths of the pages whose sources are gone.
    pub removed: Vec<String>,
    /// A page that fails keeps the file that it had.
    pub failures: Vec<Failure>,
}

/// A page that was written.
pub struct Written {
    /// Its path in the output folder.
    pub path: String,
    /// Whether there was no such file.
    pub is_new: bool,
    /// With [`Options::explain`], the parameters that changed, each as `component.parameter`.
    pub causes: Vec<String>,
}

/// Writes a site into one folder, as often as it is asked to.
pub struct Publisher {
    output: Output,
}

impl Publisher {
    /// The folder is made when the first page is written.
    pub fn new(folder: &Path) -> Self {
        Self { output: Output::open(folder) }
    }

    /// Renders each page with its [`View`] from `site`.
    pub fn publish(&mut self, site: &Container, pages: &Pages, options: Options<'_>) -> Result<Published> {
        let Sorted { readable, files, unreadable } = Sorted::from(pages);
        let site = site.child().instance(Outline::of(readable.iter().map(|(_, page)| &***page))).build()?;
        let mut published = Published::default();
        let failure = |file: &Path, cause: String| Failure::new(pages.folder().join(file), cause);
        published.failures.extend(unreadable.iter().map(|(file, cause)| failure(file, cause.clone())));

        // Removing comes first, because a new page may need the name, as after a change of case.
        let is_held_up = |path: &str| {
            let mut files = unreadable.iter().map(|(file, _)| file);
            files.any(|file| {
                Path::new(path).starts_with(file) || page_path(file).is_some_and(|own| own == path)
            })
        };
        for swept in self.output.sweep(|path| files.contains_key(path) || is_held_up(path)) {
            match swept {
                Ok(path) => published.removed.push(path),
                Err(failure) => published.failures.push(failure),
            }
        }

        let done = AtomicUsize::new(0);
        let render = |(file, page): &(&Path, &Arc<dyn Page>)| {
            let before = options.explain.map(Memory::report);
            let view = site.with_context(Arc::clone(page)).get::<View>();
            let causes =
                before.zip(options.explain).map(|(before, memory)| causes(&before, &memory.report()));
            options.progress.inspect(|progress| progress(done.fetch_add(1, Relaxed) + 1, readable.len()));
            let view = view.map_err(|error| failure(file, error.to_string()))?;
            Ok((self.output.put(page.path(), &view.0)?, causes.unwrap_or_default()))
        };
        let results: Vec<Result<_, Failure>> = match options.explain {
            Some(_) => readable.iter().map(render).collect(),
            None => parallel::map(&readable, render),
        };

        for ((_, page), result) in readable.iter().zip(results) {
            match result {
                Ok((Put::Nothing, _)) => published.unchanged += 1,
                Ok((Put::Checked(record), _)) => {
                    self.output.note(page.path(), record);
                    published.unchanged += 1;
                }
                Ok((Put::Wrote { record, is_new }, causes)) => {
                    self.output.note(page.path(), record);
                    published.written.push(Written { path: page.path().to_owned(), is_new, causes });
                }
                Err(failure) => published.failures.push(failure),
            }
        }
        published.failures.extend(self.output.save_manifest().err());
        Ok(published)
    }
}

/// The files of a site, sorted into those that have a page and those that do not.
#[derive(Default)]
struct Sorted<'a> {
    readable: Vec<(&'a Path, &'a Arc<dyn Page>)>,
    /// The file of each readable page, by the page's path.
    files: HashMap<&'a str, &'a Path>,
    unreadable: Vec<(&'a Path, String)>,
}

impl<'a> From<&'a Pages> for Sorted<'a> {
    fn from(pages: &'a Pages) -> Self {
        let mut sorted = Self::default();
        for (file, page) in pages.iter() {
            match page.as_ref().map(|page| (page, sorted.files.entry(page.path()))) {
                Ok((page, Entry::Vacant(free))) => {
                    free.insert(file);
                    sorted.readable.push((file, page));
                }
                Ok((_, Entry::Occupied(taken))) => {
                    let cause = format!("{} is the same page: rename one", taken.get().display());
                    sorted.unreadable.push((file, cause));
                }
                Err(cause) => sorted.unreadable.push((file, cause.clone())),
            }
        }
        sorted
    }
}

/// The changed parameters that `after` has counted since `before`.
fn causes(before: &Report, after: &Report) -> Vec<String> {
    let mut causes = Vec::new();
    for function in after.functions() {
        let mut earlier = before.functions().iter();
        let earlier = earlier.find(|it| (it.name(), it.file()) == (function.name(), function.file()));
        let new = function
            .changes()
            .filter(|change| earlier.is_none_or(|it| it.changes().all(|old| old != *change)));
        causes.extend(new.map(|(parameter, _)| format!("{}.{parameter}", function.name())));
    }
    causes
}
