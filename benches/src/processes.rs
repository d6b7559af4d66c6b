//! Measures a group in several processes, each of which is this program run with `--sample`.
//!
//! Such a process prints a line for each case: its three allocation figures, which are empty where
//! nothing can be counted, and then its time in each round. Tabs separate them.

use harness::{Allocations, Case, Measurement};

use crate::report::{Measured, Results};

pub fn print_sample(measurements: &[Measurement]) {
    for Measurement { allocations, nanos_by_round, .. } in measurements {
        let heap = allocations.map(|it| [it.count, it.bytes, it.peak_bytes].map(|it| it.to_string()));
        let times = nanos_by_round.iter().map(f64::to_string);
        println!("{}", heap.unwrap_or_default().into_iter().chain(times).collect::<Vec<_>>().join("\t"));
    }
}

/// `cases` are those that this command line selects in `group`, which each process selects again.
pub fn measure(group: &str, cases: &[Case], processes: usize) -> Results {
    let own_arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> =
        ["--sample", group].into_iter().chain(own_arguments.iter().map(String::as_str)).collect();
    let samples: Vec<_> = (0..processes).map(|_| harness::rows_from_new_process(&arguments)).collect();
    let gather = |(line, case): (usize, &Case)| Measured {
        workload: case.workload,
        contender: case.contender,
        by_process: samples.iter().map(|sample| parse(case, &sample[line])).collect(),
    };
    Results(cases.iter().enumerate().map(gather).collect())
}

fn parse(case: &Case, cells: &[String]) -> Measurement {
    let number = |cell: &String| cell.parse().expect("a number");
    let (heap, times) = cells.split_at(3);
    let allocations = (!heap[0].is_empty()).then(|| Allocations {
        count: number(&heap[0]),
        bytes: number(&heap[1]),
        peak_bytes: number(&heap[2]),
    });
    let nanos_by_round = times.iter().map(number).collect();
    Measurement { workload: case.workload, contender: case.contender, allocations, nanos_by_round }
}
