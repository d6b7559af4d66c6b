//! Adapts `when`, `active`, `init`, `close` and `close_async` functions to the engine's erased signatures.

use std::sync::Arc;

use crate::base::{BoxError, Result};
use crate::{Error, Outcome, Resolver, Startup};

/// What a hook returns.
#[diagnostic::on_unimplemented(
    message = "a hook returns `()` or a `Result<(), E>`, not `{Self}`",
    note = "the error must convert into `Box<dyn std::error::Error + Send + Sync>`",
    note = "only `close_async` takes an `async fn`; in place of an async `init`, write an async constructor"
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

/// The function of `when = ..`.
type Predicate = fn(&Resolver) -> Result<bool>;

/// In place of `Some`, so that the compiler's error for a wrong signature says what is wanted and no more.
pub const fn predicate(when: Predicate) -> Option<Predicate> {
    Some(when)
}

/// The function of `active = ..`.
type Activation = fn(&Startup) -> Result<bool>;

/// As `predicate`, for `active`.
pub const fn activation(active: Activation) -> Option<Activation> {
    Some(active)
}

#[inline]
pub fn init<T, R: HookResult>(mut object: T, hook: impl FnOnce(&mut T) -> R) -> Result<T> {
    hook(&mut object).into_result().map_err(Error::other)?;
    Ok(object)
}

/// A hook whose signature has been checked. Only the function that makes one has bounds, so a wrong
/// signature is one error, where a direct call would advise dropping an argument.
///
/// `Object` is the function's own first parameter, so the call can still coerce the product to it.
pub struct Checked<F, Object, Second, R> {
    pub(super) function: F,
    pub(super) call: fn(F, Object, Second) -> R,
}

impl<F, Object, Second, R> Checked<F, Object, Second, R> {
    pub fn call(self, object: Object, second: Second) -> R {
        (self.call)(self.function, object, second)
    }
}

/// Checks the function of `close = ..`.
pub fn close_function<F, Object, R>(function: F) -> Checked<F, Object, Outcome, R>
where
    F: FnOnce(Object, Outcome) -> R,
{
    Checked { function, call: |function, object, outcome| function(object, outcome) }
}

/// What the function of `close_async = ..` or `run = ..` returns.
#[diagnostic::on_unimplemented(
    message = "this option takes an `async` function, and this one returns `{Self}`",
    label = "write `async fn`",
    note = "for a close hook that awaits nothing, write `close` in place of `close_async`"
)]
pub trait Awaitable<Awaited> {
    fn future(self) -> Awaited;
}

#[diagnostic::do_not_recommend]
impl<R: IntoFuture<IntoFuture = Awaited>, Awaited> Awaitable<Awaited> for R {
    fn future(self) -> Awaited {
        self.into_future()
    }
}

/// Checks the function of `close_async = ..`.
pub fn close_async_function<F, Object, R, Awaited>(function: F) -> Checked<F, Object, Outcome, Awaited>
where
    F: FnOnce(Object, Outcome) -> R,
    R: Awaitable<Awaited>,
{
    Checked { function, call: |function, object, outcome| function(object, outcome).future() }
}

/// Gives the parameters of a `close` closure their types.
pub fn close_closure<P: ?Sized, R, F: FnOnce(&P, Outcome) -> R>(_: &P, hook: F) -> F {
    hook
}

/// Gives the parameters of a `close_async` closure their types.
pub fn close_async_closure<P: ?Sized, R, F: AsyncFnOnce(&P, Outcome) -> R>(_: &P, hook: F) -> F {
    hook
}

/// The product that a close hook or a `run` function is called with.
pub fn opened<P: ?Sized>(product: Option<Arc<P>>) -> Result<Arc<P>, BoxError> {
    product.ok_or_else(|| "the hook was given another registration's object".into())
}
