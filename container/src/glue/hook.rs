//! Adapts `when`, `active`, `init`, `close` and `close_async` functions to the engine's erased signatures.

use std::sync::Arc;

use crate::base::{BoxError, Result};
use crate::{Error, Outcome, Resolver, Startup};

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

/// Defines a trait for the functions that an option takes, and an adapter that checks for it.
///
/// The trait's error gives the wanted signature, where a direct call would advise dropping an
/// argument. The first parameter is left to the call, which may coerce the product to it.
macro_rules! hook_signature {
    ($(#[$attribute:meta])* $name:ident, $adapter:ident, $second:ty $(, $returned:path)?) => {
        $(#[$attribute])*
        pub trait $name<First, R> {
            fn call(self, first: First, second: $second) -> R;
        }

        #[diagnostic::do_not_recommend]
        impl<First, R $(: $returned)?, F: FnOnce(First, $second) -> R> $name<First, R> for F {
            fn call(self, first: First, second: $second) -> R {
                self(first, second)
            }
        }

        pub fn $adapter<First, R>(function: impl $name<First, R>) -> impl FnOnce(First, $second) -> R {
            |first, second| function.call(first, second)
        }
    };
}

#[cfg(feature = "host")]
pub(super) use hook_signature;

hook_signature! {
    /// The function of `close = ..`.
    #[diagnostic::on_unimplemented(
        message = "a `close` hook takes the object and an `Outcome`",
        label = "needs another signature",
        note = "write `fn name(&self, outcome: container::Outcome)`; a free function takes a reference in place of `&self`"
    )]
    CloseHook, close_function, Outcome
}

hook_signature! {
    /// The function of `close_async = ..`.
    #[diagnostic::on_unimplemented(
        message = "a `close_async` hook is `async`, and takes the object and an `Outcome`",
        label = "needs another signature",
        note = "write `async fn name(&self, outcome: container::Outcome)`; a free function takes a reference in place of `&self`",
        note = "for a hook that awaits nothing, write `close` in place of `close_async`"
    )]
    AsyncCloseHook, close_async_function, Outcome, IntoFuture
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
