//! The result of an async step, which needs no allocation if it is at hand.

use futures_util::future::{Either, Ready, ready};

use crate::base::{BoxFuture, Result};

/// A result that is at hand, or the future that gives it.
pub(crate) type Soon<'a, T> = Either<Ready<Result<T>>, BoxFuture<'a, Result<T>>>;

#[inline]
pub(super) fn now<'a, T>(result: Result<T>) -> Soon<'a, T> {
    Either::Left(ready(result))
}

#[inline]
pub(super) fn later<'a, T>(future: impl Future<Output = Result<T>> + Send + 'a) -> Soon<'a, T> {
    Either::Right(Box::pin(future))
}
