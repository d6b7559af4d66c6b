//! Registrations arranged for lookup, and the rules that choose among them.

mod absence;
mod arrange;
mod catalogue;
mod decorators;
mod layer;
mod lints;
mod place;
mod routes;
mod rules;
mod select;
mod slate;

pub(crate) use absence::{Absence, Absent, Filter, Filtered};
pub(crate) use arrange::{Parent, arrange};
pub(crate) use catalogue::{Catalogue, Catalogued};
pub(crate) use layer::{Layer, Node, Placed, Placement, Removal};
pub(crate) use lints::LintLevel;
pub(crate) use place::Place;
pub(crate) use routes::{Route, Shortcut};
pub(crate) use rules::{History, Rules};
pub(crate) use select::{Home, Verdict};
pub(crate) use slate::{Binding, Slate};
