//! The build-once, close and reload logic, under many schedules that shuttle picks from fixed seeds.
//!
//! ```sh
//! RUSTFLAGS="--cfg container_shuttle" cargo test -p container-interleaving-tests \
//!     --test interleavings --target-dir target/shuttle
//! ```

#![cfg(container_shuttle)]

mod building;
mod closing;
mod executor;
mod reloading;

use std::sync::{Arc, Mutex};

use container::{Error, Outcome, Registration};
use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::{Config, Runner, thread};

const SCHEDULES: usize = 300;

/// Runs `scenario` under random schedules, and under those that switch threads at few points.
/// A deadlock fails it too.
fn explore(scenario: fn()) {
    explore_longer(SCHEDULES, scenario);
}

/// As `explore`, for a race whose window is a few steps wide.
fn explore_longer(schedules: usize, scenario: fn()) {
    let mut config = Config::new();
    // That `Relaxed` is modelled as `SeqCst`. The one flag that is read so is also read under its lock.
    config.silence_warnings = true;
    Runner::new(RandomScheduler::new_from_seed(1, schedules), config.clone()).run(scenario);
    Runner::new(PctScheduler::new_from_seed(1, 3, schedules), config).run(scenario);
}

/// Runs `work` on a thread of its own, with its own handle.
fn spawn<H: Clone + Send + 'static, T: Send + 'static>(
    handle: &H,
    work: impl FnOnce(H) -> T + Send + 'static,
) -> thread::JoinHandle<T> {
    let handle = handle.clone();
    thread::spawn(move || work(handle))
}

/// Events in their order. Other threads may run before each.
#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    fn note(&self, event: impl Into<String>) {
        thread::sleep(std::time::Duration::ZERO);
        self.0.lock().unwrap().push(event.into());
    }

    fn events(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }

    fn count(&self, event: &str) -> usize {
        self.events().iter().filter(|known| *known == event).count()
    }

    fn build<const N: usize>(&self) -> Arc<Part<N>> {
        self.note(format!("built {N}"));
        Arc::new(Part(self.clone()))
    }
}

struct Part<const N: usize>(Log);

impl<const N: usize> Part<N> {
    fn close(&self, _: Outcome) -> Result<(), Error> {
        self.0.note(format!("closed {N}"));
        Ok(())
    }
}

fn part<const N: usize>() -> Registration<Part<N>> {
    Registration::from_fn(|log: Arc<Log>| log.build())
}

fn async_part<const N: usize>() -> Registration<Part<N>> {
    Registration::from_fn_async(async |log: Arc<Log>| {
        shuttle::future::yield_now().await;
        log.build()
    })
}

fn part_from<const N: usize, const FROM: usize>() -> Registration<Part<N>> {
    Registration::from_fn(|from: Arc<Part<FROM>>| from.0.build())
}
