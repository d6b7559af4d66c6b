//! Interleaved rounds, and the statistics taken from them.

use std::thread;
use std::time::Duration;

use crate::{Allocations, Case, Operation};

/// Enough runs to show an allocation that is made only now and then.
const MOST_COUNTED_REPEATS: u64 = 256;

/// How long to measure.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// Each round takes one sample of every case.
    pub rounds: usize,
    /// About how long one sample lasts. A short one is seldom interrupted.
    pub sample: Duration,
}

/// What was measured for one case.
#[derive(Debug)]
pub struct Measurement {
    /// What was done.
    pub workload: &'static str,
    /// Who did it.
    pub contender: &'static str,
    /// Counted apart from the timing.
    pub allocations: Option<Allocations>,
    /// Nanoseconds for one operation, in each round.
    pub nanos_by_round: Vec<f64>,
}

impl Measurement {
    /// Nanoseconds for one operation.
    #[must_use]
    pub fn nanos(&self) -> Quartiles {
        Quartiles::of(self.nanos_by_round.clone())
    }

    /// This case's time over that of `base`, from the same call of [`measure`].
    ///
    /// Samples are divided round by round, so a drift in the machine's speed cancels.
    #[must_use]
    pub fn ratio_to(&self, base: &Self) -> Quartiles {
        let rounds = self.nanos_by_round.iter().zip(&base.nanos_by_round);
        Quartiles::of(rounds.map(|(own, base)| own / base).collect())
    }
}

/// The median of some samples, and the bounds of their middle half.
#[derive(Clone, Copy, Debug)]
pub struct Quartiles {
    /// A quarter of the samples are below this.
    pub low: f64,
    /// Half are below this.
    pub median: f64,
    /// A quarter are above this.
    pub high: f64,
}

impl Quartiles {
    fn of(mut samples: Vec<f64>) -> Self {
        samples.sort_by(f64::total_cmp);
        let at = |share: f64| {
            let rank = share * (samples.len() - 1) as f64;
            let (below, above) = (samples[rank as usize], samples[rank.ceil() as usize]);
            below + (above - below) * rank.fract()
        };
        Self { low: at(0.25), median: at(0.5), high: at(0.75) }
    }
}

/// glibc's allocator skips its locks until a process starts a second thread. Servers have done so.
pub fn leave_single_threaded_mode() {
    thread::scope(|scope| {
        scope.spawn(|| {});
    });
}

/// Checks and measures `cases`, taking turns among them. The results are in the same order.
#[must_use]
pub fn measure(cases: Vec<Case>, schedule: Schedule) -> Vec<Measurement> {
    let mut running: Vec<_> = cases.into_iter().map(|case| Running::start(case, schedule.sample)).collect();
    for round in 0..schedule.rounds {
        // Going back and forth keeps neighbours close in time and favours neither.
        if round % 2 == 0 {
            running.iter_mut().for_each(Running::sample);
        } else {
            running.iter_mut().rev().for_each(Running::sample);
        }
    }
    running.into_iter().map(|case| case.found).collect()
}

struct Running {
    operation: Box<dyn Operation>,
    repeats: u64,
    found: Measurement,
}

impl Running {
    fn start(case: Case, sample: Duration) -> Self {
        let (workload, contender) = (case.workload, case.contender);
        let mut operation = case.prepare();
        let repeats = repeats_that_fill(sample, &mut *operation);
        let found = Measurement {
            workload,
            contender,
            allocations: operation.allocations(repeats.min(MOST_COUNTED_REPEATS)),
            nanos_by_round: Vec::new(),
        };
        Self { operation, repeats, found }
    }

    fn sample(&mut self) {
        let nanos = self.operation.time(self.repeats).as_nanos() as f64;
        self.found.nanos_by_round.push(nanos / self.repeats as f64);
    }
}

fn repeats_that_fill(sample: Duration, operation: &mut dyn Operation) -> u64 {
    if !operation.is_repeatable() {
        return 1;
    }
    let mut repeats = 1;
    loop {
        // The better of two tries, so that one interruption does not end the search early.
        let elapsed = operation.time(repeats).min(operation.time(repeats));
        if elapsed >= sample / 4 {
            return (repeats as f64 * sample.div_duration_f64(elapsed)).ceil() as u64;
        }
        repeats *= 4;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reports the given time for each sample in turn.
    struct Scripted(std::vec::IntoIter<u64>);

    impl Operation for Scripted {
        fn time(&mut self, _: u64) -> Duration {
            Duration::from_nanos(self.0.next().unwrap())
        }

        fn allocations(&mut self, _: u64) -> Option<Allocations> {
            None
        }

        fn is_repeatable(&self) -> bool {
            false
        }
    }

    #[test]
    fn a_ratio_survives_drift_and_an_interrupted_sample() {
        let cases = [vec![10, 10, 20, 40, 40], vec![30, 900, 60, 120, 120]]
            .map(|nanos| Case::custom("work", "scripted", || Scripted(nanos.into_iter())));
        let schedule = Schedule { rounds: 5, sample: Duration::ZERO };
        let found = measure(cases.into(), schedule);
        assert_eq!(found[0].nanos().median, 20.0);
        assert_eq!(found[1].nanos().median, 120.0);
        assert_eq!(found[1].ratio_to(&found[0]).median, 3.0);
    }

    #[test]
    fn quartiles_lie_between_samples() {
        let found = Quartiles::of(vec![8.0, 4.0]);
        assert_eq!((found.low, found.median, found.high), (5.0, 6.0, 7.0));
    }

    #[test]
    #[should_panic(expected = "same work")]
    fn a_case_that_fails_its_check_is_never_timed() {
        let check = |a: &u64, b: &u64| assert_eq!(a, b, "same work");
        drop(Case::new("work", "cheat", || (), |(), repeat| repeat, check).prepare());
    }
}
