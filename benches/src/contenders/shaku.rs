//! shaku, which wires at compile time. It returns transients in a `Box`. It has no scopes, so a
//! request builds a module of its own over the root.

use std::error::Error;
use std::sync::Arc;

use harness::Case;
use shaku::{Component, HasComponent, HasProvider, Module, ModuleBuildContext, Provider, module};

use super::request_cases;
use crate::checks::{Handles, Reached, address, chain_of};
use crate::checks::{new_chain, new_object, same_address, same_object};
use crate::model::lookups::Job;
use crate::model::request::{Audit, Config, Handler, Pool, Repo, RequestId, Session};
use crate::names::SHAKU;
use crate::workloads::{BORROWED, CHAIN, SINGLETON, SINGLETON_DYN, TRANSIENT};

trait Service: shaku::Interface {}

#[derive(Component)]
#[shaku(interface = Service)]
struct SharedService {
    #[shaku(default)]
    _payload: u64,
}

impl Service for SharedService {}

#[derive(Provider)]
#[shaku(interface = Job)]
struct FreshJob {
    #[shaku(force_default)]
    _payload: u64,
}

impl Job for FreshJob {}

// The derives bind trait objects only. These macros write the same impls for plain structs.
macro_rules! component {
    ($name:ident as $interface:ty $(, $field:ident: $part:ty)* => $parameters:pat, $kind:ty, $make:expr) => {
        impl<M: Module $(+ HasComponent<$part>)*> Component<M> for $name {
            type Interface = $interface;
            type Parameters = $kind;

            fn build(_context: &mut ModuleBuildContext<M>, $parameters: $kind) -> Box<$interface> {
                $(let $field: Arc<$part> = M::build_component(_context);)*
                Box::new($make)
            }
        }
    };
    ($name:ident as $interface:ty $(, $field:ident: $part:ty)+) => {
        component!($name as $interface $(, $field: $part)+ => (), (), $name { $($field),+ });
    };
}

macro_rules! provider {
    ($name:ident $(: $needs:path)* => |$module:pat_param| $make:expr) => {
        impl<M: Module $(+ $needs)*> Provider<M> for $name {
            type Interface = Self;

            fn provide($module: &M) -> Result<Box<Self>, Box<dyn Error>> {
                Ok(Box::new($make))
            }
        }
    };
}

// Declared here, so that it can use those macros.
mod everyday;

macro_rules! link {
    ($this:ident, $next:ident) => {
        struct $this {
            next: Box<$next>,
        }
        provider!($this: HasProvider<$next> => |module| Self { next: module.provide()? });
    };
}
chain_of!(link);

struct Link10 {
    _payload: u64,
}
provider!(Link10 => |_| Self { _payload: 0 });

component!(Config as Self => (), (), Config::default());
component!(Pool as Self => (), (), Pool::default());
component!(RequestId as Self => id, u64, RequestId(id));
component!(Session as Self, id: RequestId, pool: Pool);
component!(Repo as Self, session: Session, config: Config);
component!(Audit as Self, session: Session, config: Config);
provider!(Handler: HasComponent<Repo>: HasComponent<Audit> => |module| Self {
    repo: module.resolve(),
    audit: module.resolve(),
});

impl Handles for Box<Handler> {
    fn reached(&self) -> Reached {
        Handler::reached(self)
    }
}

module! {
    App {
        components = [Config, Pool, SharedService],
        providers = [
            FreshJob, Link1, Link2, Link3, Link4, Link5, Link6, Link7, Link8, Link9, Link10
        ]
    }
}

module! {
    Request {
        components = [RequestId, Session, Repo, Audit],
        providers = [Handler],
        use App { components = [Config, Pool], providers = [] }
    }
}

fn app() -> App {
    App::builder().build()
}

fn serve(app: &Arc<App>, id: u64) -> Box<Handler> {
    let request = Request::builder(Arc::clone(app)).with_component_parameters::<RequestId>(id);
    request.build().provide().unwrap()
}

pub fn cases() -> Vec<Case> {
    let config = |app: &App, _| -> Arc<Config> { app.resolve() };
    let service = |app: &App, _| -> Arc<dyn Service> { app.resolve() };
    let borrowed = |app: &App, _| address::<Config>(app.resolve_ref());
    let job = |app: &App, _| -> Box<dyn Job> { app.provide().unwrap() };
    let chain = |app: &App, _| -> Box<Link1> { app.provide().unwrap() };
    let mut cases = vec![
        Case::new(SINGLETON, SHAKU, app, config, same_object),
        Case::new(SINGLETON_DYN, SHAKU, app, service, same_object),
        Case::new(BORROWED, SHAKU, app, borrowed, same_address),
        Case::new(TRANSIENT, SHAKU, app, job, new_object),
        Case::new(CHAIN, SHAKU, app, chain, new_chain),
    ];
    cases.extend(request_cases(SHAKU, || Arc::new(app()), serve));
    cases.extend(everyday::cases());
    cases
}
