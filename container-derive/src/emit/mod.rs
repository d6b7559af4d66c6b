//! The last stage: writes the code for a description that has passed validation.
//!
//! Everything goes inside one `const _`, where `__di` names the library's hidden module. What the
//! compiler has to check is always spelled `<Type as Trait>::member`, so that a type which does not
//! fit gives the same error at each use, and the compiler prints it once.

mod advice;
mod annotation;
mod arguments;
mod bounds;
mod construct;
mod context;
mod field;
mod item;
mod options;
mod scope;
mod storage;

pub use annotation::{annotation, marker};
pub use arguments::alone as arguments_alone;
pub use bounds::shareable;
pub use context::context;
pub use scope::{enclose, library};
