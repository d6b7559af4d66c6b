//! What the user's functions return: a value, or a `Result` of it under any alias.

use crate::base::{BoxError, Result};
use crate::{Builder, Error};

/// A return type without its `Result`, if `IS_RESULT`.
pub trait Unwrapped<const IS_RESULT: bool> {
    type Value;
}

impl<T> Unwrapped<false> for T {
    type Value = T;
}

impl<T, E> Unwrapped<true> for Result<T, E> {
    type Value = T;
}

/// What an annotated function returns, if its value is a `T`.
#[diagnostic::on_unimplemented(
    message = "the container cannot report the error of `{Self}`",
    note = "the error must convert into `Box<dyn std::error::Error + Send + Sync>`"
)]
pub trait Returned<T> {
    fn into_result(self) -> Result<T>;
}

#[diagnostic::do_not_recommend]
impl<T> Returned<T> for T {
    #[inline]
    fn into_result(self) -> Result<T> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T, E: Into<BoxError>> Returned<T> for Result<T, E> {
    #[inline]
    fn into_result(self) -> Result<T> {
        self.map_err(Error::other)
    }
}

/// What a constructor of `T` returns.
#[diagnostic::on_unimplemented(
    message = "a constructor returns `Self` or a `Result` of it, not `{Self}`",
    note = "the error must convert into `Box<dyn std::error::Error + Send + Sync>`",
    note = "to return an `Arc`, annotate a free function"
)]
pub trait Constructed<T> {
    fn into_result(self) -> Result<T>;
}

#[diagnostic::do_not_recommend]
impl<T, R: Returned<T>> Constructed<T> for R {
    #[inline]
    fn into_result(self) -> Result<T> {
        Returned::into_result(self)
    }
}

/// What a `setup` function returns.
#[diagnostic::on_unimplemented(
    message = "a `setup` function returns the `Builder` or a `Result` of it, not `{Self}`",
    note = "the error must convert into `Box<dyn std::error::Error + Send + Sync>`"
)]
pub trait SetUp {
    fn into_result(self) -> Result<Builder, BoxError>;
}

#[diagnostic::do_not_recommend]
impl SetUp for Builder {
    fn into_result(self) -> Result<Builder, BoxError> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<E: Into<BoxError>> SetUp for Result<Builder, E> {
    fn into_result(self) -> Result<Builder, BoxError> {
        self.map_err(Into::into)
    }
}
