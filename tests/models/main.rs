//! Random containers, lookups and rebuilds, held against a naive model of the manual.
//!
//! | Part | Job |
//! |---|---|
//! | `case`, `generate` | A case as plain data, and how a seed makes one |
//! | `real` | Carries a case out with real types and containers, and keeps a journal |
//! | `rules` | What the manual says must happen. It never touches a container |
//! | `checks` | Compares the two |
//! | `lookups`, `rebuilds` | The two random tests |
//!
//! `MODEL_SEEDS=50000` runs more seeds than the default, and `MODEL_SEEDS=812..813` runs one.

/// Fails the case with a message, and without a panic, so that shrinking it is quiet.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(format!($($message)+));
        }
    };
}

#[macro_use]
mod real;

mod case;
mod checks;
mod generate;
mod lookups;
mod rebuilds;
mod regressions;
mod rules;
mod seeds;

/// The error says how the engine and the model disagree.
type Checked<T = ()> = Result<T, String>;
