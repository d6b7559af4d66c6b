//! more-di. Its scopes take no values, so a request writes its id into a scoped cell.

mod everyday;

use std::sync::{Arc, OnceLock};

use di::{Injectable, ServiceCollection, ServiceDescriptor, ServiceProvider, injectable};
use harness::Case;

use super::request_cases;
use crate::checks::{chain_of, handles, new_chain, new_object, same_object};
use crate::model::lookups::{Job, Service};
use crate::names::MORE_DI;
use crate::workloads::{CHAIN, SINGLETON, SINGLETON_DYN, TRANSIENT};

#[injectable]
struct Config {
    _payload: u64,
}

#[injectable]
struct Pool {
    _payload: u64,
}

#[injectable(Service)]
struct SharedService {
    _payload: u64,
}

impl Service for SharedService {}

#[injectable(Job)]
struct FreshJob {
    _payload: u64,
}

impl Job for FreshJob {}

macro_rules! link {
    ($this:ident, $next:ident) => {
        #[injectable]
        struct $this {
            next: Arc<$next>,
        }
    };
}
chain_of!(link);

#[injectable]
struct Link10 {
    _payload: u64,
}

struct IdCell(OnceLock<u64>);

#[injectable]
impl IdCell {
    fn new() -> Self {
        Self(OnceLock::new())
    }

    fn number(&self) -> u64 {
        *self.0.get().unwrap()
    }
}

#[injectable]
struct Session {
    id: Arc<IdCell>,
    pool: Arc<Pool>,
}

#[injectable]
struct Repo {
    session: Arc<Session>,
    config: Arc<Config>,
}

#[injectable]
struct Audit {
    session: Arc<Session>,
    config: Arc<Config>,
}

#[injectable]
struct Handler {
    repo: Arc<Repo>,
    audit: Arc<Audit>,
}
handles!(Handler);

fn provider(services: impl IntoIterator<Item: Into<ServiceDescriptor>>) -> ServiceProvider {
    let mut collection = ServiceCollection::new();
    for service in services {
        collection.add(service);
    }
    collection.build_provider().unwrap()
}

fn lookups() -> ServiceProvider {
    provider([
        Config::singleton(),
        SharedService::singleton(),
        FreshJob::transient(),
        Link1::transient(),
        Link2::transient(),
        Link3::transient(),
        Link4::transient(),
        Link5::transient(),
        Link6::transient(),
        Link7::transient(),
        Link8::transient(),
        Link9::transient(),
        Link10::transient(),
    ])
}

/// Holds only what a request uses, since a scope copies every registration.
fn request_root() -> ServiceProvider {
    provider([
        Config::singleton(),
        Pool::singleton(),
        IdCell::scoped(),
        Session::scoped(),
        Repo::scoped(),
        Audit::scoped(),
        Handler::transient(),
    ])
}

fn serve<H: 'static>(root: &ServiceProvider, id: u64) -> Arc<H> {
    let request = root.create_scope();
    request.get_required::<IdCell>().0.get_or_init(|| id);
    request.get_required()
}

fn get<K: ?Sized + 'static>(provider: &ServiceProvider, _: u64) -> Arc<K> {
    provider.get_required()
}

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        Case::new(SINGLETON, MORE_DI, lookups, get::<Config>, same_object),
        Case::new(SINGLETON_DYN, MORE_DI, lookups, get::<dyn Service>, same_object),
        Case::new(TRANSIENT, MORE_DI, lookups, get::<dyn Job>, new_object),
        Case::new(CHAIN, MORE_DI, lookups, get::<Link1>, new_chain),
    ];
    cases.extend(request_cases(MORE_DI, request_root, serve::<Handler>));
    cases.extend(everyday::cases());
    cases
}
