//! Instructions for one operation, counted by callgrind. A busy machine does not change them.

use crate::names::{CONTAINER, HAND};
use crate::workloads::{self, CHAIN, REQUEST, SINGLETON};

/// Enough that reading the clock around the loop rounds to nothing.
const REPEATS: u32 = 5_000;

pub struct Counted {
    pub workload: &'static str,
    pub by_hand: f64,
    pub container: f64,
}

pub fn is_counted(workload: &str) -> bool {
    [SINGLETON, CHAIN, REQUEST].contains(&workload) || workloads::is_everyday(workload)
}

/// `None` if valgrind is absent.
pub fn count(workloads: &[&'static str]) -> Option<Vec<Counted>> {
    let both = |&workload: &&'static str| {
        Some(Counted { workload, by_hand: each(workload, HAND)?, container: each(workload, CONTAINER)? })
    };
    workloads.iter().map(both).collect()
}

fn each(workload: &str, contender: &str) -> Option<f64> {
    let arguments = ["--loop", &format!("{workload}/{contender}"), &REPEATS.to_string()];
    Some(harness::instructions_in_new_process("*timed_loop*", &arguments)? / f64::from(REPEATS))
}
