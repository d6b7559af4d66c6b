//! Errors of scanning.

use crate::base::{BoxError, Error, ErrorKind, Label, Lint, Site};
use crate::base::{listing, near_misses};
use crate::model::entries;

const STARTS_WITH_CRATE: &str = "a path starts with the name of its crate, as `module_path!()` gives it";

pub(crate) fn discovery_is_off(site: Site) -> Error {
    Error::new(
        ErrorKind::Scan,
        format!("the scan at {site} cannot find anything without the feature `discovery`"),
    )
    .help("turn the feature on, or name each type with `Builder::register`")
}

pub(crate) fn empty_scan(path: &str, site: Site, is_all_manual: bool) -> Error {
    let error = Error::new(
        ErrorKind::Scan,
        format!("the scan of `{}` ({site}) matches no annotated item", path.escape_debug()),
    );
    if is_all_manual {
        return error
            .help("what is there is marked `manual`, which a scan never finds: use `Builder::register`");
    }
    let written = path.split("::").next().unwrap_or_default();
    let krate = written.replace('-', "_");
    let linked = annotated_crates();
    let near = near_paths(path);
    let error = if near.is_empty() { error } else { error.help(format!("did you mean {near}?")) };
    if matches!(written, "crate" | "self" | "super" | "") {
        return error.help(STARTS_WITH_CRATE);
    }
    if linked.contains(&written) {
        return error
            .help("the crate is linked, so check the rest of the path; a scan finds no generic items")
            .help(format!(
                "a scan covers one module and those inside it: for the whole crate, call `scan({written:?})`"
            ));
    }
    if linked.contains(&krate.as_str()) {
        return error.help("a path has `_` where the name of a package has `-`");
    }
    // It may as well be a module, or a binary whose items are all in its library.
    let error = if linked.is_empty() {
        error
    } else {
        let linked = listing(linked.iter().map(|name| format!("`{name}`")));
        error.help(format!("{STARTS_WITH_CRATE}; there are annotated items in {linked}"))
    };
    let krate = krate.escape_debug();
    error.help(format!("if `{krate}` is a dependency that no code names, it is not linked: write `use {krate} as _;`, or pass its entry point to `Builder::setup`"))
}

/// The linked crates that have annotated items, by name.
fn annotated_crates() -> Vec<&'static str> {
    let mut crates: Vec<_> = entries().iter().filter_map(|entry| entry.module.split("::").next()).collect();
    crates.sort_unstable();
    crates.dedup();
    crates
}

/// The modules and items whose path is close to `path`, or ends as it does.
fn near_paths(path: &str) -> String {
    let mut known: Vec<String> = entries()
        .iter()
        .flat_map(|entry| {
            let outer = entry.module.match_indices("::").map(|(end, _)| entry.module[..end].to_owned());
            outer.chain([entry.module.to_owned(), entry.path()])
        })
        .collect();
    known.sort_unstable();
    known.dedup();
    // A long path is within a few edits of all its neighbours, so each segment must be close too.
    let is_close = |(own, wanted): (&str, &str)| own == wanted || !near_misses(wanted, [own]).is_empty();
    let is_alike = |own: &&String| {
        own.matches("::").count() == path.matches("::").count()
            && own.split("::").zip(path.split("::")).all(is_close)
    };
    let mut near = near_misses(path, known.iter().filter(is_alike));
    if near.is_empty() {
        let ending = format!("::{}", path.rsplit("::").next().unwrap_or(path));
        near.extend(known.into_iter().filter(|known| known.ends_with(&ending)));
    }
    listing(near.iter().map(|path| format!("`{path}`")))
}

fn idle_filter(filter: &str, argument: &str, site: Site) -> Error {
    let headline = format!("`{filter}({argument:?})` matches no item that the scan at {site} covers");
    Error::warning(Lint::IdleFilter, site, headline)
}

pub(crate) fn idle_ignore(path: &str, site: Site) -> Error {
    idle_filter("ignore", path, site).help("correct it or leave it out; a relative path starts with `::`")
}

pub(crate) fn idle_category(
    category: &str,
    site: Site,
    known: impl Iterator<Item = impl AsRef<str>>,
) -> Error {
    let help = match near_misses(category, known).first() {
        Some(near) => format!("did you mean {near:?}?"),
        None => format!("mark items with `#[injectable(category = {category:?})]`, or leave it out"),
    };
    idle_filter("category", category, site).help(help)
}

pub(crate) fn setup_failed(label: &Label, source: BoxError) -> Error {
    Error::new(ErrorKind::Scan, format!("the setup function {} failed", label.placed()))
        .caused_by(source)
        .help("to go on without it, let the error pass in `Scan::on_error`")
}
