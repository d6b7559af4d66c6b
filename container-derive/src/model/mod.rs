//! The second stage: an item and its attributes, as one description.

mod annotation;
mod context;
mod slot;

pub use annotation::{Annotation, Form, constructors};
pub use context::ContextType;
pub use slot::Slot;
