//! From a builder's calls to a container: scanning, ordering, planning and checking.

mod builder;
mod discovery;
mod draft;
mod placer;
mod registration;
#[cfg(feature = "async")]
mod registration_async;
mod scan;

pub use builder::Builder;
pub use discovery::{Action, Entry};
#[cfg(feature = "discovery")]
pub use discovery::{CONTAINER_DI_0_1_CONTEXTS, CONTAINER_DI_0_1_ENTRIES};
pub(crate) use discovery::{entries, lineages};
pub use registration::Registration;
pub use scan::{Scan, ScanEntry};
