//! froodi: the everyday workloads. Close hooks are its finalizers.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use froodi::{Container, Context, DefaultScope, Inject, InjectCustom, InstantiatorResult};
use froodi::{DependencyResolver, ResolveErrorKind, async_impl, declare, registry};
use harness::Case;

use super::{Level, values};
use crate::checks::services::{has_async_pool, inspectable, is_committed, is_plain};
use crate::checks::widgets::own_widgets;
use crate::model::asynchronous::finish;
use crate::model::request::RequestId;
use crate::model::services::{Clock, Database, Local, Log, Store, SystemClock, TenantId, Work, async_pool};
use crate::model::widgets::*;
use crate::names::FROODI;
use crate::workloads::{ASYNC_POOL, ASYNC_TRANSACTION, HOOK, TENANT, TRAITS, WIDE};

type Shared<K> = Arc<Box<K>>;
type Needs<K> = Inject<Box<K>>;
type Made<K> = InstantiatorResult<Box<K>>;

struct Session {
    id: Arc<RequestId>,
    database: Shared<dyn Database>,
}

struct Transaction {
    id: Arc<RequestId>,
    database: Shared<dyn Database>,
    is_committed: AtomicBool,
}

struct Repo {
    work: Shared<dyn Work>,
    clock: Shared<dyn Clock>,
}

struct Audit {
    work: Shared<dyn Work>,
    clock: Shared<dyn Clock>,
}

struct Handler {
    store: Shared<dyn Store>,
    log: Shared<dyn Log>,
}
inspectable!(Session, Repo, Audit, Handler);
inspectable!(Transaction with is_committed);

fn local() -> Made<dyn Database> {
    Ok(Box::<Local>::default())
}

async fn remote() -> Made<dyn Database> {
    Ok(Box::new(async_pool::connect().await))
}

fn clock() -> Made<dyn Clock> {
    Ok(Box::<SystemClock>::default())
}

fn session(Inject(id): Inject<RequestId>, Inject(database): Needs<dyn Database>) -> Made<dyn Work> {
    Ok(Box::new(Session { id, database }))
}

fn transaction(Inject(id): Inject<RequestId>, Inject(database): Needs<dyn Database>) -> Made<dyn Work> {
    Ok(Box::new(Transaction { id, database, is_committed: false.into() }))
}

fn repo(Inject(work): Needs<dyn Work>, Inject(clock): Needs<dyn Clock>) -> Made<dyn Store> {
    Ok(Box::new(Repo { work, clock }))
}

fn audit(Inject(work): Needs<dyn Work>, Inject(clock): Needs<dyn Clock>) -> Made<dyn Log> {
    Ok(Box::new(Audit { work, clock }))
}

fn handler(Inject(store): Needs<dyn Store>, Inject(log): Needs<dyn Log>) -> InstantiatorResult<Handler> {
    Ok(Handler { store, log })
}

/// Whatever needs an async object must be async too, so `$mode` is `async` or nothing.
macro_rules! services {
    ($root:expr, $child:expr, $database:expr, $work:expr $(, finalizer = $end:expr)? $(; $mode:tt)?) => {
        registry! {
            scope($root) [provide($database), provide(clock)],
            scope($child) [
                provide(declare::<RequestId>()),
                provide(
                    |id: Inject<RequestId>, database: Needs<dyn Database>| $($mode)? { $work(id, database) }
                    $(, finalizer = $end)?
                ),
                provide(|work: Needs<dyn Work>, clock: Needs<dyn Clock>| $($mode)? { repo(work, clock) }),
                provide(|work: Needs<dyn Work>, clock: Needs<dyn Clock>| $($mode)? { audit(work, clock) }),
                provide(|store: Needs<dyn Store>, log: Needs<dyn Log>| $($mode)? { handler(store, log) }),
            ],
        }
    };
}

fn plain() -> Container {
    Container::new(services!(Level::Root, Level::Child, local, session))
}

/// The last three of froodi's own levels are the root, the tenant and the request.
fn tenant() -> Container {
    let services = services!(DefaultScope::Request, DefaultScope::Step, local, session);
    let root = Container::new_with_start_scope(services, DefaultScope::Request);
    let mut values = Context::new();
    values.insert(TenantId { _number: 7 });
    root.enter().with_context(values).build().unwrap()
}

fn with_hook() -> Container {
    let commit = |work: Shared<dyn Work>| work.commit();
    Container::new(services!(Level::Root, Level::Child, local, transaction, finalizer = commit))
}

fn with_async_pool() -> async_impl::Container {
    async_impl::Container::new(services!(Level::Root, Level::Child, remote, session; async))
}

fn with_async_transaction() -> async_impl::Container {
    let commit = |work: Shared<dyn Work>| async move { work.commit() };
    let services = services!(Level::Root, Level::Child, local, transaction, finalizer = commit; async);
    async_impl::Container::new(services)
}

macro_rules! wire {
    ($($field:ident $widget:ident),*) => {
        /// A factory takes 16 parameters at most, so a resolver gathers the 24 widgets.
        impl DependencyResolver for Dashboard {
            type Error = ResolveErrorKind;

            fn resolve(request: &Container) -> Result<Self, Self::Error> {
                Ok(Self { $($field: request.get()?),* })
            }

            async fn resolve_async(_: &async_impl::Container) -> Result<Self, Self::Error> {
                unreachable!("the dashboard is in a sync container")
            }
        }

        fn widgets() -> Container {
            Container::new(registry! {
                scope(Level::Child) [
                    provide(declare::<RequestId>()),
                    provide(|Inject(id): Inject<RequestId>| Ok(Account { id })),
                    $(provide(|Inject(account): Inject<Account>| Ok($widget { account })),)*
                    provide(|InjectCustom(dashboard): InjectCustom<Dashboard>| Ok(dashboard)),
                ],
            })
        }
    };
}
with_widgets!(wire);

/// Dropping the child runs its finalizers.
fn serve<T: 'static>(parent: &Container, id: u64) -> Arc<T> {
    Arc::new(super::serve(parent, id))
}

fn serve_async(root: &async_impl::Container, id: u64) -> Arc<Handler> {
    Arc::new(finish(super::serve_async(root, id)))
}

fn serve_and_close_async(root: &async_impl::Container, id: u64) -> Arc<Handler> {
    finish(async {
        let request = root.clone().enter().with_context(values(id)).build().unwrap();
        let handler = Arc::new(request.get_transient().await.unwrap());
        request.close().await;
        handler
    })
}

pub fn cases() -> Vec<Case> {
    vec![
        Case::new(TRAITS, FROODI, plain, serve::<Handler>, is_plain),
        Case::new(WIDE, FROODI, widgets, serve::<Dashboard>, own_widgets),
        Case::new(TENANT, FROODI, tenant, serve::<Handler>, is_plain),
        Case::new(HOOK, FROODI, with_hook, serve::<Handler>, is_committed),
        Case::new(ASYNC_POOL, FROODI, with_async_pool, serve_async, has_async_pool),
        Case::new(ASYNC_TRANSACTION, FROODI, with_async_transaction, serve_and_close_async, is_committed),
    ]
}
