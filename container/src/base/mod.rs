//! The vocabulary that every stage shares. Nothing here knows of containers.

mod context;
mod error;
mod label;
mod lint;
mod object;
mod report;
mod similar;
mod site;
pub(crate) mod sync;
mod type_key;
mod type_name;

pub use context::{Context, IntoContext, Lineage, SharedContext};
pub(crate) use context::{ContextTypes, view_as};
pub use error::{BoxError, Error, ErrorKind, Result};
pub use label::{Label, Subject};
pub use lint::Lint;
pub(crate) use object::address;
pub use object::{Cast, Object, Supply, from_sized, from_wrapped};
pub(crate) use report::{report, report_errors, warn};
pub(crate) use similar::{first_few, listing, near_misses};
pub use site::Site;
pub use type_key::TypeKey;
pub(crate) use type_key::{IdMap, key_of};
#[cfg(feature = "config")]
pub(crate) use type_name::shorten;

/// A boxed future that can move between threads.
pub type BoxFuture<'a, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// The name of a registration.
pub(crate) type Name = std::sync::Arc<str>;

/// Adds `entry` to a list of weak references. A full list first loses those that `is_alive` refuses.
pub(crate) fn push_pruning<T>(list: &mut Vec<T>, entry: T, is_alive: impl FnMut(&T) -> bool) {
    if list.len() == list.capacity() {
        list.retain(is_alive);
        // Room for as many again, so that pruning costs a constant for each entry.
        list.reserve(list.len());
    }
    list.push(entry);
}
