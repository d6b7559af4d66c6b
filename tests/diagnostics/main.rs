//! Errors and warnings, through the public API.
#![allow(dead_code, reason = "most types here are only checked, and their fields never read")]

mod advice;
mod captivity;
mod growth;
mod lints;
mod policy;
mod reading;
mod support;
