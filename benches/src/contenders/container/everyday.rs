//! This library: the everyday workloads.

use std::sync::Arc;

use container::{Builder, Container, ErrorKind, Outcome, props};
use harness::Case;

use crate::checks::fields::*;
use crate::checks::services::{has_async_pool, is_committed, is_decorated, is_plain};
use crate::checks::widgets::own_widgets;
use crate::model::asynchronous::finish;
use crate::model::fields::{
    self, Breadcrumbs, Bus, Cluster, FooterProvider, FooterSuppliers, Heading, Limits,
};
use crate::model::request::RequestId;
use crate::model::services::*;
use crate::model::widgets::{self, Dashboard};
use crate::names::CONTAINER;
use crate::workloads::*;

#[inline]
fn open(parent: &Container, id: u64) -> Container {
    parent.child().instance(RequestId(id)).build().unwrap()
}

fn serve(parent: &Container, id: u64) -> Arc<Handler> {
    open(parent, id).get().unwrap()
}

fn serve_and_close(root: &Container, id: u64) -> Arc<Handler> {
    let request = open(root, id);
    let handler = request.get().unwrap();
    request.close(Outcome::Success).unwrap();
    handler
}

fn serve_async(root: &Container, id: u64) -> Arc<Handler> {
    finish(open(root, id).get_async()).unwrap()
}

fn serve_and_close_async(root: &Container, id: u64) -> Arc<Handler> {
    finish(async {
        let request = open(root, id);
        let handler = request.get_async().await.unwrap();
        request.close_async(Outcome::Success).await.unwrap();
        handler
    })
}

fn built(wiring: Builder) -> Container {
    wiring.build().unwrap()
}

fn refusal(root: &Container, id: u64) -> Option<ErrorKind> {
    open(root, id).get::<Handler>().err().map(|error| error.kind())
}

fn tenant() -> Container {
    built(built(wiring()).child().instance(TenantId { _number: 7 }))
}

fn with_decorator() -> Container {
    built(wiring().register::<TimedStore>())
}

fn with_predicate() -> Container {
    let root = built(common_wiring().register::<Session>().register::<OptionalAudit>());
    assert!(refusal(&root, UNAUDITED).is_some(), "the predicate is asked");
    root
}

fn with_hook() -> Container {
    built(common_wiring().register::<Transaction>().register::<Audit>())
}

fn with_async(module: &'static str) -> Container {
    let root = built(wiring().scan(module));
    assert_eq!(refusal(&root, 0), Some(ErrorKind::NeedsAsync), "the async constructor wins");
    finish(root.start_async()).unwrap();
    root
}

/// The handles in a `T` are weak, so the root is kept beside it.
fn holding<T: Send + Sync + 'static>() -> (Arc<T>, Container) {
    let root = fields::root();
    (root.get().unwrap(), root)
}

fn get<T: Send + Sync + 'static>(root: &Container, _: u64) -> Arc<T> {
    root.get().unwrap()
}

pub fn cases() -> Vec<Case> {
    let with_pool = || with_async(async_pool::MODULE);
    let with_transaction = || with_async(async_transaction::MODULE);
    let dashboard = |root: &Container, id| open(root, id).get::<Dashboard>().unwrap();
    let heading = |root: &Container, level| {
        root.get_with::<Heading>(props! { text: "Home", level: level as u32 }).unwrap()
    };
    vec![
        Case::new(TRAITS, CONTAINER, || built(wiring()), serve, is_plain),
        Case::new(WIDE, CONTAINER, widgets::root, dashboard, own_widgets),
        Case::new(TENANT, CONTAINER, tenant, serve, is_plain),
        Case::new(DECORATOR, CONTAINER, with_decorator, serve, is_decorated),
        Case::new(PREDICATE, CONTAINER, with_predicate, serve, is_plain),
        Case::new(HOOK, CONTAINER, with_hook, serve_and_close, is_committed),
        Case::new(ASYNC_POOL, CONTAINER, with_pool, serve_async, has_async_pool),
        Case::new(ASYNC_TRANSACTION, CONTAINER, with_transaction, serve_and_close_async, is_committed),
        Case::new(PROPS, CONTAINER, fields::root, heading, |a, b| has_props(a, b)),
        Case::new(
            PROVIDER,
            CONTAINER,
            holding::<FooterProvider>,
            |(provider, _), _| provider.0.get().unwrap(),
            |a, b| is_new_footer(a, b),
        ),
        Case::new(
            SUPPLIER,
            CONTAINER,
            holding::<FooterSuppliers>,
            |(suppliers, _), _| suppliers.0[0].get().unwrap(),
            |a, b| is_new_footer(a, b),
        ),
        Case::new(NAMES, CONTAINER, fields::root, get::<Cluster>, |a, b| has_named_databases(a, b)),
        Case::new(LIST, CONTAINER, fields::root, get::<Bus>, |a, b| has_every_subscriber(a, b)),
        Case::new(
            PLUCKING,
            CONTAINER,
            || (fields::root(), fields::page()),
            |(root, page), _| root.with_context(page.clone()).get::<Breadcrumbs>().unwrap(),
            |a, b| has_plucked_fields(a, b),
        ),
        Case::new(SETTINGS, CONTAINER, fields::root, get::<Limits>, |a, b| has_settings(a, b)),
    ]
}
