//! Adapts a `run` function to the host's erased signature.

use tokio_util::sync::CancellationToken;

use super::hook::HookResult;
use crate::base::BoxError;

/// The function of `run = ..`, for a singleton whose product is a `P`.
#[diagnostic::on_unimplemented(
    message = "this is not a `run` function of `{P}`",
    label = "needs another signature",
    note = "write `async fn name(&self, stop: container::host::CancellationToken)`, or take a `&{P}` in place of `&self`"
)]
pub trait Runs<'a, P: ?Sized, Running> {
    fn call(self, product: &'a P, stop: CancellationToken) -> Running;
}

#[diagnostic::do_not_recommend]
impl<'a, P: ?Sized + 'a, Running: Future, F> Runs<'a, P, Running> for F
where
    F: FnOnce(&'a P, CancellationToken) -> Running,
{
    fn call(self, product: &'a P, stop: CancellationToken) -> Running {
        self(product, stop)
    }
}

/// Calls a `run` function that is given by its path.
pub fn start<'a, P: ?Sized, Running>(
    function: impl Runs<'a, P, Running>,
    product: &'a P,
    stop: CancellationToken,
) -> Running {
    function.call(product, stop)
}

/// Gives the parameters of a `run` closure their types.
pub fn run_closure<P: ?Sized, R, F: AsyncFnOnce(&P, CancellationToken) -> R>(_: &P, closure: F) -> F {
    closure
}

/// What a `run` function returns.
#[diagnostic::on_unimplemented(
    message = "a `run` function returns `()` or a `Result<(), E>`, not `{Self}`",
    note = "the error must convert into `Box<dyn std::error::Error + Send + Sync>`"
)]
pub trait RunResult {
    fn into_result(self) -> Result<(), BoxError>;
}

#[diagnostic::do_not_recommend]
impl<R: HookResult> RunResult for R {
    fn into_result(self) -> Result<(), BoxError> {
        HookResult::into_result(self)
    }
}
