//! The locks and threads of the build-once and close logic, which a model checker can replace.
//!
//! The checker runs every thread on one, and switches only at what is imported from here. So the
//! initialiser of a std `OnceLock`, and code under a std lock, must use none of it and run no user
//! code.

#[cfg(not(container_shuttle))]
pub(crate) use std::{
    sync::{RwLock, atomic::AtomicBool},
    thread, thread_local,
};

// std's mutex tracks poisoning, which would be a tenth of the work of a request.
#[cfg(not(container_shuttle))]
pub(crate) use parking_lot::{Mutex, MutexGuard};
#[cfg(container_shuttle)]
pub(crate) use shuttle::{
    sync::{Mutex, MutexGuard, RwLock, atomic::AtomicBool},
    thread, thread_local,
};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let guard = mutex.lock();
    #[cfg(container_shuttle)]
    let guard = guard.unwrap_or_else(std::sync::PoisonError::into_inner);
    guard
}

/// The value of a mutex that no one else can reach.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn unshared<T>(mutex: &mut Mutex<T>) -> &mut T {
    let value = mutex.get_mut();
    #[cfg(container_shuttle)]
    let value = value.unwrap_or_else(std::sync::PoisonError::into_inner);
    value
}
