//! Features in combination, through the public API.

mod async_equals_sync;
mod bound_props;
mod closing_order;
mod closing_twice;
mod contexts;
mod generations;
mod nested_transients;
mod per_child;
mod suppliers;
#[path = "../lifecycle/support/mod.rs"]
#[expect(dead_code, reason = "the lifecycle tests use the rest")]
mod support;
