//! Runs a random test over its seeds, and shrinks the cases that fail.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::Checked;
use crate::real::journal;

/// A run stops once it has found this many different faults.
const MOST_FAULTS: usize = 20;
/// How often each situation must come up for a pass to mean something.
const OFTEN_ENOUGH: u64 = 10;

pub trait Trial: Display + Sized {
    fn from_seed(seed: u64) -> Self;

    /// Each variant that lacks one part.
    fn smaller(&self) -> Vec<Self>;

    fn play(&self) -> Checked;
}

thread_local! {
    static REACHED: RefCell<BTreeMap<String, u64>> = const { RefCell::new(BTreeMap::new()) };
}

/// Counts a situation that the cases are meant to come to.
pub fn reach(situation: &str, happened: bool) {
    if happened {
        REACHED.with_borrow_mut(|reached| *reached.entry(situation.to_owned()).or_default() += 1);
    }
}

fn count(situation: &str) -> u64 {
    REACHED.with_borrow(|reached| reached.get(situation).copied().unwrap_or(0))
}

pub fn run<T: Trial>(default_seeds: u64, situations: &[&str]) {
    let seeds = chosen_seeds().unwrap_or(0..default_seeds);
    let mut faults = BTreeMap::new();
    for seed in seeds.clone() {
        let trial = T::from_seed(seed);
        let Err(fault) = play(&trial) else { continue };
        faults.entry(wording(&fault)).or_insert_with(|| {
            let (trial, fault) = shrink(trial, fault);
            format!("seed {seed}: {fault}\n{trial}")
        });
        if faults.len() == MOST_FAULTS {
            break;
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.into_values().collect::<Vec<_>>().join("\n"));

    REACHED.with_borrow(|reached| println!("{reached:#?}"));
    if seeds.end - seeds.start >= default_seeds {
        assert!(count("left open") * 10 < count("decided"), "the model left too many lookups open");
        let rare: Vec<_> = situations.iter().filter(|situation| count(situation) < OFTEN_ENOUGH).collect();
        assert!(rare.is_empty(), "too few cases came to {rare:?}");
    }
}

/// Plays one seed, whatever `MODEL_SEEDS` says.
#[track_caller]
pub fn replay<T: Trial>(seed: u64) {
    if let Err(fault) = play(&T::from_seed(seed)) {
        panic!("seed {seed}: {fault}");
    }
}

fn chosen_seeds() -> Option<Range<u64>> {
    let text = std::env::var("MODEL_SEEDS").ok()?;
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    let number = |text: &str| text.parse().expect("MODEL_SEEDS is a count, or a range such as 10..20");
    Some(number(first)..number(end))
}

fn play(trial: &impl Trial) -> Checked {
    let checked = catch_unwind(AssertUnwindSafe(|| trial.play()));
    // Hooks that are left in the spawner would otherwise run as the thread ends, when the journal is gone.
    journal::reset();
    checked.unwrap_or_else(|_| Err("it panicked".into()))
}

/// The start of a message without its numbers, by which faults are told apart.
fn wording(fault: &str) -> String {
    fault
        .chars()
        .take_while(|&letter| letter != ':' && letter != '\n')
        .filter(char::is_ascii_alphabetic)
        .collect()
}

fn shrink<T: Trial>(mut trial: T, mut fault: String) -> (T, String) {
    let original = wording(&fault);
    let mut next = 0;
    loop {
        // Goes on from the last part that could be cut, since the earlier ones are likely needed.
        let mut variants: Vec<_> = trial.smaller().into_iter().enumerate().collect();
        let start = next.min(variants.len());
        variants.rotate_left(start);
        let failing = variants.into_iter().find_map(|(position, variant)| {
            let fault = play(&variant).err().filter(|fault| wording(fault) == original)?;
            Some((position, variant, fault))
        });
        match failing {
            Some(smaller) => (next, trial, fault) = smaller,
            None => return (trial, fault),
        }
    }
}
