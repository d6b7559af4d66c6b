//! Adapts a `run` function to the host's erased signature.

use tokio_util::sync::CancellationToken;

use super::hook::{HookResult, hook_signature};
use crate::base::BoxError;

hook_signature! {
    /// The function of `run = ..`.
    #[diagnostic::on_unimplemented(
        message = "a `run` function is `async`, and takes the object and a `CancellationToken`",
        label = "needs another signature",
        note = "write `async fn name(&self, stop: container::host::CancellationToken)`; a free function takes a reference in place of `&self`"
    )]
    RunFunction, run_function, CancellationToken, IntoFuture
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
