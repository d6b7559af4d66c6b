//! shaku: the everyday workloads. A tenant is a module between the root and the request, and names
//! are the keys of a map.

use std::error::Error;
use std::sync::Arc;

use harness::Case;
use shaku::{Component, HasComponent, HasComponentMap, HasComponents, HasProvider};
use shaku::{Interface, Keyed, Module, ModuleBuildContext, Provider, module};

use crate::checks::fields::{has_every_subscriber, has_named_databases};
use crate::checks::services::is_plain;
use crate::checks::widgets::own_widgets;
use crate::model::fields::{Bus, Cluster, Numbered, Subscriber};
use crate::model::request::RequestId;
use crate::model::services::*;
use crate::model::widgets::*;
use crate::names::SHAKU;
use crate::workloads::{LIST, NAMES, TENANT, TRAITS, WIDE};

impl Interface for dyn Database {}
impl Interface for dyn Clock {}
impl Interface for dyn Work {}
impl Interface for dyn Store {}
impl Interface for dyn Log {}
impl Interface for dyn Subscriber {}

component!(Local as dyn Database => (), (), Local::default());
component!(Primary as dyn Database => (), (), Primary::default());
component!(Replica as dyn Database => (), (), Replica::default());
component!(SystemClock as dyn Clock => (), (), SystemClock::default());
component!(TenantId as Self => (), (), TenantId { _number: 7 });
component!(Session as dyn Work, id: RequestId, database: dyn Database);
component!(Repo as dyn Store, work: dyn Work, clock: dyn Clock);
component!(Audit as dyn Log, work: dyn Work, clock: dyn Clock);
provider!(Handler: HasComponent<dyn Store>: HasComponent<dyn Log> => |module| Self {
    store: module.resolve(),
    log: module.resolve(),
});

module! {
    Root { components = [Local, SystemClock], providers = [] }
}

module! {
    Tenant {
        components = [TenantId],
        providers = [],
        use Root { components = [dyn Database, dyn Clock], providers = [] }
    }
}

macro_rules! request {
    ($request:ident under $parent:ident, $serve:ident) => {
        module! {
            $request {
                components = [RequestId, Session, Repo, Audit],
                providers = [Handler],
                use $parent { components = [dyn Database, dyn Clock], providers = [] }
            }
        }

        fn $serve(parent: &Arc<$parent>, id: u64) -> Box<Handler> {
            let request = $request::builder(Arc::clone(parent)).with_component_parameters::<RequestId>(id);
            request.build().provide().unwrap()
        }
    };
}
request!(Request under Root, serve);
request!(TenantRequest under Tenant, serve_tenant);

component!(Account as Self, id: RequestId);

macro_rules! wire {
    ($($field:ident $widget:ident),*) => {
        $(component!($widget as Self, account: Account);)*
        provider!(Dashboard $(: HasComponent<$widget>)* => |module| Self { $($field: module.resolve()),* });

        module! {
            Widgets { components = [RequestId, Account, $($widget),*], providers = [Dashboard] }
        }
    };
}
with_widgets!(wire);

impl Keyed for Primary {
    type KeyType = Role;
    const KEY: Role = Role::Primary;
}

impl Keyed for Replica {
    type KeyType = Role;
    const KEY: Role = Role::Replica;
}

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Role {
    Primary,
    Replica,
}

impl<M: Module, const N: usize> Component<M> for Numbered<N> {
    type Interface = dyn Subscriber;
    type Parameters = ();

    fn build(_: &mut ModuleBuildContext<M>, (): ()) -> Box<dyn Subscriber> {
        Box::<Self>::default()
    }
}

provider!(Cluster: HasComponentMap<Role, dyn Database> => |module| Self {
    replica: module.resolve_map()[&Role::Replica].clone(),
    primary: module.resolve_map()[&Role::Primary].clone(),
});
provider!(Bus: HasComponents<dyn Subscriber> => |module| Self { subscribers: module.resolve_all().to_vec() });

module! {
    Transients {
        components = [
            #[keyed(dyn Database, Role)] Primary,
            #[keyed(dyn Database, Role)] Replica,
            #[ordered(dyn Subscriber)] Numbered<0>,
            #[ordered(dyn Subscriber)] Numbered<1>,
            #[ordered(dyn Subscriber)] Numbered<2>,
            #[ordered(dyn Subscriber)] Numbered<3>,
            #[ordered(dyn Subscriber)] Numbered<4>,
            #[ordered(dyn Subscriber)] Numbered<5>,
            #[ordered(dyn Subscriber)] Numbered<6>,
            #[ordered(dyn Subscriber)] Numbered<7>
        ],
        providers = [Cluster, Bus]
    }
}

pub fn cases() -> Vec<Case> {
    let root = || Arc::new(Root::builder().build());
    let tenant = move || Arc::new(Tenant::builder(root()).build());
    let dashboard = |(): &(), id| -> Box<Dashboard> {
        Widgets::builder().with_component_parameters::<RequestId>(id).build().provide().unwrap()
    };
    let transients = || Transients::builder().build();
    let cluster = |root: &Transients, _| -> Box<Cluster> { root.provide().unwrap() };
    let bus = |root: &Transients, _| -> Box<Bus> { root.provide().unwrap() };
    vec![
        Case::new(TRAITS, SHAKU, root, serve, is_plain),
        Case::new(WIDE, SHAKU, || (), dashboard, own_widgets),
        Case::new(TENANT, SHAKU, tenant, serve_tenant, is_plain),
        Case::new(NAMES, SHAKU, transients, cluster, |a, b| has_named_databases(a, b)),
        Case::new(LIST, SHAKU, transients, bus, |a, b| has_every_subscriber(a, b)),
    ]
}
