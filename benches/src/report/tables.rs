//! The measurements as tables.

use super::text::{count, range, ratio, table, time};
use super::{Measured, Results};
use crate::instructions::Counted;
use crate::names::CONTENDERS;
use crate::workloads;

/// One row for each case of the workloads that `include` accepts.
pub fn details(results: &Results, include: impl Fn(&str) -> bool) -> String {
    let header = ["Workload", "Contender", "Time", "To hand-wired", "Range", "Allocations", "Bytes"];
    let mut rows = Vec::new();
    for (workload, title) in workloads::all().filter(|(name, _)| include(name)) {
        for (index, case) in results.of(workload).enumerate() {
            let title = if index == 0 { title } else { "" };
            rows.push(detail_row(results, title, case));
        }
    }
    table(&header, 2, &rows)
}

fn detail_row(results: &Results, title: &str, case: &Measured) -> Vec<String> {
    let nanos = case.nanos();
    let to_hand = results.ratio_to_hand(case);
    let allocations = case.allocations();
    vec![
        title.to_owned(),
        case.contender.to_owned(),
        time(nanos.median),
        to_hand.map(|it| ratio(it.median)).unwrap_or_default(),
        to_hand.map_or_else(|| range(nanos, time), |it| range(it, ratio)),
        allocations.map(|it| count(it.count)).unwrap_or_default(),
        allocations.map(|it| count(it.bytes)).unwrap_or_default(),
    ]
}

/// One row for each workload that `include` accepts, and one column for each contender.
pub fn comparison(results: &Results, include: impl Fn(&str) -> bool) -> String {
    let row = |(workload, title): (&str, &str)| {
        let cells = CONTENDERS.map(|contender| {
            let case = results.find(workload, contender);
            case.map(|case| summary(results, case)).unwrap_or_default()
        });
        [title.to_owned()].into_iter().chain(cells).collect()
    };
    let rows: Vec<Vec<String>> = workloads::all().filter(|(name, _)| include(name)).map(row).collect();
    table(&[&["Workload"], &CONTENDERS[..]].concat(), 1, &rows)
}

fn summary(results: &Results, case: &Measured) -> String {
    let mut cell = time(case.nanos().median);
    if let Some(found) = case.allocations().filter(|found| found.count > 0.0) {
        cell += &format!(" ({})", count(found.count));
    }
    match results.ratio_to_hand(case) {
        Some(found) => format!("**{}**<br>{}<br>{cell}", ratio(found.median), range(found, ratio)),
        None => cell,
    }
}

/// `counted` is `None` if valgrind is absent.
pub fn instructions(counted: Option<&[Counted]>) -> String {
    let Some(counted) = counted else {
        return "Instructions were not counted, because valgrind is not installed.\n".to_owned();
    };
    let row = |&Counted { workload, by_hand, container }: &Counted| {
        let title = workloads::title(workload).to_owned();
        vec![title, format!("{by_hand:.0}"), format!("{container:.0}"), ratio(container / by_hand)]
    };
    let rows: Vec<Vec<String>> = counted.iter().map(row).collect();
    table(&["Workload", "hand-wired", "container", "Ratio"], 1, &rows)
}
