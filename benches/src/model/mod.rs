//! The objects that the container makes. Hand-wired code and froodi make the very same types.

pub mod asynchronous;
pub mod lookups;
pub mod request;
pub mod tenants;

crate::checks::handles!(request::Handler);
