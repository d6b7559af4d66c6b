//! The same objects from plain constructors: the base of every ratio.

mod everyday;

use std::sync::Arc;

use harness::Case;

use super::request_cases;
use crate::checks::{address, new_chain, new_object, own_request, same_address, same_object};
use crate::model::asynchronous::{finish, open_session};
use crate::model::lookups::*;
use crate::model::request::{Audit, Config, Handler, Pool, Repo, RequestId, Session};
use crate::model::tenants::{self, NEW_TENANT, Tenant, TenantHandler, own_variant, turn};
use crate::names::HAND;
use crate::workloads::*;

struct App {
    config: Arc<Config>,
    pool: Arc<Pool>,
    service: Arc<dyn Service>,
    ready: Arc<Ready>,
    tenants: [Arc<dyn Tenant>; 10],
}

impl App {
    fn new() -> Self {
        Self {
            config: Arc::default(),
            pool: Arc::default(),
            service: Arc::new(SharedService::default()),
            ready: Arc::default(),
            tenants: tenants::one_of_each(),
        }
    }

    #[inline]
    fn session(&self, id: u64) -> Arc<Session> {
        Arc::new(Session { id: Arc::new(RequestId(id)), pool: self.pool.clone() })
    }

    #[inline]
    fn repo(&self, session: &Arc<Session>) -> Arc<Repo> {
        Arc::new(Repo { session: session.clone(), config: self.config.clone() })
    }

    #[inline]
    fn handler(&self, session: Arc<Session>) -> Handler {
        let config = self.config.clone();
        Handler { repo: self.repo(&session), audit: Arc::new(Audit { session, config }) }
    }

    #[inline]
    fn serve(&self, id: u64) -> Handler {
        self.handler(self.session(id))
    }

    #[inline]
    fn serve_tenant(&self, id: u64, tenant: &dyn Tenant) -> TenantHandler {
        let session = self.session(id);
        TenantHandler { repo: self.repo(&session), audit: tenant.audit(session, self.config.clone()) }
    }

    async fn serve_async(&self, id: u64) -> Handler {
        let session = open_session(Arc::new(RequestId(id)), self.pool.clone()).await;
        self.handler(Arc::new(session))
    }
}

macro_rules! nest {
    ($last:ident) => { Arc::new($last::default()) };
    ($link:ident $($rest:ident)+) => { Arc::new($link { next: nest!($($rest)+) }) };
}

macro_rules! banner {
    ($banner:ident) => {
        |app, width| Arc::new($banner { config: app.config.clone(), title: "Home".to_owned(), width })
    };
}

fn case<R: 'static>(
    workload: &'static str,
    check: fn(&R, &R),
    run: impl Fn(&App, u64) -> R + 'static,
) -> Case {
    Case::new(workload, HAND, App::new, run, check)
}

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        case(SINGLETON, same_object, |app, _| app.config.clone()),
        case(SINGLETON_DYN, same_object, |app, _| app.service.clone()),
        case(INSTANCE, same_object, |app, _| app.ready.clone()),
        case(BORROWED, same_address, |app, _| address(&*app.config)),
        case(TRANSIENT, new_object, |_, _| -> Arc<dyn Job> { Arc::new(FreshJob::default()) }),
        case(CHAIN, new_chain, |_, _| nest!(Link1 Link2 Link3 Link4 Link5 Link6 Link7 Link8 Link9 Link10)),
        case(NAMED_PROPS, has_named_props, banner!(Banner)),
        case(KEYED_PROPS, has_keyed_props, banner!(KeyedBanner)),
        case(REQUEST_GET, own_request, |app, id| Arc::new(app.serve(id))),
        case(REQUEST_CONTEXT, own_variant, |app, id| app.serve_tenant(id, &*app.tenants[turn(id)])),
        case(REQUEST_NEW_CONTEXT, own_variant, |app, id| app.serve_tenant(id, &*NEW_TENANT[turn(id)]())),
        case(REQUEST_ASYNC, own_request, |app, id| finish(app.serve_async(id))),
    ];
    cases.extend(request_cases(HAND, App::new, App::serve));
    cases.extend(everyday::cases());
    cases
}
