//! The locks and threads of the build-once and close logic, which a model checker can replace.
//!
//! The checker runs every thread on one, and switches only at what is imported from here. So the
//! initialiser of a std `OnceLock`, and code under a std lock, must use none of it and run no user
//! code. A std `Arc` whose count decides something needs a [`switch_point`] first.

use std::sync::PoisonError;

#[cfg(container_shuttle)]
pub(crate) use shuttle::{
    sync::{Mutex, MutexGuard, RwLock, atomic::AtomicBool},
    thread, thread_local,
};
#[cfg(not(container_shuttle))]
pub(crate) use std::{
    sync::{Mutex, MutexGuard, RwLock, atomic::AtomicBool},
    thread, thread_local,
};

/// Lets the model checker run another thread here.
#[inline]
pub(crate) fn switch_point() {
    // `yield_now` would also lower this thread's priority.
    #[cfg(container_shuttle)]
    thread::sleep(std::time::Duration::ZERO);
}

/// No user code runs under these locks, so a poisoned one still guards a whole value.
#[inline]
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
