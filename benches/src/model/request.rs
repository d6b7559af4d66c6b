//! A request: one input, three scoped objects and a handler, over two singletons.
//!
//! The allocation tests include this file, so they guard the work that is measured.

use std::sync::Arc;

use container::{Builder, Container, Injectable, Registration};

#[derive(Default, Injectable)]
#[injectable(singleton)]
pub struct Config {
    #[inject(default)]
    _payload: u64,
}

#[derive(Default, Injectable)]
#[injectable(singleton)]
pub struct Pool {
    #[inject(default)]
    _payload: u64,
}

pub struct RequestId(pub u64);

impl RequestId {
    pub fn number(&self) -> u64 {
        self.0
    }
}

#[derive(Injectable)]
#[injectable(scoped)]
pub struct Session {
    pub id: Arc<RequestId>,
    pub pool: Arc<Pool>,
}

#[derive(Injectable)]
#[injectable(scoped)]
pub struct Repo {
    pub session: Arc<Session>,
    pub config: Arc<Config>,
}

#[derive(Injectable)]
#[injectable(scoped)]
pub struct Audit {
    pub session: Arc<Session>,
    pub config: Arc<Config>,
}

#[derive(Injectable)]
pub struct Handler {
    pub repo: Arc<Repo>,
    pub audit: Arc<Audit>,
}

pub fn wiring() -> Builder {
    Container::builder().input::<RequestId>().scan(module_path!())
}

/// Stands for the rest of an application: scoped objects that this request never asks for.
struct Bystander {
    _session: Arc<Session>,
}

/// A root with `total` scoped registrations, three of which the request uses.
pub fn root_with_scoped(total: usize) -> Container {
    let bystander = |number| {
        Registration::from_fn(|_session: Arc<Session>| Arc::new(Bystander { _session }))
            .name(format!("bystander-{number}"))
            .scoped()
    };
    let wiring = (3..total).map(bystander).fold(wiring(), Builder::add);
    wiring.build().unwrap()
}

#[inline]
pub fn serve(root: &Container, id: u64) -> Handler {
    let request = root.child().instance(RequestId(id)).build().unwrap();
    request.inject().unwrap()
}

/// Serves from a child that registers an audit of its own, which holds `config`.
pub fn serve_overriding(root: &Container, id: u64, config: Arc<Config>) -> Handler {
    let audit = Registration::from_fn(move |session: Arc<Session>| {
        let config = Arc::clone(&config);
        Arc::new(Audit { session, config })
    });
    let child = root.child().instance(RequestId(id)).add(audit.scoped());
    child.build().unwrap().inject().unwrap()
}
