//! Adapts a `run` function to the host's erased signature.

use tokio_util::sync::CancellationToken;

use super::hook::{Awaitable, Checked, HookResult};
use crate::base::BoxError;

/// Checks the function of `run = ..`.
pub fn run_function<F, Object, R, Awaited>(function: F) -> Checked<F, Object, CancellationToken, Awaited>
where
    F: FnOnce(Object, CancellationToken) -> R,
    R: Awaitable<Awaited>,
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
