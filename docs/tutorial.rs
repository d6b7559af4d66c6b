//! Compiles the tutorial after each of its steps, and runs its tests.

// A reader's library has no documentation yet, and nothing here calls the binary's `main`.
#![allow(missing_docs, dead_code)]

include!(concat!(env!("OUT_DIR"), "/tutorial.rs"));
