//! Remembers the results of functions by the values of their parameters.
