//! more-di: the everyday workloads. Names are its keys.
//!
//! It has no decorator case: `decorate` shares the wrapped scoped object among all scopes.

use std::sync::Arc;

use di::{Injectable, ServiceDescriptor, ServiceProvider, injectable};
use harness::Case;

use super::{IdCell, get, provider, serve};
use crate::checks::fields::{has_every_subscriber, has_named_databases};
use crate::checks::services::{inspectable, is_plain};
use crate::checks::widgets::{own_widgets, shows_widgets};
use crate::model::fields::{Bus, Cluster, Numbered, Subscriber, for_each_subscriber};
use crate::model::services::{Clock, Database, Local, Log, Primary, Replica};
use crate::model::services::{Store, SystemClock, Work};
use crate::model::widgets::with_widgets;
use crate::names::MORE_DI;
use crate::workloads::{LIST, NAMES, TRAITS, WIDE};

#[injectable(Work)]
struct Session {
    id: Arc<IdCell>,
    database: Arc<dyn Database>,
}

#[injectable(Store)]
struct Repo {
    work: Arc<dyn Work>,
    clock: Arc<dyn Clock>,
}

#[injectable(Log)]
struct Audit {
    work: Arc<dyn Work>,
    clock: Arc<dyn Clock>,
}

#[injectable]
struct Handler {
    store: Arc<dyn Store>,
    log: Arc<dyn Log>,
}
inspectable!(Session, Repo, Audit, Handler);

fn services() -> ServiceProvider {
    provider([
        di::existing::<dyn Database, Local>(Box::<Local>::default()),
        di::existing::<dyn Clock, SystemClock>(Box::<SystemClock>::default()),
        IdCell::scoped().build(),
        Session::scoped().build(),
        Repo::scoped().build(),
        Audit::scoped().build(),
        Handler::transient().build(),
    ])
}

#[injectable]
struct Account {
    id: Arc<IdCell>,
}

macro_rules! declare {
    ($($field:ident $widget:ident),*) => {
        $(
            #[injectable]
            struct $widget {
                account: Arc<Account>,
            }
        )*

        #[injectable]
        struct Dashboard {
            $($field: Arc<$widget>),*
        }
        shows_widgets!($($field)*);

        fn widgets() -> ServiceProvider {
            provider([IdCell::scoped(), Account::scoped(), $($widget::scoped(),)* Dashboard::transient()])
        }
    };
}
with_widgets!(declare);

fn subscriber<const N: usize>() -> ServiceDescriptor {
    di::existing::<dyn Subscriber, Numbered<N>>(Box::<Numbered<N>>::default())
}

fn transients() -> ServiceProvider {
    let cluster = |root: &ServiceProvider| {
        Arc::new(Cluster {
            replica: root.get_required_by_key::<Replica, dyn Database>().into(),
            primary: root.get_required_by_key::<Primary, dyn Database>().into(),
        })
    };
    let others = [
        di::existing_with_key::<Primary, dyn Database, Primary>(Box::<Primary>::default()),
        di::existing_with_key::<Replica, dyn Database, Replica>(Box::<Replica>::default()),
        di::transient_factory(cluster),
        di::transient_factory(|root| Arc::new(Bus { subscribers: root.get_all().collect() })),
    ];
    provider(for_each_subscriber!(subscriber).map(|new| new()).into_iter().chain(others))
}

pub fn cases() -> Vec<Case> {
    vec![
        Case::new(TRAITS, MORE_DI, services, serve::<Handler>, is_plain),
        Case::new(WIDE, MORE_DI, widgets, serve::<Dashboard>, own_widgets),
        Case::new(NAMES, MORE_DI, transients, get::<Cluster>, |a, b| has_named_databases(a, b)),
        Case::new(LIST, MORE_DI, transients, get::<Bus>, |a, b| has_every_subscriber(a, b)),
    ]
}
