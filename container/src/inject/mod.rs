//! What fields and parameters can ask for.

mod dependency;
mod function;
mod group;
mod lazy;
mod operator;
mod provider;
mod supplier;
mod weak;

pub use dependency::{Dependency, Inner, Nameable};
pub use function::{Arguments, InjectFn, InjectFnOnce};
pub use group::{Group, GroupIter};
pub use lazy::Lazy;
pub use operator::Operator;
pub use provider::Provider;
pub use supplier::Supplier;
pub use weak::WeakContainer;
