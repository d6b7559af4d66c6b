//! Futures on shuttle's threads.
//!
//! Shuttle's own `block_on` loses a wake-up that comes just before the future takes a lock.

use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};

use shuttle::sync::{Condvar, Mutex};

#[derive(Default)]
struct Signal {
    is_woken: Mutex<bool>,
    changed: Condvar,
}

impl Wake for Signal {
    fn wake(self: Arc<Self>) {
        *self.is_woken.lock().unwrap() = true;
        self.changed.notify_one();
    }
}

/// Polls again only after a wake-up, so one that the library loses is a deadlock.
pub fn block_on<F: Future>(future: F) -> F::Output {
    let (mut future, signal) = (pin!(future), Arc::<Signal>::default());
    let waker = Waker::from(Arc::clone(&signal));
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
            return output;
        }
        *signal.changed.wait_while(signal.is_woken.lock().unwrap(), |is_woken| !*is_woken).unwrap() = false;
    }
}

/// Polls `future` once, and drops it.
pub fn cancel(future: impl Future) {
    let _ = pin!(future).poll(&mut Context::from_waker(Waker::noop()));
}
