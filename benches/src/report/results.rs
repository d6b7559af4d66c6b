//! The measurements of one run.

use harness::{Allocations, Measurement, Spread};

use crate::names::{HAND, is_peer};

/// One case, as each of several processes measured it.
pub struct Measured {
    pub workload: &'static str,
    pub contender: &'static str,
    pub by_process: Vec<Measurement>,
}

impl Measured {
    pub fn nanos(&self) -> Spread {
        Spread::of(self.by_process.iter().map(|found| found.nanos().median))
    }

    /// Times are divided within each process, so `base` must be in the same group.
    pub fn ratio_to(&self, base: &Self) -> Spread {
        let processes = self.by_process.iter().zip(&base.by_process);
        Spread::of(processes.map(|(own, base)| own.ratio_to(base).median))
    }

    pub fn allocations(&self) -> Option<Allocations> {
        self.by_process.first()?.allocations
    }
}

#[derive(Default)]
pub struct Results(pub Vec<Measured>);

impl Results {
    pub fn of(&self, workload: &str) -> impl Iterator<Item = &Measured> {
        self.0.iter().filter(move |case| case.workload == workload)
    }

    pub fn find(&self, workload: &str, contender: &str) -> Option<&Measured> {
        let mut cases = self.0.iter();
        cases.find(|case| case.workload == workload && case.contender == contender)
    }

    pub fn has_peers(&self, workload: &str) -> bool {
        self.of(workload).any(|case| is_peer(case.contender))
    }

    /// `None` for hand-wired code itself, and where it was not measured.
    pub fn ratio_to_hand(&self, case: &Measured) -> Option<Spread> {
        let base = self.find(case.workload, HAND).filter(|_| case.contender != HAND)?;
        Some(case.ratio_to(base))
    }
}
