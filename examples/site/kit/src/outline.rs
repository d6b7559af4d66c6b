//! How the pages lie in folders.

use std::sync::Arc;

use container::injectable;
use container::remember::{Fingerprint, Hashed};
use foldhash::{HashMap, HashMapExt};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::Page;

const INDEX: &str = "index.html";

/// What a file's name must have escaped, to stay a name inside a link.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A page or a folder, as it is seen from the current folder.
#[derive(Fingerprint)]
pub struct Link {
    /// Its title.
    pub label: String,
    /// `None` for a folder that has no `index` page.
    pub href: Option<String>,
}

/// Where the current page stands. A component plucks the part that it shows, so the pages of a folder
/// share one result, and an edit elsewhere does not reach it.
#[derive(Clone)]
pub struct Place {
    /// The folders from the top of the site down to this one.
    pub trail: Hashed<Vec<Link>>,
    /// The pages of this folder with its index first, and then the indexes of the folders in it.
    pub neighbours: Hashed<Vec<Link>>,
    /// How many folders lie between the top of the site and this page.
    pub depth: usize,
    /// This page's number in its folder, from 1.
    pub position: usize,
    /// How many pages the folder has.
    pub total: usize,
}

/// The place of every page, by its path. Each pass makes a new one.
#[injectable(input)]
pub(crate) struct Outline(HashMap<String, Place>);

#[injectable]
fn place(#[inject(context)] page: Arc<dyn Page>, outline: Arc<Outline>) -> Result<Place, &'static str> {
    outline.0.get(page.path()).cloned().ok_or("this page is not in the site's folder")
}

#[derive(Default)]
struct Folder<'a> {
    /// The names and titles of its pages, and of the folders in it that have an index.
    pages: Vec<(&'a str, &'a str)>,
    folders: Vec<(&'a str, &'a str)>,
    index_title: Option<&'a str>,
}

impl Outline {
    pub(crate) fn of<'a>(pages: impl ExactSizeIterator<Item = &'a dyn Page>) -> Self {
        let mut places = HashMap::with_capacity(pages.len());
        let mut folders: HashMap<&str, Folder<'_>> = HashMap::new();
        for page in pages {
            let (path, name) = split(page.path());
            let folder = folders.entry(path).or_default();
            if name != INDEX {
                folder.pages.push((name, page.title()));
                continue;
            }
            folder.pages.insert(0, (name, page.title()));
            folder.index_title = Some(page.title());
            if let Some((parent, name)) = path.strip_suffix('/').map(split) {
                folders.entry(parent).or_default().folders.push((name, page.title()));
            }
        }
        for (path, folder) in &folders {
            let (trail, neighbours) = (Hashed::new(trail(path, &folders)), Hashed::new(folder.links()));
            let (depth, total) = (trail.len() - 1, folder.pages.len());
            for (position, (name, _)) in (1..).zip(&folder.pages) {
                let place =
                    Place { trail: trail.clone(), neighbours: neighbours.clone(), depth, position, total };
                places.insert([*path, *name].concat(), place);
            }
        }
        Self(places)
    }
}

impl Folder<'_> {
    fn links(&self) -> Vec<Link> {
        let link = |&(name, title): &(&str, &str), rest: &str| {
            let href = utf8_percent_encode(name, ESCAPED).chain([rest]).collect();
            Link { label: title.to_owned(), href: Some(href) }
        };
        let pages = self.pages.iter().map(|page| link(page, ""));
        pages.chain(self.folders.iter().map(|folder| link(folder, "/index.html"))).collect()
    }
}

fn trail(folder: &str, folders: &HashMap<&str, Folder<'_>>) -> Vec<Link> {
    let ends = [0].into_iter().chain(folder.match_indices('/').map(|(at, _)| at + 1));
    let link = |end: usize| {
        let (ancestor, below) = folder.split_at(end);
        let title = folders.get(ancestor).and_then(|ancestor| ancestor.index_title);
        let label = ancestor.strip_suffix('/').map_or("Home", |path| title.unwrap_or(split(path).1));
        Link {
            label: label.to_owned(),
            href: title.map(|_| "../".repeat(below.matches('/').count()) + INDEX),
        }
    };
    ends.map(link).collect()
}

/// The folder with its closing `/`, and the name.
fn split(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |at| at + 1))
}
