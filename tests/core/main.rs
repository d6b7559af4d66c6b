//! The synchronous core, through the public API.

#[macro_use]
mod support;

mod add_ons;
mod checking;
mod children;
mod contexts;
mod decorators;
mod depth;
mod errors;
mod fields;
mod handles;
mod lifetimes;
mod lists;
mod precedence;
mod props;
mod registrations;
mod request_state;
mod scanning;
mod scoped_fields;
mod threads;
