//! The measurements as tables.

use harness::Measurement;

use super::Results;
use super::text::{count, ratio, table, time};
use crate::names::{CONTENDERS, HAND};
use crate::workloads;

/// One row for each case of the workloads that `include` accepts.
pub fn details(results: &Results, include: impl Fn(&str) -> bool) -> String {
    let header = ["Workload", "Contender", "Time", "To hand-wired", "Middle half", "Allocations", "Bytes"];
    let mut rows = Vec::new();
    for (workload, title) in workloads::all().filter(|(name, _)| include(name)) {
        for (index, case) in results.of(workload).enumerate() {
            let title = if index == 0 { title } else { "" };
            rows.push(detail_row(results, title, case));
        }
    }
    table(&header, 2, &rows)
}

fn detail_row(results: &Results, title: &str, case: &Measurement) -> Vec<String> {
    let nanos = case.nanos();
    let to_hand = results.ratio_to_hand(case).filter(|_| case.contender != HAND);
    let middle_half = match to_hand {
        Some(found) => format!("{} to {}", ratio(found.low), ratio(found.high)),
        None => format!("{} to {}", time(nanos.low), time(nanos.high)),
    };
    let allocations = case.allocations;
    vec![
        title.to_owned(),
        case.contender.to_owned(),
        time(nanos.median),
        to_hand.map(|it| ratio(it.median)).unwrap_or_default(),
        middle_half,
        allocations.map(|it| count(it.count)).unwrap_or_default(),
        allocations.map(|it| count(it.bytes)).unwrap_or_default(),
    ]
}

/// One row for each workload that a peer does, and one column for each contender.
pub fn comparison(results: &Results) -> String {
    let row = |(workload, title): (&str, &str)| {
        let cells = CONTENDERS.map(|contender| {
            let case = results.find(workload, contender);
            case.map(|case| summary(results, case)).unwrap_or_default()
        });
        [title.to_owned()].into_iter().chain(cells).collect()
    };
    let shared = workloads::all().filter(|(name, _)| results.has_peers(name));
    let rows: Vec<Vec<String>> = shared.map(row).collect();
    table(&[&["Workload"], &CONTENDERS[..]].concat(), 1, &rows)
}

fn summary(results: &Results, case: &Measurement) -> String {
    let mut cell = time(case.nanos().median);
    if let Some(found) = case.allocations.filter(|found| found.count > 0.0) {
        cell += &format!(" ({})", count(found.count));
    }
    match results.ratio_to_hand(case) {
        Some(found) if case.contender != HAND => format!("**{}**<br>{cell}", ratio(found.median)),
        _ => cell,
    }
}
