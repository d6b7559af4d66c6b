//! From a builder's calls to a container: scanning, ordering, planning and checking.

mod activation;
mod builder;
mod draft;
mod exactly_one;
mod hints;
mod idle_removals;
mod placer;
mod profiles;
mod registration;
#[cfg(feature = "async")]
mod registration_async;
mod releases;
mod replacing;
mod scan;
mod sequence;
#[cfg(feature = "host")]
mod service;
mod setups;
mod sorting;
mod successors;

pub use builder::Builder;
pub use registration::Registration;
pub use scan::{Scan, ScanEntry};
