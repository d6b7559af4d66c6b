//! Compares what real containers do with what the rules say.

pub mod closing;
mod explain;
mod handles;
pub mod ledger;
mod overlap;
pub mod run;
