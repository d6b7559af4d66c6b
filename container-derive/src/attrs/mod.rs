//! The first stage: what the attributes say, with nothing checked but their grammar.

mod context;
mod field;
mod item;
mod list;
mod pluck;
mod template;

pub use context::{ContextOptions, base_marker};
pub use field::{Fallback, FieldOptions, Source};
pub use item::ItemOptions;
pub use list::{arguments, salvage};
pub use pluck::Pluck;
pub use template::Piece;
