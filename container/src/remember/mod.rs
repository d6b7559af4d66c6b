//! Remembers the results of functions by the values of their parameters.
//!
//! Mark a function with `#[injectable(remember)]`, and give the container a [`Memory`]. The
//! parameters are resolved at every lookup, as always. The body is skipped if it has already run
//! with equal values.
//!
//! ```
//! use container::remember::{Fingerprint, Memory};
//! use container::{Container, injectable, props};
//!
//! #[derive(Fingerprint)]
//! struct Breadcrumbs(String);
//!
//! #[injectable(remember, id = MakeBreadcrumbs)]
//! fn breadcrumbs(#[inject(prop)] folder: String) -> Breadcrumbs {
//!     Breadcrumbs(folder.replace('/', " > "))
//! }
//!
//! let memory = Memory::new(16 << 20);
//! let site = Container::builder().register::<MakeBreadcrumbs>().memory(memory.clone()).build()?;
//! for folder in ["guides/tools", "recipes", "guides/tools"] {
//!     site.get_with::<Breadcrumbs>(props! { folder: folder.to_owned() })?;
//! }
//! let report = memory.report();
//! let counts = report.function("breadcrumbs").unwrap();
//! assert_eq!((counts.builds(), counts.hits()), (2, 1));
//! # Ok::<(), container::Error>(())
//! ```
//!
//! With the `persist` feature, `#[injectable(persist)]` and `Memory::folder` keep results between
//! runs of the program.

#[cfg(feature = "persist")]
mod disk;
mod fingerprint;
#[doc(hidden)]
pub(crate) mod glue;
mod hashed;
mod history;
mod keeper;
mod key;
mod ledger;
mod memory;
mod messages;
mod recall;
mod report;
mod results;
mod standard;

pub use container_derive::Fingerprint;
pub use fingerprint::{Digest, Fingerprint, Fingerprinter};
pub use hashed::Hashed;
pub use memory::Memory;
pub use report::{FunctionReport, Report};
