//! Carries a case out with real types and containers.

#[macro_use]
pub mod objects;
pub mod ask;
mod constructors;
pub mod contexts;
pub mod executor;
pub mod family;
pub mod journal;
pub mod wire;
