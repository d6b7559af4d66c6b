//! The container's cases under criterion, which compares a run with a saved one.

use container_benches::{CONTAINER, cases_in_process};
use criterion::{Criterion, criterion_group, criterion_main};
use std::cell::LazyCell;

fn container_cases(criterion: &mut Criterion) {
    harness::leave_single_threaded_mode();
    let cases = cases_in_process().into_iter();
    for case in cases.filter(|case| case.contender == CONTAINER) {
        let name = case.workload;
        // Lazy, so that a filter skips the set-up too.
        let mut operation = LazyCell::new(|| case.prepare());
        criterion.bench_function(name, |bencher| {
            let operation = &mut *operation;
            bencher.iter_custom(|repeats| operation.time(repeats));
        });
    }
}

criterion_group!(benches, container_cases);
criterion_main!(benches);
