//! Numbers and tables as text.

use harness::Spread;

/// Three significant digits, or more for a number of 1,000 and up.
fn rounded(number: f64) -> String {
    let decimals = usize::from(number < 99.95) + usize::from(number < 9.995);
    format!("{number:.decimals$}")
}

pub fn time(nanos: f64) -> String {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let unit = units.into_iter().find(|(size, _)| nanos >= size * 0.9995);
    let (size, name) = unit.unwrap_or((1.0, "ns"));
    format!("{} {name}", rounded(nanos / size))
}

pub fn ratio(ratio: f64) -> String {
    format!("{}x", rounded(ratio))
}

pub fn range(spread: Spread, show: fn(f64) -> String) -> String {
    format!("{} to {}", show(spread.least), show(spread.most))
}

/// A mean that is whole, unless some runs allocate more than others.
pub fn count(count: f64) -> String {
    ((count * 100.0).round() / 100.0).to_string()
}

/// A Markdown table, padded to be read in a terminal too. The first `labels` columns are text.
pub fn table(header: &[&str], labels: usize, rows: &[Vec<String>]) -> String {
    let header: Vec<String> = header.iter().map(|&title| title.to_owned()).collect();
    let width = |column: usize| {
        let cells = rows.iter().chain([&header]).map(|row| &row[column]);
        cells.map(|cell| cell.chars().count()).fold(3, usize::max)
    };
    let line = |cell: &dyn Fn(usize, usize) -> String| {
        let cells: Vec<String> = (0..header.len()).map(|at| cell(at, width(at))).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let row = |row: &Vec<String>| {
        line(&|at, width| match at < labels {
            true => format!("{:<width$}", row[at]),
            false => format!("{:>width$}", row[at]),
        })
    };
    let rule = line(&|at, width| format!("{:->width$}", if at < labels { "" } else { ":" }));
    [row(&header), rule, rows.iter().map(row).collect()].concat()
}
