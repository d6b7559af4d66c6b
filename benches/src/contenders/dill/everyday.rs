//! dill: the everyday workloads. Props are a builder's explicit arguments, and its `Lazy` is a provider.

use std::sync::Arc;

use dill::{CastTo, Catalog, CatalogBuilder, Transaction, TypedBuilder, component, interface, scope};
use harness::Case;

use super::{get, serve};
use crate::checks::fields::{has_every_subscriber, has_props, is_new_footer};
use crate::checks::services::{inspectable, is_plain};
use crate::checks::widgets::{own_widgets, shows_widgets};
use crate::model::fields::{self, Numbered, Site, Subscriber, for_each_subscriber};
use crate::model::request::RequestId;
use crate::model::services::{Clock, Database, Local, Log, Store, SystemClock, TenantId, Work};
use crate::model::widgets::with_widgets;
use crate::names::DILL;
use crate::workloads::{LIST, PROPS, PROVIDER, TENANT, TRAITS, WIDE};

#[component]
#[interface(dyn Work)]
#[scope(Transaction)]
struct Session {
    id: Arc<RequestId>,
    database: Arc<dyn Database>,
}

#[component]
#[interface(dyn Store)]
#[scope(Transaction)]
struct Repo {
    work: Arc<dyn Work>,
    clock: Arc<dyn Clock>,
}

#[component]
#[interface(dyn Log)]
#[scope(Transaction)]
struct Audit {
    work: Arc<dyn Work>,
    clock: Arc<dyn Clock>,
}

#[component]
struct Handler {
    store: Arc<dyn Store>,
    log: Arc<dyn Log>,
}
inspectable!(Session, Repo, Audit, Handler);

/// What `#[interface]` writes, for the types that the other contenders use too.
macro_rules! casts {
    ($($(<$number:ident>)? [$from:ty] => $to:ty),*) => {$(
        impl$(<const $number: usize>)? CastTo<$to> for $from {
            fn cast(self: Arc<Self>) -> Arc<$to> {
                self
            }
        }
    )*};
}
casts!([Local] => dyn Database, [SystemClock] => dyn Clock, <N> [Numbered<N>] => dyn Subscriber);

fn services() -> Catalog {
    Catalog::builder()
        .add_value(Local::default())
        .bind::<dyn Database, Local>()
        .add_value(SystemClock::default())
        .bind::<dyn Clock, SystemClock>()
        .add::<Session>()
        .add::<Repo>()
        .add::<Audit>()
        .add::<Handler>()
        .build()
}

fn tenant() -> Catalog {
    services().builder_chained().add_value(TenantId { _number: 7 }).build()
}

#[component]
#[scope(Transaction)]
struct Account {
    id: Arc<RequestId>,
}

macro_rules! declare {
    ($($field:ident $widget:ident),*) => {
        $(
            #[component]
            #[scope(Transaction)]
            struct $widget {
                account: Arc<Account>,
            }
        )*

        #[component]
        struct Dashboard {
            $($field: Arc<$widget>),*
        }
        shows_widgets!($($field)*);

        fn widgets() -> Catalog {
            Catalog::builder().add::<Account>()$(.add::<$widget>())*.add::<Dashboard>().build()
        }
    };
}
with_widgets!(declare);

struct Heading(fields::Heading);

#[component]
impl Heading {
    fn new(#[component(explicit)] props: (&'static str, u32), site: Arc<Site>) -> Self {
        Self(fields::Heading { text: props.0.to_owned(), level: props.1, site })
    }
}

struct Footer(fields::Footer);

#[component]
impl Footer {
    fn new(site: Arc<Site>) -> Self {
        Self(fields::Footer { site })
    }
}

struct Bus(fields::Bus);

#[component]
impl Bus {
    fn new(subscribers: Vec<Arc<dyn Subscriber>>) -> Self {
        Self(fields::Bus { subscribers })
    }
}

fn subscribe<const N: usize>(catalog: &mut CatalogBuilder) {
    catalog.add_value(Numbered::<N>::default()).bind::<dyn Subscriber, Numbered<N>>();
}

fn transients() -> Catalog {
    let mut catalog = Catalog::builder();
    for subscribe in for_each_subscriber!(subscribe) {
        subscribe(&mut catalog);
    }
    catalog.add_value(Site::default()).add::<Footer>().add::<Bus>().build()
}

pub fn cases() -> Vec<Case> {
    let heading = |root: &Catalog, level| -> Arc<Heading> {
        Heading::builder(("Home", level as u32)).get(root).unwrap()
    };
    let provider = || transients().get::<dill::specs::Lazy<dill::OneOf<Footer>>>().unwrap();
    vec![
        Case::new(TRAITS, DILL, services, serve::<Handler>, is_plain),
        Case::new(WIDE, DILL, widgets, serve::<Dashboard>, own_widgets),
        Case::new(TENANT, DILL, tenant, serve::<Handler>, is_plain),
        Case::new(PROPS, DILL, transients, heading, |a, b| has_props(&a.0, &b.0)),
        Case::new(PROVIDER, DILL, provider, |lazy, _| lazy.get().unwrap(), |a, b| is_new_footer(&a.0, &b.0)),
        Case::new(LIST, DILL, transients, get::<Bus>, |a, b| has_every_subscriber(&a.0, &b.0)),
    ]
}
