//! The pages of a folder, kept in step with its files.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use container::Context;
use container::remember::Hashed;
use walkdir::WalkDir;

use crate::{Failure, Source, parallel};

/// One page of the site. While it is rendered it is the context, so its type selects components.
pub trait Page: Context {
    /// What it was made from.
    fn source(&self) -> &Source;

    /// Where it is written, such as `guides/install.html`.
    fn path(&self) -> &str {
        &self.source().path
    }

    /// Its heading.
    fn title(&self) -> &str {
        &self.source().title
    }

    /// Its Markdown.
    fn text(&self) -> Hashed<String> {
        self.source().text.clone()
    }
}

/// Chooses the type of a page, or says what is wrong with its front matter.
pub type MakePage = fn(Source) -> Result<Arc<dyn Page>, String>;

/// Every Markdown file under one folder, except those with a hidden name in their path.
pub struct Pages {
    folder: PathBuf,
    make: MakePage,
    /// By their paths within the folder. A folder that cannot be listed is an entry too.
    files: BTreeMap<PathBuf, Result<Arc<dyn Page>, String>>,
}

impl Pages {
    /// Reads all the pages under `folder`.
    pub fn read(folder: &Path, make: MakePage) -> Result<Self, Failure> {
        let listed = folder.read_dir().and_then(|_| folder.canonicalize());
        let folder = listed.map_err(|error| Failure::new(folder, error))?;
        let mut pages = Self { folder: folder.clone(), make, files: BTreeMap::new() };
        pages.refresh(&folder);
        Ok(pages)
    }

    /// The folder, as an absolute path.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Reads again whatever is at the absolute path `changed`, or under it. Returns whether that is, or
    /// was, any page.
    pub fn refresh(&mut self, changed: &Path) -> bool {
        let Some(within) = changed.strip_prefix(&self.folder).ok().filter(|path| !path.iter().any(is_hidden))
        else {
            return false;
        };
        let below = self.files.range(within.to_owned()..).map(|(file, _)| file);
        let old: Vec<PathBuf> = below.take_while(|file| file.starts_with(within)).cloned().collect();
        old.iter().for_each(|file| drop(self.files.remove(file)));

        let found = self.list(changed);
        let read = parallel::map(&found, |(file, listed)| listed.clone().and_then(|()| self.read_page(file)));
        let is_affected = !old.is_empty() || !found.is_empty();
        self.files.extend(found.into_iter().map(|(file, _)| file).zip(read));
        is_affected
    }

    /// Each file within the folder, with its page or the reason why it has none.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Path, &Result<Arc<dyn Page>, String>)> {
        self.files.iter().map(|(file, page)| (file.as_path(), page))
    }

    fn list(&self, top: &Path) -> Vec<(PathBuf, Result<(), String>)> {
        let walk = WalkDir::new(top).follow_links(true).into_iter();
        let visible = walk.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.file_name()));
        let found = visible.filter_map(|entry| match entry {
            Ok(entry) => (entry.file_type().is_file() && is_markdown(entry.path()))
                .then(|| (entry.into_path(), Ok(()))),
            Err(error) => {
                let path = error.path().unwrap_or(top);
                let is_gone = error
                    .io_error()
                    .is_some_and(|it| matches!(it.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory));
                // If the whole folder is gone, that is no reason to remove the whole site.
                let is_missed = path == self.folder || is_markdown(path) && path.is_symlink();
                let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                (!is_gone || is_missed).then(|| (path.to_owned(), Err(cause)))
            }
        });
        let within = found
            .filter_map(|(path, listed)| Some((path.strip_prefix(&self.folder).ok()?.to_owned(), listed)));
        within.filter(|(path, _)| !path.iter().any(is_hidden)).collect()
    }

    fn read_page(&self, file: &Path) -> Result<Arc<dyn Page>, String> {
        let path = page_path(file).ok_or("a page's name must be Unicode, with no control characters")?;
        (self.make)(Source::read(&self.folder.join(file), path)?)
    }
}

/// Where the page of `file` is written.
pub(crate) fn page_path(file: &Path) -> Option<String> {
    let html = file.with_extension("html");
    let names: Option<Vec<&str>> = html.iter().map(OsStr::to_str).collect();
    Some(names?.join("/")).filter(|path| !path.contains(char::is_control))
}

fn is_markdown(file: &Path) -> bool {
    file.extension().is_some_and(|it| it.eq_ignore_ascii_case("md") || it.eq_ignore_ascii_case("markdown"))
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}
