//! The figures that the container is held to.

use harness::Allocations;

use super::{Results, text};
use crate::names::{CONTAINER, DILL, FROODI, HAND, MORE_DI};
use crate::workloads::*;

type Name = &'static str;

/// Something about the container, where less is better.
#[derive(Clone, Copy)]
enum Figure {
    /// Its time on a workload, over another contender's.
    Against(Name, Name),
    /// Its time on one workload, over its time on another.
    Time(Name, Name),
    /// Likewise, the most memory that it holds.
    Memory(Name, Name),
    /// How far the bytes that it allocates differ between two workloads.
    BytesApart(Name, Name),
    /// Its allocations on a workload, less those of hand-wired code.
    ExtraAllocations(Name),
    /// The speed-up of hand-wired code on two threads, over its own.
    Scaling,
}

use Figure::{Against, BytesApart, ExtraAllocations, Memory, Scaling, Time};

/// The most that a figure may be, then the aim. Either may be absent.
type Limits = &'static [f64];

/// The aim is "equal", and two timings of the same code differ by a few per cent.
const UNAFFECTED: Limits = &[1.2, 1.05];
/// For ten times the registrations. Linear is 10.
const ABOUT_LINEAR: Limits = &[15.0];
/// For ten times the context types. A cost that grew as the product would be 10.
const NOT_THE_PRODUCT: Limits = &[1.5];

const TARGETS: &[(&str, Figure, Limits)] = &[
    ("singleton, to hand-wired", Against(SINGLETON, HAND), &[2.5, 1.3]),
    ("chain of ten, to hand-wired", Against(CHAIN, HAND), &[1.6, 1.1]),
    ("request, to hand-wired", Against(REQUEST, HAND), &[4.0, 2.0]),
    ("request, allocations beyond the user's objects", ExtraAllocations(REQUEST), &[2.0, 1.0]),
    ("request with a context, to the plain one", Time(REQUEST_CONTEXT, REQUEST), &[1.3, 1.1]),
    ("async request, to froodi", Against(REQUEST_ASYNC, FROODI), &[1.0]),
    ("request, 10,000 scoped to 10", Time(REQUEST_10K, REQUEST_10), UNAFFECTED),
    ("request, difference in bytes", BytesApart(REQUEST_10K, REQUEST_10), &[0.0]),
    ("empty child, 10,000 scoped to 10", Time(CHILD_10K, CHILD_10), UNAFFECTED),
    ("empty child, difference in bytes", BytesApart(CHILD_10K, CHILD_10), &[0.0]),
    ("overriding child, 10,000 scoped to 10", Time(OVERRIDE_10K, OVERRIDE_10), UNAFFECTED),
    ("overriding child, difference in bytes", BytesApart(OVERRIDE_10K, OVERRIDE_10), &[0.0]),
    ("two threads, hand-wired speed-up to the container's", Scaling, &[1.0]),
    ("build time, 10,000 registrations to 1,000", Time(BUILD_10K_100, BUILD_1K_100), ABOUT_LINEAR),
    ("build memory, 10,000 registrations to 1,000", Memory(BUILD_10K_100, BUILD_1K_100), ABOUT_LINEAR),
    ("build time, 100 context types to 10", Time(BUILD_10K_100, BUILD_10K_10), NOT_THE_PRODUCT),
    ("build memory, 100 context types to 10", Memory(BUILD_10K_100, BUILD_10K_10), NOT_THE_PRODUCT),
    ("start-up, to dill", Against(START, DILL), &[1.0, 0.5]),
    ("dev build, to more-di", Against(COMPILE, MORE_DI), &[1.0, 0.5]),
    ("rebuild, to building from scratch", Time(REBUILD, FROM_SCRATCH), &[]),
    ("singleton through Live, to the plain one", Time(LIVE_SINGLETON, SINGLETON), &[]),
    ("request through Live, to the plain one", Time(LIVE_REQUEST, REQUEST), &[]),
    ("the same on two threads", Time(LIVE_TWO_THREADS, TWO_THREADS), &[]),
];

impl Figure {
    /// `None` if a case that it needs was not run.
    fn measured(self, results: &Results) -> Option<f64> {
        let time = |own: (Name, Name), base: (Name, Name)| {
            let (own, base) = (results.find(own.0, own.1)?, results.find(base.0, base.1)?);
            Some(own.ratio_to(base).median)
        };
        let heap =
            |workload, contender| -> Option<Allocations> { results.find(workload, contender)?.allocations };
        let speed_up = |contender| time((ONE_THREAD, contender), (TWO_THREADS, contender));
        Some(match self {
            Against(workload, other) => time((workload, CONTAINER), (workload, other))?,
            Time(own, base) => time((own, CONTAINER), (base, CONTAINER))?,
            Memory(own, base) => heap(own, CONTAINER)?.peak_bytes / heap(base, CONTAINER)?.peak_bytes,
            BytesApart(a, b) => (heap(a, CONTAINER)?.bytes - heap(b, CONTAINER)?.bytes).abs(),
            ExtraAllocations(workload) => heap(workload, CONTAINER)?.count - heap(workload, HAND)?.count,
            Scaling => speed_up(HAND)? / speed_up(CONTAINER)?,
        })
    }

    fn show(self, value: f64) -> String {
        match self {
            BytesApart(..) | ExtraAllocations(_) => text::count(value),
            Against(..) | Time(..) | Memory(..) | Scaling => text::ratio(value),
        }
    }
}

/// The targets that this run can judge, if there are any.
pub fn targets(results: &Results) -> Option<String> {
    let row = |&(title, figure, limits): &(&str, Figure, Limits)| {
        let measured = figure.measured(results)?;
        let verdict = |&limit: &f64| {
            let outcome = if measured <= limit { "met" } else { "MISSED" };
            format!("{} {outcome}", figure.show(limit))
        };
        let [must, aim] = [0, 1].map(|at| limits.get(at).map(verdict).unwrap_or_default());
        Some(vec![title.to_owned(), figure.show(measured), must, aim])
    };
    let rows: Vec<Vec<String>> = TARGETS.iter().filter_map(row).collect();
    let header = ["Figure", "Measured", "At most", "Aim"];
    (!rows.is_empty()).then(|| text::table(&header, 1, &rows))
}
