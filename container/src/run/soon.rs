//! The result of an async lookup, which needs no allocation if it is at hand.

use std::future::{Ready, ready};
use std::pin::Pin;
use std::task::{Context, Poll};

use crate::base::{BoxFuture, Result};

/// A result that is at hand, or the future that gives it.
pub(crate) enum Soon<'a, T> {
    Now(Ready<Result<T>>),
    Later(BoxFuture<'a, Result<T>>),
}

impl<'a, T> Soon<'a, T> {
    #[inline]
    pub(crate) fn now(result: Result<T>) -> Self {
        Self::Now(ready(result))
    }

    #[inline]
    pub(crate) fn later(future: impl Future<Output = Result<T>> + Send + 'a) -> Self {
        Self::Later(Box::pin(future))
    }
}

impl<T> Future for Soon<'_, T> {
    type Output = Result<T>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Result<T>> {
        match &mut *self {
            Self::Now(result) => Pin::new(result).poll(task),
            Self::Later(future) => future.as_mut().poll(task),
        }
    }
}
