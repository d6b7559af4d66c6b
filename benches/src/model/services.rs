//! The request as applications write it, with a trait at every edge, and its variations.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use container::{Builder, Container, Injectable, Outcome, Resolver};

use super::request::RequestId;
use crate::checks::services::{Inspect, Seen, inspectable};
use crate::checks::{Address, address};

pub trait Database: Send + Sync + 'static {
    fn name(&self) -> &'static str;

    fn address(&self) -> Address {
        address(self)
    }
}

pub trait Clock: Send + Sync + 'static {
    fn address(&self) -> Address {
        address(self)
    }
}

/// A unit of work, which the store and the log of one request share.
pub trait Work: Inspect {
    /// Only a transaction has something to commit.
    #[cfg_attr(not(feature = "peers"), expect(dead_code, reason = "only froodi commits through the trait"))]
    fn commit(&self) {}
}

pub trait Store: Inspect {}

pub trait Log: Inspect {}

macro_rules! databases {
    ($($name:ident)*) => {$(
        #[derive(Default, Injectable)]
        #[injectable(singleton, kind = dyn Database)]
        pub struct $name {
            #[inject(default)]
            _payload: u64,
        }

        impl Database for $name {
            fn name(&self) -> &'static str {
                stringify!($name)
            }
        }
    )*};
}
databases!(Local Remote Primary Replica);

#[derive(Default, Injectable)]
#[injectable(singleton, kind = dyn Clock)]
pub struct SystemClock {
    #[inject(default)]
    _payload: u64,
}

impl Clock for SystemClock {}

#[derive(Injectable)]
#[injectable(scoped, kind = dyn Work)]
pub struct Session {
    pub id: Arc<RequestId>,
    pub database: Arc<dyn Database>,
}

#[derive(Injectable)]
#[injectable(scoped, kind = dyn Store)]
pub struct Repo {
    pub work: Arc<dyn Work>,
    pub clock: Arc<dyn Clock>,
}

#[derive(Injectable)]
#[injectable(scoped, kind = dyn Log)]
pub struct Audit {
    pub work: Arc<dyn Work>,
    pub clock: Arc<dyn Clock>,
}

#[derive(Injectable)]
pub struct Handler {
    pub store: Arc<dyn Store>,
    pub log: Arc<dyn Log>,
}

inspectable!(Session, Repo, Audit, Handler);

/// What a tenant's child is given.
pub struct TenantId {
    pub _number: u64,
}

#[derive(Injectable)]
#[injectable(decorates = dyn Store)]
pub struct TimedStore {
    #[inject(inner)]
    pub inner: Arc<dyn Store>,
}

impl Store for TimedStore {}

impl Inspect for TimedStore {
    fn seen(&self) -> Seen {
        let inner = self.inner.seen();
        Seen { wrappers: inner.wrappers + 1, ..inner }
    }
}

/// The one request that the predicate turns down.
pub const UNAUDITED: u64 = u64::MAX;

fn is_audited(request: &Resolver) -> container::Result<bool> {
    Ok(request.get::<RequestId>()?.0 != UNAUDITED)
}

#[derive(Injectable)]
#[injectable(scoped, kind = dyn Log, when = is_audited)]
pub struct OptionalAudit {
    pub work: Arc<dyn Work>,
    pub clock: Arc<dyn Clock>,
}

inspectable!(OptionalAudit as Log);

#[derive(Injectable)]
#[injectable(scoped, kind = dyn Work, close = Self::end)]
pub struct Transaction {
    pub id: Arc<RequestId>,
    pub database: Arc<dyn Database>,
    #[inject(skip)]
    pub is_committed: AtomicBool,
}

impl Transaction {
    pub fn end(&self, outcome: Outcome) {
        self.is_committed.store(outcome == Outcome::Success, Relaxed);
    }
}

inspectable!(Transaction with is_committed);

/// A pool that outranks the local database.
pub mod async_pool {
    use super::{Database, Remote};

    pub const MODULE: &str = module_path!();

    #[container::injectable(singleton, kind = dyn Database, priority = 1)]
    pub async fn connect() -> Remote {
        Remote::default()
    }
}

/// A transaction that outranks the session.
pub mod async_transaction {
    use super::{Arc, Database, Outcome, RequestId, Transaction, Work};

    pub const MODULE: &str = module_path!();

    #[container::injectable(scoped, kind = dyn Work, priority = 1, close_async = end)]
    pub async fn begin(id: Arc<RequestId>, database: Arc<dyn Database>) -> Transaction {
        Transaction { id, database, is_committed: false.into() }
    }

    pub async fn end(transaction: &Transaction, outcome: Outcome) {
        transaction.end(outcome);
    }
}

/// All but the unit of work and the log, which vary.
pub fn common_wiring() -> Builder {
    let singletons = Container::builder().register::<Local>().register::<SystemClock>();
    singletons.input::<RequestId>().register::<Repo>().register::<Handler>()
}

pub fn wiring() -> Builder {
    common_wiring().register::<Session>().register::<Audit>()
}
