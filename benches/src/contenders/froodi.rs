//! froodi. It returns transients by value, and trait objects in a `Box`.

mod everyday;

use std::sync::Arc;

use froodi::{
    Container, Context, Inject, InjectTransient, InstantiatorResult, async_impl, declare, registry,
};
use harness::Case;

use super::request_cases;
use crate::checks::{new_chain, new_object, own_request, same_object};
use crate::model::asynchronous::{finish, open_session};
use crate::model::lookups::*;
use crate::model::request::{Audit, Config, Handler, Pool, Repo, RequestId, Session};
use crate::names::FROODI;
use crate::workloads::{CHAIN, REQUEST_ASYNC, SINGLETON, SINGLETON_DYN, TRANSIENT};

#[path = "../../trees/froodi_scopes.rs"]
mod scopes;
use scopes::Level;

fn by_default<T: Default>() -> InstantiatorResult<T> {
    Ok(T::default())
}

macro_rules! link {
    ($this:ident, $next:ident) => {
        |InjectTransient(next): InjectTransient<$next>| Ok($this { next: next.into() })
    };
}

fn lookups() -> Container {
    Container::new(registry! {
        scope(Level::Root) [
            provide(by_default::<Config>),
            provide(|| Ok(Box::<SharedService>::default() as Box<dyn Service>)),
            provide(|| Ok(Box::<FreshJob>::default() as Box<dyn Job>)),
            provide(link!(Link1, Link2)),
            provide(link!(Link2, Link3)),
            provide(link!(Link3, Link4)),
            provide(link!(Link4, Link5)),
            provide(link!(Link5, Link6)),
            provide(link!(Link6, Link7)),
            provide(link!(Link7, Link8)),
            provide(link!(Link8, Link9)),
            provide(link!(Link9, Link10)),
            provide(by_default::<Link10>),
        ],
    })
}

/// The request's registry. Whatever needs an async session must be async too, so `$mode` is
/// `async` or nothing.
macro_rules! request_registry {
    ($session:expr $(, $mode:tt)?) => {
        registry! {
            scope(Level::Root) [
                provide(by_default::<Config>),
                provide(by_default::<Pool>),
            ],
            scope(Level::Child) [
                provide(declare::<RequestId>()),
                provide($session),
                provide(|session: Inject<Session>, config: Inject<Config>| $($mode)? {
                    let (Inject(session), Inject(config)) = { (session, config) };
                    Ok(Repo { session, config })
                }),
                provide(|session: Inject<Session>, config: Inject<Config>| $($mode)? {
                    let (Inject(session), Inject(config)) = { (session, config) };
                    Ok(Audit { session, config })
                }),
                provide(|repo: Inject<Repo>, audit: Inject<Audit>| $($mode)? {
                    let (Inject(repo), Inject(audit)) = { (repo, audit) };
                    Ok(Handler { repo, audit })
                }),
            ],
        }
    };
}

fn request_root() -> Container {
    Container::new(request_registry!(|Inject(id): Inject<RequestId>, Inject(pool): Inject<Pool>| Ok(
        Session { id, pool }
    )))
}

fn async_root() -> async_impl::Container {
    async_impl::Container::new(request_registry!(
        |Inject(id): Inject<RequestId>, Inject(pool): Inject<Pool>| async move {
            Ok(open_session(id, pool).await)
        },
        async
    ))
}

fn values(id: u64) -> Context {
    let mut values = Context::new();
    values.insert(RequestId(id));
    values
}

fn serve<H: 'static>(root: &Container, id: u64) -> H {
    let request = root.clone().enter().with_context(values(id));
    request.build().unwrap().get_transient().unwrap()
}

async fn serve_async<H: Send + 'static>(root: &async_impl::Container, id: u64) -> H {
    let request = root.clone().enter().with_context(values(id));
    request.build().unwrap().get_transient().await.unwrap()
}

fn get<T: Send + Sync + 'static>(root: &Container, _: u64) -> Arc<T> {
    root.get().unwrap()
}

pub fn cases() -> Vec<Case> {
    let job = |root: &Container, _| root.get_transient::<Box<dyn Job>>().unwrap();
    let chain = |root: &Container, _| Arc::new(root.get_transient::<Link1>().unwrap());
    let request = |root: &async_impl::Container, id| finish(serve_async::<Handler>(root, id));
    let mut cases = vec![
        Case::new(SINGLETON, FROODI, lookups, get::<Config>, same_object),
        Case::new(SINGLETON_DYN, FROODI, lookups, get::<Box<dyn Service>>, same_object),
        Case::new(TRANSIENT, FROODI, lookups, job, new_object),
        Case::new(CHAIN, FROODI, lookups, chain, new_chain),
        Case::new(REQUEST_ASYNC, FROODI, async_root, request, own_request),
    ];
    cases.extend(request_cases(FROODI, request_root, serve::<Handler>));
    cases.extend(everyday::cases());
    cases
}
