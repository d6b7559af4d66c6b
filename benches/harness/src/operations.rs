//! The loops that hold the clock.

use std::hint::black_box;
use std::sync::Barrier;
use std::thread;
use std::time::{Duration, Instant};

use crate::{Allocations, Operation};

pub(crate) struct Looped<S, F> {
    state: S,
    run: F,
}

impl<S, R, F: Fn(&S, u64) -> R> Looped<S, F> {
    pub(crate) fn checked(state: S, run: F, check: fn(&R, &R)) -> Self {
        check(&run(&state, 1), &run(&state, 2));
        Self { state, run }
    }

    /// Never inlined, so that a profiler can be told to count this function alone.
    #[inline(never)]
    fn timed_loop(&self, repeats: u64) -> Duration {
        let start = Instant::now();
        for repeat in 0..repeats {
            // Hiding the state keeps the optimiser from hoisting a lookup out of the loop.
            black_box((self.run)(black_box(&self.state), repeat));
        }
        start.elapsed()
    }
}

impl<S, R, F: Fn(&S, u64) -> R> Operation for Looped<S, F> {
    fn time(&mut self, repeats: u64) -> Duration {
        self.timed_loop(repeats)
    }
}

pub(crate) struct Undropped<S, F>(pub(crate) Looped<S, F>);

impl<S, R, F: Fn(&S, u64) -> R> Operation for Undropped<S, F> {
    fn time(&mut self, repeats: u64) -> Duration {
        let Looped { state, run } = &self.0;
        (0..repeats).map(|repeat| timed_call(|| run(black_box(state), repeat)).0).sum()
    }
}

#[inline(never)]
fn timed_call<R>(run: impl FnOnce() -> R) -> (Duration, R) {
    let start = Instant::now();
    let result = black_box(run());
    (start.elapsed(), result)
}

pub(crate) struct FirstCall<R> {
    pub(crate) run: fn() -> R,
    pub(crate) check: fn(&R),
}

impl<R> Operation for FirstCall<R> {
    fn time(&mut self, _: u64) -> Duration {
        let (elapsed, result) = timed_call(self.run);
        (self.check)(&result);
        elapsed
    }

    fn allocations(&mut self, _: u64) -> Option<Allocations> {
        Some(Allocations::during(1, || drop(black_box((self.run)()))))
    }

    fn is_repeatable(&self) -> bool {
        false
    }
}

pub(crate) struct Threaded<S, F> {
    pub(crate) threads: u32,
    pub(crate) each: Looped<S, F>,
}

impl<S: Sync, R, F: Fn(&S, u64) -> R + Sync> Operation for Threaded<S, F> {
    fn time(&mut self, repeats: u64) -> Duration {
        let all_ready = Barrier::new(self.threads as usize);
        let work = || {
            all_ready.wait();
            let start = Instant::now();
            (start, start + self.each.timed_loop(repeats))
        };
        // First start to last end: threads that took turns must not pass for parallel ones.
        let (start, end) = thread::scope(|scope| {
            let running: Vec<_> = (0..self.threads).map(|_| scope.spawn(work)).collect();
            running
                .into_iter()
                .map(|thread| thread.join().expect("a timed thread panicked"))
                .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
                .expect("a case has at least one thread")
        });
        (end - start) / self.threads
    }

    /// Counted on this thread, to leave out what spawning allocates.
    fn allocations(&mut self, repeats: u64) -> Option<Allocations> {
        self.each.allocations(repeats)
    }
}
