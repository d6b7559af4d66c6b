//! What the manual says must happen. It is slow and plain on purpose, and never touches a container.

pub mod decorators;
pub mod lookup;
pub mod rebuild;
pub mod start;
pub mod variance;
pub mod verdict;
pub mod world;
