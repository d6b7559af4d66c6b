//! Remembers the results of functions by the values of their parameters.

#[doc(hidden)]
pub mod glue;
