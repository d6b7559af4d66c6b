//! nject, which wires at compile time. Objects of one scope cannot need each other, so a request
//! is staged by hand through three scopes.

mod everyday;

use std::sync::Arc;

use harness::Case;
use nject::{injectable, provider};

use super::request_cases;
use crate::checks::{address, chain_of, handles, new_chain, new_object, same_address, same_object};
use crate::model::lookups::{FreshJob, Job, Service, SharedService};
use crate::model::request::{Config, Pool, RequestId};
use crate::names::NJECT;
use crate::workloads::{BORROWED, CHAIN, SINGLETON, SINGLETON_DYN, TRANSIENT};

macro_rules! link {
    ($this:ident, $next:ident) => {
        #[injectable]
        struct $this {
            #[inject(|next: $next| Arc::new(next))]
            next: Arc<$next>,
        }
    };
}
chain_of!(link);

#[injectable]
struct Link10 {
    #[inject(0)]
    _payload: u64,
}

#[injectable]
struct Session {
    #[inject(|id: &'prov Arc<RequestId>| Arc::clone(id))]
    id: Arc<RequestId>,
    pool: Arc<Pool>,
}

#[injectable]
struct Repo {
    #[inject(|session: &'prov Arc<Session>| Arc::clone(session))]
    session: Arc<Session>,
    config: Arc<Config>,
}

#[injectable]
struct Audit {
    #[inject(|session: &'prov Arc<Session>| Arc::clone(session))]
    session: Arc<Session>,
    config: Arc<Config>,
}

#[injectable]
struct Handler {
    #[inject(|repo: &'prov Arc<Repo>| Arc::clone(repo))]
    repo: Arc<Repo>,
    #[inject(|audit: &'prov Arc<Audit>| Arc::clone(audit))]
    audit: Arc<Audit>,
}
handles!(Handler);

#[provider]
#[provide(Arc<dyn Job>, Arc::new(FreshJob::default()))]
#[scope(input: #[arg] Arc<RequestId>)]
#[scope(opened: #[arg] Arc<Session>)]
#[scope(parts: #[arg] Arc<Repo>)]
#[scope(parts: #[arg] Arc<Audit>)]
struct App {
    #[provide(&'prov Config, |config| &**config)]
    #[provide(Arc<Config>, |config| Arc::clone(config))]
    config: Arc<Config>,
    #[provide(Arc<Pool>, |pool| Arc::clone(pool))]
    pool: Arc<Pool>,
    #[provide(Arc<dyn Service>, |service| Arc::clone(service))]
    service: Arc<dyn Service>,
}

fn app() -> App {
    App { config: Arc::default(), pool: Arc::default(), service: Arc::new(SharedService::default()) }
}

fn serve(app: &App, id: u64) -> Handler {
    let input = app.input_scope(Arc::new(RequestId(id)));
    let opened = app.opened_scope(Arc::new(input.provide()));
    let (repo, audit) = (Arc::new(opened.provide()), Arc::new(opened.provide()));
    app.parts_scope(repo, audit).provide()
}

pub fn cases() -> Vec<Case> {
    let config = |app: &App, _| app.provide::<Arc<Config>>();
    let service = |app: &App, _| app.provide::<Arc<dyn Service>>();
    let borrowed = |app: &App, _| address(app.provide::<&Config>());
    let job = |app: &App, _| app.provide::<Arc<dyn Job>>();
    let chain = |app: &App, _| Arc::new(app.provide::<Link1>());
    let mut cases = vec![
        Case::new(SINGLETON, NJECT, app, config, same_object),
        Case::new(SINGLETON_DYN, NJECT, app, service, same_object),
        Case::new(BORROWED, NJECT, app, borrowed, same_address),
        Case::new(TRANSIENT, NJECT, app, job, new_object),
        Case::new(CHAIN, NJECT, app, chain, new_chain),
    ];
    cases.extend(request_cases(NJECT, app, serve));
    cases.extend(everyday::cases());
    cases
}
