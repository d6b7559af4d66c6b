//! From a builder's calls to a container: scanning, ordering, planning and checking.

mod builder;
mod draft;
mod placer;
mod registration;
#[cfg(feature = "async")]
mod registration_async;
mod scan;
#[cfg(feature = "host")]
mod service;

pub use builder::Builder;
pub use registration::Registration;
pub use scan::{Scan, ScanEntry};
