//! Settings, from files and variables to typed values.

mod advice;
mod agreement;
mod files;
mod limits;
mod lints;
mod messages;
mod rebuilding;
mod support;
mod variables;
