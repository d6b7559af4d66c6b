//! The locks and threads of the build-once and close logic, which a model checker can replace.

use std::sync::PoisonError;

#[cfg(container_shuttle)]
pub(crate) use shuttle::{
    sync::{Mutex, MutexGuard, atomic::AtomicBool},
    thread, thread_local,
};
#[cfg(not(container_shuttle))]
pub(crate) use std::{
    sync::{Mutex, MutexGuard, atomic::AtomicBool},
    thread, thread_local,
};

/// No user code runs under these locks, so a poisoned one still guards a whole value.
#[inline]
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
