//! The macros of `container-di`.
