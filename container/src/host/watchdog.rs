//! Keeps timers and signals working while a task blocks its thread.
//!
//! In tokio, one idle worker watches the timers and sockets. If it wakes to run a task that never
//! yields, the other workers sleep on, and no deadline would ever fire. Waking one of them makes it
//! take over the watch.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use tokio::runtime::{self, RuntimeFlavor};

const INTERVAL: Duration = Duration::from_millis(500);

/// A thread that wakes a worker now and then, until this is dropped.
pub(super) struct Watchdog {
    _alive: mpsc::Sender<()>,
}

impl Watchdog {
    /// `None` if there is no other worker to wake, or no thread to be had.
    pub(super) fn start(runtime: runtime::Handle) -> Option<Self> {
        if runtime.runtime_flavor() == RuntimeFlavor::CurrentThread {
            return None;
        }
        let (alive, dropped) = mpsc::channel();
        let watch = move || {
            while dropped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                runtime.spawn(async {});
            }
        };
        std::thread::Builder::new().name("container-host".into()).spawn(watch).ok()?;
        Some(Self { _alive: alive })
    }
}
