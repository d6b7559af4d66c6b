//! dill. A request is a chained catalog with the id and a cache for its `Transaction` scope.

mod everyday;

use std::sync::Arc;

use dill::{Catalog, Transaction, TransactionCache, component, interface, scope};
use harness::Case;

use super::request_cases;
use crate::checks::{chain_of, handles, new_chain, new_object, same_object};
use crate::model::lookups::{Job, Service};
use crate::model::request::{Config, Pool, RequestId};
use crate::names::DILL;
use crate::workloads::{CHAIN, SINGLETON, SINGLETON_DYN, TRANSIENT};

struct SharedService {
    _payload: u64,
}

#[component]
#[interface(dyn Service)]
impl SharedService {
    fn new() -> Self {
        Self { _payload: 0 }
    }
}

impl Service for SharedService {}

struct FreshJob {
    _payload: u64,
}

#[component]
#[interface(dyn Job)]
impl FreshJob {
    fn new() -> Self {
        Self { _payload: 0 }
    }
}

impl Job for FreshJob {}

macro_rules! link {
    ($this:ident, $next:ident) => {
        #[component]
        struct $this {
            next: Arc<$next>,
        }
    };
}
chain_of!(link);

struct Link10 {
    _payload: u64,
}

#[component]
impl Link10 {
    fn new() -> Self {
        Self { _payload: 0 }
    }
}

#[component]
#[scope(Transaction)]
struct Session {
    id: Arc<RequestId>,
    pool: Arc<Pool>,
}

#[component]
#[scope(Transaction)]
struct Repo {
    session: Arc<Session>,
    config: Arc<Config>,
}

#[component]
#[scope(Transaction)]
struct Audit {
    session: Arc<Session>,
    config: Arc<Config>,
}

#[component]
struct Handler {
    repo: Arc<Repo>,
    audit: Arc<Audit>,
}
handles!(Handler);

/// Singletons go in as values, which is quicker than the `Singleton` scope and its mutex.
fn lookups() -> Catalog {
    Catalog::builder()
        .add_value(Config::default())
        .add_value(SharedService::new())
        .bind::<dyn Service, SharedService>()
        .add::<FreshJob>()
        .add::<Link1>()
        .add::<Link2>()
        .add::<Link3>()
        .add::<Link4>()
        .add::<Link5>()
        .add::<Link6>()
        .add::<Link7>()
        .add::<Link8>()
        .add::<Link9>()
        .add::<Link10>()
        .build()
}

fn request_root() -> Catalog {
    Catalog::builder()
        .add_value(Config::default())
        .add_value(Pool::default())
        .add::<Session>()
        .add::<Repo>()
        .add::<Audit>()
        .add::<Handler>()
        .build()
}

fn serve<H: Send + Sync + 'static>(root: &Catalog, id: u64) -> Arc<H> {
    let mut request = root.builder_chained();
    request.add_value(TransactionCache::new());
    request.add_value(RequestId(id));
    request.build().get_one().unwrap()
}

fn get<K: ?Sized + Send + Sync + 'static>(catalog: &Catalog, _: u64) -> Arc<K> {
    catalog.get_one().unwrap()
}

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        Case::new(SINGLETON, DILL, lookups, get::<Config>, same_object),
        Case::new(SINGLETON_DYN, DILL, lookups, get::<dyn Service>, same_object),
        Case::new(TRANSIENT, DILL, lookups, get::<dyn Job>, new_object),
        Case::new(CHAIN, DILL, lookups, get::<Link1>, new_chain),
    ];
    cases.extend(request_cases(DILL, request_root, serve::<Handler>));
    cases.extend(everyday::cases());
    cases
}
