//! A scan whose path covers two releases of one crate.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::base::{Error, Lint, Site};
use crate::model::Entry;

/// Takes out of `covered`, and returns, the other releases of the crate that `call` stands in.
/// Any other crate with several releases gives a warning.
pub(super) fn separate(
    covered: &mut Vec<&'static Entry>,
    call: Site,
    warnings: &mut Vec<Error>,
) -> Vec<&'static Entry> {
    let mut others = Vec::new();
    for (package, versions) in packages_with_several_releases(covered) {
        let of_release = |version: &'static str| {
            covered.iter().filter(move |entry| entry.package == [Some(package), Some(version)])
        };
        // One release may lie in a folder of another, so the deepest folder that has the call counts.
        let depth = |version: &'static str| {
            let folders = of_release(version).map(|entry| source_folder(entry.label().site.file));
            folders
                .filter(|folder| has_file(folder, call.file))
                .map(|folder| folder.components().count())
                .max()
        };
        let deepest = versions.iter().filter_map(|version| depth(version)).max();
        let callers: Vec<_> =
            versions.iter().filter(|version| deepest.is_some() && depth(version) == deepest).collect();
        if let [&own] = callers[..] {
            others.extend(
                covered.extract_if(.., |it| it.package[0] == Some(package) && it.package[1] != Some(own)),
            );
        } else {
            warnings.push(two_releases(package, &versions, call));
        }
    }
    others
}

fn packages_with_several_releases(
    entries: &[&'static Entry],
) -> BTreeMap<&'static str, BTreeSet<&'static str>> {
    let mut versions: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    // A crate's entries are linked in long runs, and most scans cover one crate.
    // Comparing addresses is enough here, since a run that is split is only looked at twice.
    let addresses = |entry: &Entry| entry.package.map(|text| text.map(std::ptr::from_ref));
    let runs = entries.chunk_by(|a, b| addresses(a) == addresses(b));
    if runs.clone().nth(1).is_some() {
        for run in runs {
            if let [Some(package), Some(version)] = run[0].package {
                versions.entry(package).or_default().insert(version);
            }
        }
    }
    versions.retain(|_, versions| versions.len() > 1);
    versions
}

/// The `src` folder that `file` lies under, or else its own folder.
fn source_folder(file: &str) -> &Path {
    let file = Path::new(file);
    file.ancestors().find(|folder| folder.ends_with("src")).or(file.parent()).unwrap_or(file)
}

fn has_file(folder: &Path, file: &str) -> bool {
    let file = Path::new(file);
    file.starts_with(folder) && file.is_absolute() == folder.is_absolute()
}

fn two_releases(package: &str, versions: &BTreeSet<&str>, call: Site) -> Error {
    let versions = Vec::from_iter(versions.iter().copied()).join(" and ");
    let headline = format!(
        "the scan at {call} covers the releases {versions} of `{package}`, and registers the items of each"
    );
    Error::warning(Lint::TwoReleases, call, headline)
        .help("pass the entry point of the release that you want to `Builder::setup`: a scan that a crate calls takes only its own release")
        .help(format!("or keep to one release: `cargo tree --duplicates` shows what needs each `{package}`"))
}
