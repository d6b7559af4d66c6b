//! The same generator on the same pages, with and without a memory.

use std::fs;
use std::path::Path;

use container::BoxError;

use crate::content;
use crate::generator::{Task, Timing};

/// A run with a memory is short, so it is repeated more often than one without.
const RESTARTS: usize = 5;
const EDITS: usize = 15;

/// Prints a table for the pages that `fill` writes. Returns the seconds with a memory of a cold build, a
/// restart and an edit.
pub fn measure(
    rounds: usize,
    fill: impl FnOnce(&Path) -> Result<(), BoxError>,
) -> Result<[f64; 3], BoxError> {
    let scratch = tempfile::tempdir()?;
    fill(&scratch.path().join("pages"))?;
    let task = |remembers, edits| Task { scratch: scratch.path().to_owned(), remembers, edits };
    let (fresh, remembered) = (task(false, 0), task(true, 0));

    let (mut cold, mut pages) = ([Vec::new(), Vec::new()], 0);
    for round in 0..rounds {
        // Old output is moved aside. Deleting it would slow the file system during the next build.
        for (number, old) in [fresh.output(), remembered.output(), remembered.cache()].iter().enumerate() {
            if old.exists() {
                fs::rename(old, scratch.path().join(format!("old-{round}-{number}")))?;
            }
        }
        for side in [round % 2, 1 - round % 2] {
            let timing = [&fresh, &remembered][side].spawn()?;
            cold[side].push(timing.seconds);
            pages = timing.written;
        }
    }
    let restarts: Vec<f64> =
        (0..RESTARTS).map(|_| restart_seconds(&remembered.spawn()?)).collect::<Result<_, _>>()?;
    // A pass with no memory is slow, so one process gives both its restart and its edit.
    let without = task(false, 1).spawn()?;
    let restart = [vec![restart_seconds(&without)?], restarts];
    remembered.spawn()?;
    assert_same(&fresh.output(), &remembered.output())?;
    let edit = [without.edit_seconds, task(true, EDITS).spawn()?.edit_seconds];

    let [sources, output, cache] =
        [scratch.path().join("pages"), fresh.output(), remembered.cache()].map(megabytes);
    println!(
        "{pages} pages: {:.1} MB of Markdown, {:.1} MB of HTML, a store of {:.1} MB",
        sources?, output?, cache?
    );
    println!("{:20}{:>30}{:>30}", "", "no memory (range)", "memory (range)");
    let rows = [("cold build", cold), ("unchanged restart", restart), ("one edit, watching", edit)];
    let medians = rows.map(|(name, samples)| {
        let [(without, left), (with, right)] = samples.map(summary);
        let ratio = if name == "cold build" {
            format!("{:.2}x the time", with / without)
        } else {
            format!("{:.1}x faster", without / with)
        };
        println!("{name:20}{left:>30}{right:>30}    {ratio}");
        with
    });
    println!();
    Ok(medians)
}

fn restart_seconds(timing: &Timing) -> Result<f64, BoxError> {
    let seconds = timing.seconds - timing.edit_seconds.iter().sum::<f64>();
    if timing.written == 0 { Ok(seconds) } else { Err("an unchanged restart wrote pages".into()) }
}

fn assert_same(left: &Path, right: &Path) -> Result<(), BoxError> {
    let (lefts, rights) = (content::files_under(left)?, content::files_under(right)?);
    if lefts.len() != rights.len() {
        return Err("the two builds wrote different numbers of pages".into());
    }
    for (left, right) in lefts.iter().zip(rights) {
        if left.file_name() != right.file_name() || fs::read(left)? != fs::read(right)? {
            return Err(format!("{} differs between the two builds", left.display()).into());
        }
    }
    Ok(())
}

fn megabytes(folder: impl AsRef<Path>) -> Result<f64, BoxError> {
    let files = content::files_under(folder.as_ref())?;
    let bytes = files.iter().map(|file| file.metadata().map(|found| found.len())).sum::<Result<u64, _>>()?;
    Ok(bytes as f64 / 1e6)
}

/// The median, and a text with it and the range.
fn summary(mut seconds: Vec<f64>) -> (f64, String) {
    seconds.sort_by(f64::total_cmp);
    let last = seconds.len() - 1;
    let median = seconds[last / 2].midpoint(seconds[last.div_ceil(2)]);
    let range = if last == 0 {
        "one run".into()
    } else {
        format!("{:.0}-{:.0}", seconds[0] * 1e3, seconds[last] * 1e3)
    };
    (median, format!("{:.1} ms ({range})", median * 1e3))
}
