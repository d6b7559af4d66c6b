//! The container beside itself: how its costs grow, and what `Live` and `rebuild` change.

use harness::Spread;

use super::{Results, text};
use crate::names::CONTAINER;
use crate::workloads::*;

type Workload = &'static str;

#[derive(Clone, Copy)]
enum Ratio {
    /// The time of one workload, over that of another in its group.
    Time(Workload, Workload),
    /// Likewise, the most memory that is held.
    Memory(Workload, Workload),
}

use Ratio::{Memory, Time};

const RATIOS: &[(&str, Ratio)] = &[
    ("request with a context, to the plain one", Time(REQUEST_CONTEXT, REQUEST)),
    ("request, 10,000 scoped to 10", Time(REQUEST_10K, REQUEST_10)),
    ("empty child, 10,000 scoped to 10", Time(CHILD_10K, CHILD_10)),
    ("overriding child, 10,000 scoped to 10", Time(OVERRIDE_10K, OVERRIDE_10)),
    ("request, two threads to one", Time(TWO_THREADS, ONE_THREAD)),
    ("build time, 10,000 registrations to 1,000", Time(BUILD_10K_100, BUILD_1K_100)),
    ("build memory, 10,000 registrations to 1,000", Memory(BUILD_10K_100, BUILD_1K_100)),
    ("build time, 100 context types to 10", Time(BUILD_10K_100, BUILD_10K_10)),
    ("build memory, 100 context types to 10", Memory(BUILD_10K_100, BUILD_10K_10)),
    ("rebuild, to building from scratch", Time(REBUILD, FROM_SCRATCH)),
    ("singleton through Live, to the plain one", Time(LIVE_SINGLETON, SINGLETON)),
    ("request through Live, to the plain one", Time(LIVE_REQUEST, REQUEST)),
    ("the same on two threads", Time(LIVE_TWO_THREADS, TWO_THREADS)),
];

impl Ratio {
    /// `None` if a case that it needs was not run.
    fn measured(self, results: &Results) -> Option<Spread> {
        let find = |workload| results.find(workload, CONTAINER);
        let peak = |workload| Some(find(workload)?.allocations()?.peak_bytes);
        Some(match self {
            Time(own, base) => find(own)?.ratio_to(find(base)?),
            Memory(own, base) => Spread::of([peak(own)? / peak(base)?]),
        })
    }
}

/// The ratios that this run has the cases for, if there are any.
pub fn ratios(results: &Results) -> Option<String> {
    let row = |&(title, ratio): &(&str, Ratio)| {
        let found = ratio.measured(results)?;
        let range = if let Time(..) = ratio { text::range(found, text::ratio) } else { String::new() };
        Some(vec![title.to_owned(), text::ratio(found.median), range])
    };
    let rows: Vec<Vec<String>> = RATIOS.iter().filter_map(row).collect();
    (!rows.is_empty()).then(|| text::table(&["Figure", "Ratio", "Range"], 1, &rows))
}
