//! This library: lookups and requests.

mod everyday;

use std::sync::Arc;

use container::{Container, ErrorKind, Live, Props, props};
use harness::Case;

use super::request_cases;
use crate::checks::{address, new_chain, new_object, own_request, same_address, same_object};
use crate::model::asynchronous::{self, finish};
use crate::model::lookups::{self, *};
use crate::model::request::{self, Config, Handler, RequestId};
use crate::model::tenants::{self, NEW_TENANT, Tenant, TenantHandler, own_variant, turn};
use crate::names::CONTAINER;
use crate::workloads::*;

fn lookup<R: 'static>(
    workload: &'static str,
    check: fn(&R, &R),
    run: impl Fn(&Container, u64) -> container::Result<R> + 'static,
) -> Case {
    let run = move |root: &Container, repeat| run(root, repeat).unwrap();
    Case::new(workload, CONTAINER, lookups::root, run, check)
}

fn request_root() -> Container {
    request::wiring().build().unwrap()
}

fn serve_in_arc(root: &Container, id: u64) -> Arc<Handler> {
    let request = root.child().instance(RequestId(id)).build().unwrap();
    request.get().unwrap()
}

#[inline]
fn serve_tenant(root: &Container, id: u64, tenant: Arc<dyn Tenant>) -> TenantHandler {
    let child = root.child().instance(RequestId(id)).context(tenant);
    child.build().unwrap().inject().unwrap()
}

fn async_root() -> Container {
    let root = asynchronous::root();
    let request = root.child().instance(RequestId(0)).build().unwrap();
    let refusal = request.inject::<Handler>().err().map(|error| error.kind());
    assert_eq!(refusal, Some(ErrorKind::NeedsAsync), "the session is async");
    root
}

async fn serve_async(root: &Container, id: u64) -> Handler {
    let request = root.child().instance(RequestId(id)).build().unwrap();
    request.inject_async().await.unwrap()
}

fn live_root() -> Live {
    Live::new(request_root())
}

fn get_live(live: &Live, _: u64) -> Arc<Config> {
    live.current().get().unwrap()
}

fn serve_live(live: &Live, id: u64) -> Handler {
    request::serve(&live.current(), id)
}

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        lookup(SINGLETON, same_object, |root, _| root.get::<Config>()),
        lookup(SINGLETON_DYN, same_object, |root, _| root.get::<dyn Service>()),
        lookup(INSTANCE, same_object, |root, _| root.get::<Ready>()),
        lookup(BORROWED, same_address, |root, _| root.get_ref::<Config>().map(address)),
        lookup(TRANSIENT, new_object, |root, _| root.get::<dyn Job>()),
        lookup(CHAIN, new_chain, |root, _| root.get::<Link1>()),
        lookup(NAMED_PROPS, has_named_props, |root, width| {
            root.get_with(props! { title: "Home", width: width })
        }),
        lookup(KEYED_PROPS, has_keyed_props, |root, width| {
            let props = Props::new().with::<Title>("Home".to_owned());
            root.get_with(props.with::<Width>(width))
        }),
        Case::new(REQUEST_GET, CONTAINER, request_root, serve_in_arc, own_request),
        Case::new(
            REQUEST_CONTEXT,
            CONTAINER,
            || (tenants::root(), tenants::one_of_each()),
            |(root, tenants), id| serve_tenant(root, id, tenants[turn(id)].clone()),
            own_variant,
        ),
        Case::new(
            REQUEST_NEW_CONTEXT,
            CONTAINER,
            tenants::root,
            |root, id| serve_tenant(root, id, NEW_TENANT[turn(id)]()),
            own_variant,
        ),
        Case::new(
            REQUEST_ASYNC,
            CONTAINER,
            async_root,
            |root, id| finish(serve_async(root, id)),
            own_request,
        ),
        Case::new(LIVE_SINGLETON, CONTAINER, live_root, get_live, same_object),
        Case::new(LIVE_REQUEST, CONTAINER, live_root, serve_live, own_request),
        Case::on_threads(2, LIVE_TWO_THREADS, CONTAINER, live_root, serve_live, own_request),
    ];
    cases.extend(request_cases(CONTAINER, request_root, request::serve));
    cases.extend(everyday::cases());
    cases
}
