//! The measurements of one run.

use harness::{Measurement, Quartiles};

use crate::names::{HAND, is_peer};

#[derive(Default)]
pub struct Results(pub Vec<Measurement>);

impl Results {
    pub fn of(&self, workload: &str) -> impl Iterator<Item = &Measurement> {
        self.0.iter().filter(move |case| case.workload == workload)
    }

    pub fn find(&self, workload: &str, contender: &str) -> Option<&Measurement> {
        let mut cases = self.0.iter();
        cases.find(|case| case.workload == workload && case.contender == contender)
    }

    pub fn has_peers(&self, workload: &str) -> bool {
        self.of(workload).any(|case| is_peer(case.contender))
    }

    pub fn ratio_to_hand(&self, case: &Measurement) -> Option<Quartiles> {
        Some(case.ratio_to(self.find(case.workload, HAND)?))
    }
}
