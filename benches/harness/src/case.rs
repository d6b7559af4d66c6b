//! One contender's way of doing one workload.

use std::time::Duration;

use crate::Allocations;
use crate::operations::{FirstCall, Looped, Threaded, Undropped};

/// Something that is ready to be timed.
pub trait Operation {
    /// Does the work `repeats` times and returns how long that took.
    fn time(&mut self, repeats: u64) -> Duration;

    /// The mean over `repeats` runs, where allocations can be counted.
    fn allocations(&mut self, repeats: u64) -> Option<Allocations> {
        Some(Allocations::during(repeats, || {
            self.time(repeats);
        }))
    }

    /// Whether one sample may hold several runs.
    fn is_repeatable(&self) -> bool {
        true
    }
}

/// One contender's way of doing one workload. Nothing is set up until it is chosen.
pub struct Case {
    /// What is done.
    pub workload: &'static str,
    /// Who does it.
    pub contender: &'static str,
    prepare: Box<dyn FnOnce() -> Box<dyn Operation>>,
}

impl Case {
    /// Times `run` and the drop of its result, on the state that `set_up` makes.
    ///
    /// `run` gets the number of the repeat. `check` gets the results of runs 1 and 2, and panics
    /// unless they show the work that the workload asks for.
    pub fn new<S: 'static, R: 'static>(
        workload: &'static str,
        contender: &'static str,
        set_up: impl FnOnce() -> S + 'static,
        run: impl Fn(&S, u64) -> R + 'static,
        check: fn(&R, &R),
    ) -> Self {
        Self::custom(workload, contender, move || Looped::checked(set_up(), run, check))
    }

    /// As [`Case::new`], with the drop left out of the time. For runs of a microsecond or more.
    pub fn without_drop<S: 'static, R: 'static>(
        workload: &'static str,
        contender: &'static str,
        set_up: impl FnOnce() -> S + 'static,
        run: impl Fn(&S, u64) -> R + 'static,
        check: fn(&R, &R),
    ) -> Self {
        Self::custom(workload, contender, move || Undropped(Looped::checked(set_up(), run, check)))
    }

    /// As [`Case::new`], on `threads` threads that share the state. The time is per run, so it
    /// halves if two threads scale perfectly.
    pub fn on_threads<S: Sync + 'static, R: 'static>(
        threads: u32,
        workload: &'static str,
        contender: &'static str,
        set_up: impl FnOnce() -> S + 'static,
        run: impl Fn(&S, u64) -> R + Sync + 'static,
        check: fn(&R, &R),
    ) -> Self {
        Self::custom(workload, contender, move || Threaded {
            threads,
            each: Looped::checked(set_up(), run, check),
        })
    }

    /// Times one call with no warm-up, and checks it afterwards. For a [`Worker`](crate::Worker),
    /// where each sample is a new process.
    pub fn first_call<R: 'static>(
        workload: &'static str,
        contender: &'static str,
        run: fn() -> R,
        check: fn(&R),
    ) -> Self {
        Self::custom(workload, contender, move || FirstCall { run, check })
    }

    /// A case that does its own timing and checking.
    pub fn custom<O: Operation + 'static>(
        workload: &'static str,
        contender: &'static str,
        prepare: impl FnOnce() -> O + 'static,
    ) -> Self {
        Self { workload, contender, prepare: Box::new(|| Box::new(prepare())) }
    }

    /// `workload/contender`.
    #[must_use]
    pub fn id(&self) -> String {
        format!("{}/{}", self.workload, self.contender)
    }

    /// Sets the case up and checks its work.
    #[must_use]
    pub fn prepare(self) -> Box<dyn Operation> {
        (self.prepare)()
    }
}
