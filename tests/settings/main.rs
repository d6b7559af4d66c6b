//! Settings, from files and variables to typed values.

mod agreement;
mod files;
mod limits;
mod messages;
mod rebuilding;
mod support;
mod variables;
