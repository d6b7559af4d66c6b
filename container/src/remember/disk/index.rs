//! Which records the store holds, what they cost, and which to evict.

use std::collections::HashMap;

use crate::remember::fingerprint::Digest;

const PAGE: u64 = 4096;

/// The bytes of the file that a record of `length` bytes is expected to take.
pub(super) fn cost(length: usize) -> u64 {
    /// A record's number and offsets, and its row in the table of keys.
    const BOOKKEEPING: u64 = 96;
    match length as u64 + BOOKKEEPING {
        // Small records share pages, which may be half empty. A large one gets a power of two of pages.
        small if small <= PAGE / 2 => small * 2,
        large => large.next_power_of_two() + BOOKKEEPING,
    }
}

struct Row {
    /// Records are numbered in the order in which they were written.
    number: u64,
    cost: u64,
    /// The memory's clock when this run last read or wrote the record, or 0 if it has not.
    last_used: u64,
}

#[derive(Default)]
pub(super) struct Index {
    rows: HashMap<Digest, Row>,
    cost: u64,
    next_number: u64,
}

impl Index {
    /// The number of the record under `key`, which now counts as used.
    pub(super) fn find(&mut self, key: &Digest, now: u64) -> Option<u64> {
        let row = self.rows.get_mut(key)?;
        row.last_used = now;
        Some(row.number)
    }

    pub(super) fn next_number(&self) -> u64 {
        self.next_number
    }

    /// Returns the number of the record that this one replaces.
    pub(super) fn insert(&mut self, key: Digest, number: u64, cost: u64, last_used: u64) -> Option<u64> {
        self.next_number = self.next_number.max(number.saturating_add(1));
        self.cost = self.cost.saturating_add(cost);
        let replaced = self.rows.insert(key, Row { number, cost, last_used })?;
        self.cost -= replaced.cost;
        Some(replaced.number)
    }

    /// Drops the records that were used longest ago until the rest fit in `room`, and returns their
    /// numbers. `last_hit` knows of the uses that never reached the disk.
    pub(super) fn evict(&mut self, room: u64, last_hit: impl Fn(&Digest) -> Option<u64>) -> Vec<u64> {
        if self.cost <= room {
            return Vec::new();
        }
        let last_used = |key: &Digest, row: &Row| last_hit(key).unwrap_or(0).max(row.last_used);
        let mut by_age: Vec<_> =
            self.rows.iter().map(|(key, row)| (last_used(key, row), row.number, *key)).collect();
        by_age.sort_unstable_by_key(|&(last_used, number, _)| (last_used, number));
        // A little more than needed goes, so that the next write does not sort again.
        let target = room - room / 8;
        let mut evicted = Vec::new();
        for (_, number, key) in by_age {
            if self.cost <= target {
                break;
            }
            self.cost -= self.rows.remove(&key).map_or(0, |row| row.cost);
            evicted.push(number);
        }
        evicted
    }
}
