//! Finds which parameters made a call new, by comparing it with the closest earlier call.
//!
//! A function runs for many pages, so its latest call is seldom the one to compare with. The
//! candidates are, for each parameter, the latest call that had the same value there. The closest is
//! the one that differs in the fewest parameters. Among those the oldest wins, because a newer one
//! belongs to another page of the same pass.

use std::collections::HashMap;
use std::sync::Arc;

/// The older half of the history is forgotten when the newer half has this many clues.
const MOST_CLUES: usize = 1 << 18;

/// A call, with 64 bits of each digest. A collision could only misname a parameter.
struct PastCall {
    order: u64,
    function: u64,
    parameters: Box<[u64]>,
}

/// Something by which a call of one function is found again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Clue {
    Latest,
    Parameter { position: u32, digest: u64 },
    AllParameters(u64),
}

#[derive(Default)]
pub(super) struct History {
    newer: HashMap<(u64, Clue), Arc<PastCall>>,
    older: HashMap<(u64, Clue), Arc<PastCall>>,
    calls: u64,
}

impl History {
    /// The positions in which a call differs from the closest earlier call. There are none for a
    /// function's first call, or for a call that was made before.
    pub(super) fn changes(&self, function: u64, parameters: &[u64]) -> Vec<usize> {
        let differences = |past: &PastCall| -> Vec<usize> {
            (0..parameters.len()).filter(|&at| past.parameters.get(at) != Some(&parameters[at])).collect()
        };
        clues(parameters)
            .filter_map(|clue| {
                self.newer.get(&(function, clue)).or_else(|| self.older.get(&(function, clue)))
            })
            .map(|past| (differences(past), past.order))
            .min_by_key(|(differences, order)| (differences.len(), *order))
            .map_or_else(Vec::new, |(differences, _)| differences)
    }

    pub(super) fn record(&mut self, function: u64, parameters: &[u64]) {
        if self.newer.len() >= MOST_CLUES {
            self.older = std::mem::take(&mut self.newer);
        }
        self.calls += 1;
        let call = Arc::new(PastCall { order: self.calls, function, parameters: parameters.into() });
        self.newer.extend(clues(parameters).map(|clue| ((call.function, clue), Arc::clone(&call))));
    }

    /// The calls, oldest first, for the next run of the program.
    #[cfg(feature = "persist")]
    pub(super) fn encode(&self) -> Option<Vec<u8>> {
        let mut calls: Vec<_> = self.older.values().chain(self.newer.values()).collect();
        calls.sort_by_key(|call| call.order);
        calls.dedup_by_key(|call| call.order);
        let calls: Vec<_> = calls.iter().map(|call| (call.function, &*call.parameters)).collect();
        postcard::to_stdvec(&calls).ok()
    }

    #[cfg(feature = "persist")]
    pub(super) fn decode(bytes: &[u8]) -> Option<Self> {
        let mut history = Self::default();
        for (function, parameters) in postcard::from_bytes::<Vec<(u64, Vec<u64>)>>(bytes).ok()? {
            history.record(function, &parameters);
        }
        Some(history)
    }
}

fn clues(parameters: &[u64]) -> impl Iterator<Item = Clue> {
    let all = parameters.iter().fold(0, |all: u64, digest| all.rotate_left(7) ^ digest);
    let each = (0..).zip(parameters).map(|(position, &digest)| Clue::Parameter { position, digest });
    each.chain([Clue::AllParameters(all), Clue::Latest])
}
