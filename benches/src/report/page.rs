//! Puts the figures of a run into the performance page.

use std::fs;

use super::{Results, chart, machine, ratios, tables};
use crate::workloads::is_everyday;
use crate::{Result, repository};

pub fn write_docs(results: &Results, instructions: String) -> Result<()> {
    let docs = repository().join("docs");
    let path = docs.join("performance.md");
    let mut page =
        fs::read_to_string(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    let with_peers = |workload: &str| results.has_peers(workload) && !is_everyday(workload);
    let the_rest = |workload: &str| !results.has_peers(workload) && !is_everyday(workload);
    for (name, figures) in [
        ("machine", machine::describe()),
        ("comparison", tables::comparison(results, with_peers)),
        ("everyday", tables::comparison(results, is_everyday)),
        ("instructions", instructions),
        ("ratios", ratios(results).unwrap_or_default()),
        ("details", tables::details(results, the_rest)),
    ] {
        page = replace_section(&page, name, &figures)?;
    }
    fs::write(docs.join("performance.svg"), chart::draw(results)?)?;
    fs::write(path, page)?;
    eprintln!("wrote docs/performance.md and docs/performance.svg");
    Ok(())
}

fn replace_section(page: &str, name: &str, figures: &str) -> Result<String> {
    let (open, close) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
    let missing = || format!("docs/performance.md needs the line {open}, and later {close}");
    let (before, rest) = page.split_once(&open).ok_or_else(missing)?;
    let (_, after) = rest.split_once(&close).ok_or_else(missing)?;
    Ok(format!("{before}{open}\n\n{figures}\n{close}{after}"))
}
