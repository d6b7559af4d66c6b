//! The objects that the container makes. Hand-wired code makes the very same types, as do the peers that can.

pub mod asynchronous;
pub mod fields;
pub mod lookups;
pub mod request;
pub mod services;
pub mod tenants;
pub mod widgets;

crate::checks::handles!(request::Handler);
