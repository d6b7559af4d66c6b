//! nject: the everyday workloads. Props and the context are arguments of a scope.

use std::sync::Arc;

use harness::Case;
use nject::{inject, injectable, provider};

use crate::checks::fields::{has_plucked_fields, has_props, is_new_footer};
use crate::checks::services::{inspectable, is_plain};
use crate::checks::widgets::{own_widgets, shows_widgets};
use crate::model::fields::{self, Page, Site};
use crate::model::request::RequestId;
use crate::model::services::{Clock, Database, Local, Log, Store, SystemClock, Work};
use crate::model::widgets::with_widgets;
use crate::names::NJECT;
use crate::workloads::{PLUCKING, PROPS, PROVIDER, TRAITS, WIDE};

#[injectable]
struct Session {
    #[inject(|id: &'prov Arc<RequestId>| Arc::clone(id))]
    id: Arc<RequestId>,
    database: Arc<dyn Database>,
}

#[injectable]
struct Repo {
    #[inject(|work: &'prov Arc<dyn Work>| Arc::clone(work))]
    work: Arc<dyn Work>,
    clock: Arc<dyn Clock>,
}

#[injectable]
struct Audit {
    #[inject(|work: &'prov Arc<dyn Work>| Arc::clone(work))]
    work: Arc<dyn Work>,
    clock: Arc<dyn Clock>,
}

#[injectable]
struct Handler {
    #[inject(|repo: Repo| Arc::new(repo))]
    store: Arc<dyn Store>,
    #[inject(|audit: Audit| Arc::new(audit))]
    log: Arc<dyn Log>,
}
inspectable!(Session, Repo, Audit, Handler);

#[injectable]
struct Account {
    #[inject(|id: &'prov Arc<RequestId>| Arc::clone(id))]
    id: Arc<RequestId>,
}

macro_rules! declare {
    ($($field:ident $widget:ident),*) => {
        $(
            #[injectable]
            struct $widget {
                #[inject(|account: &'prov Arc<Account>| Arc::clone(account))]
                account: Arc<Account>,
            }
        )*

        #[injectable]
        struct Dashboard {$(
            #[inject(|$field: $widget| Arc::new($field))]
            $field: Arc<$widget>,
        )*}
        shows_widgets!($($field)*);
    };
}
with_widgets!(declare);

struct HeadingProps {
    text: &'static str,
    level: u32,
}

#[inject(|props: &'prov HeadingProps, site: Arc<Site>| {
    Self(fields::Heading { text: props.text.to_owned(), level: props.level, site })
})]
struct Heading(fields::Heading);

#[inject(|site: &'prov Site, page: &'prov Arc<Page>| {
    Self(fields::Breadcrumbs { title: site.title.clone(), depth: page.depth })
})]
struct Breadcrumbs(fields::Breadcrumbs);

#[inject(|site: Arc<Site>| Self(fields::Footer { site }))]
struct Footer(fields::Footer);

#[provider]
#[scope(input: #[arg] Arc<RequestId>)]
#[scope(work: #[arg] Arc<dyn Work>)]
#[scope(account: #[arg] Arc<Account>)]
#[scope(props: #[arg] HeadingProps)]
#[scope(page: #[arg] Arc<Page>)]
struct App {
    #[provide(Arc<dyn Database>, |database| Arc::clone(database))]
    database: Arc<dyn Database>,
    #[provide(Arc<dyn Clock>, |clock| Arc::clone(clock))]
    clock: Arc<dyn Clock>,
    #[provide(&'prov Site, |site| &**site)]
    #[provide(Arc<Site>, |site| Arc::clone(site))]
    site: Arc<Site>,
}

fn app() -> App {
    App {
        database: Arc::new(Local::default()),
        clock: Arc::new(SystemClock::default()),
        site: Arc::default(),
    }
}

fn serve(app: &App, id: u64) -> Arc<Handler> {
    let session: Session = app.input_scope(Arc::new(RequestId(id))).provide();
    Arc::new(app.work_scope(Arc::new(session)).provide())
}

fn dashboard(app: &App, id: u64) -> Arc<Dashboard> {
    let account = app.input_scope(Arc::new(RequestId(id))).provide();
    Arc::new(app.account_scope(Arc::new(account)).provide())
}

fn heading(app: &App, level: u64) -> Arc<Heading> {
    Arc::new(app.props_scope(HeadingProps { text: "Home", level: level as u32 }).provide())
}

fn breadcrumbs((app, page): &(App, Arc<Page>), _: u64) -> Arc<Breadcrumbs> {
    Arc::new(app.page_scope(std::hint::black_box(page.clone())).provide())
}

/// A provider borrows the application.
fn footers() -> &'static dyn nject::Provider<'static, Footer> {
    Box::leak(Box::new(app()))
}

pub fn cases() -> Vec<Case> {
    let with_page = || (app(), fields::page());
    vec![
        Case::new(TRAITS, NJECT, app, serve, is_plain),
        Case::new(WIDE, NJECT, app, dashboard, own_widgets),
        Case::new(PROPS, NJECT, app, heading, |a, b| has_props(&a.0, &b.0)),
        Case::new(
            PROVIDER,
            NJECT,
            footers,
            |&it, _| Arc::new(it.provide()),
            |a, b| is_new_footer(&a.0, &b.0),
        ),
        Case::new(PLUCKING, NJECT, with_page, breadcrumbs, |a, b| has_plucked_fields(&a.0, &b.0)),
    ]
}
