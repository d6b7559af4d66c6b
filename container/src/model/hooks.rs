//! What runs when a cached object is closed.

use std::sync::Arc;

use crate::base::{BoxError, BoxFuture, Object};

/// How the work of a container ended, so that a close hook can commit or roll back.
///
/// ```
/// use container::{Container, Injectable, Outcome};
///
/// #[derive(Injectable)]
/// #[injectable(scoped, close = Self::finish)]
/// struct Transaction;
///
/// impl Transaction {
///     fn finish(&self, outcome: Outcome) {
///         println!("{}", if outcome == Outcome::Success { "COMMIT" } else { "ROLLBACK" });
///     }
/// }
///
/// let request = Container::builder().register::<Transaction>().build()?.child().build()?;
/// request.get::<Transaction>()?;
/// request.close(Outcome::Success)?;
/// # Ok::<(), container::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The work succeeded, and so did every hook so far.
    Success,
    /// The work failed, or an earlier hook did.
    Failure,
    /// The container was dropped without being closed.
    Dropped,
}

type HookResult = Result<(), BoxError>;
type Hook<R> = Arc<dyn Fn(Object, Outcome) -> R + Send + Sync>;

/// A registration's hooks. If it has both, one runs: the one that suits the way it is closed.
#[derive(Clone)]
pub(crate) struct Hooks {
    pub(crate) blocking: Option<Hook<HookResult>>,
    pub(crate) awaited: Option<Hook<BoxFuture<'static, HookResult>>>,
}

impl Hooks {
    #[inline]
    pub(crate) fn any(&self) -> bool {
        self.blocking.is_some() || self.awaited.is_some()
    }
}
