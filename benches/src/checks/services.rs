//! Checks of the request with a trait at every edge, and of its variations.

use std::ops::Deref;

use super::{Address, Handles, Reached, own_request};

/// What a service reaches. The unit of work fills in the most, and those that hold it add the rest.
#[derive(Clone, Copy, Default)]
pub struct Seen {
    pub id: u64,
    pub work: Address,
    pub database: Address,
    pub database_name: &'static str,
    pub clock: Address,
    pub wrappers: usize,
    pub is_committed: bool,
}

pub trait Inspect: Send + Sync {
    fn seen(&self) -> Seen;
}

pub trait Serves {
    /// By way of the store, then of the log.
    fn seen(&self) -> [Seen; 2];
}

/// Implements the traits of the request, for types that have the usual field names.
macro_rules! inspectable {
    ($session:ident, $repo:ident, $audit:ident, $handler:ident) => {
        inspectable!($session with);
        inspectable!($repo as Store);
        inspectable!($audit as Log);

        impl $crate::checks::services::Serves for $handler {
            fn seen(&self) -> [$crate::checks::services::Seen; 2] {
                [self.store.seen(), self.log.seen()]
            }
        }
    };
    ($work:ident with $($flag:ident)?) => {
        impl $crate::model::services::Work for $work {$(
            fn commit(&self) {
                self.$flag.store(true, std::sync::atomic::Ordering::Relaxed);
            }
        )?}

        impl $crate::checks::services::Inspect for $work {
            fn seen(&self) -> $crate::checks::services::Seen {
                $crate::checks::services::Seen {
                    id: self.id.number(),
                    work: $crate::checks::address(self),
                    database: self.database.address(),
                    database_name: self.database.name(),
                    $(is_committed: self.$flag.load(std::sync::atomic::Ordering::Relaxed),)?
                    ..Default::default()
                }
            }
        }
    };
    ($service:ident as $kind:ident) => {
        impl $crate::model::services::$kind for $service {}

        impl $crate::checks::services::Inspect for $service {
            fn seen(&self) -> $crate::checks::services::Seen {
                $crate::checks::services::Seen { clock: self.clock.address(), ..self.work.seen() }
            }
        }
    };
}
pub(crate) use inspectable;

impl Handles for [Seen; 2] {
    fn reached(&self) -> Reached {
        Reached {
            id: self[0].id,
            pool: self[0].database,
            sessions: self.map(|seen| seen.work),
            configs: self.map(|seen| seen.clock),
        }
    }
}

/// `expected` is the name of the database, the wrappers around the store, and whether a hook committed.
fn check(first: &dyn Serves, second: &dyn Serves, expected: (&str, usize, bool)) {
    let (first, second) = (first.seen(), second.seen());
    own_request(&first, &second);
    for [store, _] in [first, second] {
        assert_eq!((store.database_name, store.wrappers, store.is_committed), expected);
    }
}

pub fn is_plain<P: Deref<Target: Serves + Sized>>(first: &P, second: &P) {
    check(&**first, &**second, ("Local", 0, false));
}

pub fn is_decorated<P: Deref<Target: Serves + Sized>>(first: &P, second: &P) {
    check(&**first, &**second, ("Local", 1, false));
}

pub fn is_committed<P: Deref<Target: Serves + Sized>>(first: &P, second: &P) {
    check(&**first, &**second, ("Local", 0, true));
}

pub fn has_async_pool<P: Deref<Target: Serves + Sized>>(first: &P, second: &P) {
    check(&**first, &**second, ("Remote", 0, false));
}
