//! The function that picks a request's parent.

use std::sync::Arc;

use http::request::Parts;

use super::rejection::Rejection;
use crate::{BoxFuture, Container};

#[derive(Clone)]
pub(super) enum Pick {
    AtOnce(Arc<SyncPick>),
    Awaited(Arc<AsyncPick>),
}

type SyncPick = dyn Fn(&Parts, &Container) -> Result<Container, Rejection> + Send + Sync;
type AsyncPick = dyn for<'a> Fn(&'a mut Parts, &'a Container) -> Picking<'a> + Send + Sync;
type Picking<'a> = BoxFuture<'a, Result<Container, Rejection>>;

impl Pick {
    pub(super) fn awaited(pick: impl for<'a> SendPick<'a> + Clone + Send + Sync + 'static) -> Self {
        Self::Awaited(Arc::new(move |parts, app| pick.clone().begin(parts, app)))
    }
}

/// Says that the future of a function given to
/// [`with_parent_async`](super::ContainerLayer::with_parent_async) is `Send`, which `AsyncFnOnce`
/// cannot. It is sealed, and every such function has it.
pub trait SendPick<'a>: Sealed<'a> {}

impl<'a, F: Sealed<'a>> SendPick<'a> for F {}

pub trait Sealed<'a> {
    fn begin(self, parts: &'a mut Parts, app: &'a Container) -> Picking<'a>;
}

impl<'a, F, Fut> Sealed<'a> for F
where
    F: FnOnce(&'a mut Parts, &'a Container) -> Fut,
    Fut: Future<Output = Result<Container, Rejection>> + Send + 'a,
{
    fn begin(self, parts: &'a mut Parts, app: &'a Container) -> Picking<'a> {
        Box::pin(self(parts, app))
    }
}
