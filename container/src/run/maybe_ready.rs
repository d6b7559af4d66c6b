//! The result of an async step, which needs no allocation if it is at hand.

use futures_util::future::{Either, Ready, ready};

use crate::base::{BoxFuture, Result};

/// A result that is at hand, or the future that gives it.
pub(crate) type MaybeReady<'a, T> = Either<Ready<Result<T>>, BoxFuture<'a, Result<T>>>;

#[inline]
pub(super) fn now<'a, T>(result: Result<T>) -> MaybeReady<'a, T> {
    Either::Left(ready(result))
}

#[inline]
pub(super) fn boxed<'a, T>(future: impl Future<Output = Result<T>> + Send + 'a) -> MaybeReady<'a, T> {
    Either::Right(Box::pin(future))
}
