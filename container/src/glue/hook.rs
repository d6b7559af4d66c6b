//! Adapts `init`, `close` and `close_async` functions to the engine's erased signatures.

use std::sync::Arc;

use crate::base::{BoxError, Object, Result};
use crate::{Annotated, Error, Outcome};

/// What a hook returns.
#[diagnostic::on_unimplemented(
    message = "a hook returns `()` or a `Result<(), E>`, not `{Self}`",
    note = "the error must convert into `Box<dyn std::error::Error + Send + Sync>`",
    note = "only `close_async` takes an `async fn`"
)]
pub trait HookResult {
    fn into_result(self) -> Result<(), BoxError>;
}

#[diagnostic::do_not_recommend]
impl HookResult for () {
    fn into_result(self) -> Result<(), BoxError> {
        Ok(())
    }
}

#[diagnostic::do_not_recommend]
impl<E: Into<BoxError>> HookResult for Result<(), E> {
    fn into_result(self) -> Result<(), BoxError> {
        self.map_err(Into::into)
    }
}

#[inline]
pub fn init<T, R: HookResult>(mut object: T, hook: impl FnOnce(&mut T) -> R) -> Result<T> {
    hook(&mut object).into_result().map_err(Error::other)?;
    Ok(object)
}

/// Gives the parameters of a `close` closure their types.
pub fn sync_hook<A: Annotated, R, F: FnOnce(&A::Product, Outcome) -> R>(hook: F) -> F {
    hook
}

/// Gives the parameters of a `close_async` closure their types.
pub fn async_hook<A: Annotated, R, F: AsyncFnOnce(&A::Product, Outcome) -> R>(hook: F) -> F {
    hook
}

/// The product that a hook of `A` is called with.
pub fn product<A: Annotated>(object: Object) -> Result<Arc<A::Product>, BoxError> {
    let product = A::__ITEM.supplies.first().and_then(|supply| supply.cast(object));
    product.ok_or_else(|| "the close hook was given another registration's object".into())
}
