//! Spreads work over all cores.

use std::num::NonZero;
use std::sync::Mutex;
use std::thread;

/// Threads take this many items at a time, so that a few slow pages do not leave a core idle.
const CHUNK: usize = 16;

/// The results of `work` for each item, in order.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let chunks = Mutex::new(items.chunks(CHUNK).zip(results.chunks_mut(CHUNK)));
    let next = || chunks.lock().ok()?.next();
    let drain = || {
        while let Some((items, results)) = next() {
            items.iter().zip(results).for_each(|(item, result)| *result = Some(work(item)));
        }
    };
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(items.len().div_ceil(CHUNK));
    thread::scope(|scope| {
        (1..threads).for_each(|_| drop(scope.spawn(drain)));
        drain();
    });
    results.into_iter().flatten().collect()
}
