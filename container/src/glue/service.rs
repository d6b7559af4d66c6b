//! Adapts a `run` function to the host's erased signature.

use tokio_util::sync::CancellationToken;

use super::hook::{Checked, HookResult};
use crate::base::BoxError;

/// What the function of `run = ..` returns.
#[diagnostic::on_unimplemented(
    message = "`run` takes an `async` function, and this one returns `{Self}`",
    label = "write `async fn`"
)]
pub trait Running<Awaited> {
    fn future(self) -> Awaited;
}

#[diagnostic::do_not_recommend]
impl<R: IntoFuture<IntoFuture = Awaited>, Awaited> Running<Awaited> for R {
    fn future(self) -> Awaited {
        self.into_future()
    }
}

/// Checks the function of `run = ..`.
pub fn run_function<F, Object, R, Awaited>(function: F) -> Checked<F, Object, CancellationToken, Awaited>
where
    F: FnOnce(Object, CancellationToken) -> R,
    R: Running<Awaited>,
{
    Checked { function, call: |function, object, stop| function(object, stop).future() }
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
