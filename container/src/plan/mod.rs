//! Registrations arranged for lookup, and the rules that choose among them.

mod absence;
mod arrange;
mod carry;
mod catalogue;
mod decorators;
mod fields;
mod history;
mod items;
mod layer;
mod lints;
mod place;
mod placed;
mod rank;
mod routes;
mod rules;
mod select;
mod slate;
mod test_items;

pub(crate) use absence::{Absence, Absent, Filter, Filtered};
pub(crate) use arrange::{Parent, arrange, arrange_in, targets_of};
pub(crate) use catalogue::{Catalogue, Catalogued, Registry};
pub(crate) use fields::Question;
#[cfg(feature = "async")]
pub(crate) use fields::{OnlyAsyncDependency, Plan};
pub(crate) use history::{Choices, ExactlyOne, History, SetupRun};
pub(crate) use items::ItemIndex;
pub(crate) use layer::{Layer, Node};
pub(crate) use lints::LintLevel;
pub(crate) use place::{ErrorHandler, Place};
pub(crate) use placed::{LastRemovals, Placed, Placement, Removal};
pub(crate) use routes::{Route, Target};
pub(crate) use rules::{Rules, Spawner};
pub(crate) use select::{Caching, Verdict};
pub(crate) use slate::{Binding, Slate};
