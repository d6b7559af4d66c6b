//! Async construction, closing and reloading, through the public API.

mod async_lookups;
mod cancellation;
mod closing;
mod concurrency;
mod depth;
mod dropping;
mod executors;
mod faults;
mod live;
mod rebuild;
mod rebuild_calls;
mod starting;
mod support;
