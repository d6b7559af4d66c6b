//! The vocabulary that every stage shares. Nothing here knows of containers.

mod context;
mod error;
mod label;
mod lint;
mod object;
mod report;
mod site;
pub(crate) mod sync;
mod type_key;
mod type_name;

pub(crate) use context::{Ancestry, view_as};
pub use context::{Context, IntoContext, Lineage, SharedContext};
pub use error::{BoxError, Error, ErrorKind, Result};
pub use label::{Label, Subject};
pub use lint::Lint;
pub(crate) use object::address;
pub use object::{Cast, Object, Supply, from_sized, from_wrapped};
pub(crate) use report::{report, warn};
pub use site::Site;
pub use type_key::TypeKey;
pub(crate) use type_key::{IdMap, key_of};

/// A boxed future that can move between threads.
pub type BoxFuture<'a, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// The name of a registration.
pub(crate) type Name = std::sync::Arc<str>;
