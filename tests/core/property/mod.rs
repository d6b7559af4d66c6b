//! Random containers and lookups, checked against a naive model of the documented rules.
//!
//! `PROPERTY_CASES=100000` runs more seeds than the default.

/// Fails the case with a message, and without a panic, so that it can be shrunk.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(format!($($message)+));
        }
    };
}

mod case;
mod generate;
#[macro_use]
mod objects;
mod ledger;
mod lifetimes;
mod precedence;
mod run;
mod wire;
mod wiring;

use std::collections::BTreeMap;

use case::Case;

const DEFAULT_CASES: u64 = 1000;

type Outcome = Result<(), String>;

/// How often each situation came up.
#[derive(Debug, Default)]
struct Reached(BTreeMap<String, u64>);

impl Reached {
    fn note(&mut self, situation: impl Into<String>, happened: bool) {
        *self.0.entry(situation.into()).or_default() += u64::from(happened);
    }

    fn count(&self, situation: &str) -> u64 {
        self.0.get(situation).copied().unwrap_or(0)
    }
}

/// What the cases must come to often enough for a pass to mean something, besides each rule of
/// precedence.
const SITUATIONS: [&str; 20] = [
    "build passed",
    "build refused with Captive",
    "build refused with Cycle",
    "build refused with NotFound",
    "child refused",
    "lookup failed with Captive",
    "lookup failed with Cycle",
    "lookup failed with Factory",
    "lookup failed with NotFound",
    "lookup failed with OutsideScope",
    "ruled out by predicate",
    "removed",
    "list of several",
    "group of several",
    "decorators stacked",
    "decorators reordered",
    "singleton used again",
    "cached wrapper used again",
    "scoped shared between contexts",
    "scoped kept per context",
];

fn shrink(mut case: Case, mut fault: String) -> (Case, String) {
    let failing = |case: Case| run::play(&case, &mut Reached::default()).err().map(|fault| (case, fault));
    while let Some(smaller) = generate::smaller(&case).into_iter().find_map(failing) {
        (case, fault) = smaller;
    }
    (case, fault)
}

#[test]
fn the_engine_agrees_with_a_naive_model() {
    let cases = std::env::var("PROPERTY_CASES").map_or(DEFAULT_CASES, |cases| cases.parse().unwrap());
    let mut reached = Reached::default();
    let mut lookups = 0;
    for seed in 0..cases {
        let case = generate::case(seed);
        lookups += case.lookups.len() as u64;
        if let Err(fault) = run::play(&case, &mut reached) {
            let (case, fault) = shrink(case, fault);
            panic!("seed {seed}: {fault}\n\n{case}");
        }
    }
    println!("{reached:#?}");
    assert!(reached.count("decided") > lookups * 9 / 10, "the model left too many lookups open");
    let rules = precedence::RULES.map(|rule| format!("{rule:?}"));
    for situation in SITUATIONS.into_iter().chain(rules.iter().map(String::as_str)) {
        assert!(reached.count(situation) >= 20, "too few cases came to: {situation}");
    }
}
