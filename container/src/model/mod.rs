//! What a registration is: the data that annotations leave, and the recipes made from it.

mod discovery;
mod hooks;
mod injectable;
mod item;
mod needs;
mod query;
mod recipe;
mod startup;
mod terms;

pub use discovery::{Action, Entry};
#[cfg(feature = "discovery")]
pub use discovery::{CONTAINER_DI_0_1_CONTEXTS, CONTAINER_DI_0_1_ENTRIES};
pub(crate) use discovery::{entries, lineages};
pub use hooks::Outcome;
pub use injectable::{Annotated, Injectable};
pub use item::*;
pub use needs::Needs;
pub(crate) use needs::{Need, Timing, Want};
pub(crate) use query::{Query, Shape};
pub(crate) use recipe::{Details, Recipe, Source, Supplies};
pub use startup::Startup;
pub(crate) use terms::{BoundProps, RareList};
