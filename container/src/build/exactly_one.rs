//! The check that a kind has one supplier and no more.

use std::sync::Arc;

use super::Builder;
use super::draft::Step;
use super::hints::Registered;
use crate::base::{Error, ErrorKind, Site, TypeKey};
use crate::plan::ExactlyOne;
use crate::run::Scope;

impl Builder {
    /// Makes `build` fail unless exactly one unnamed supplier of `K` is active, here and in
    /// ancestors together. It suits alternatives that profiles or `active` functions choose among.
    ///
    /// The error names every supplier, or if there is none, each inactive one with its reason.
    /// Later generations keep the requirement, and children do not.
    #[track_caller]
    pub fn require_one<K: ?Sized + Send + Sync + 'static>(self) -> Self {
        self.step(Step::RequireOne(TypeKey::of::<K>(), Site::caller()))
    }
}

/// A problem for each `require_one` of `scope` that does not hold.
pub(super) fn check(scope: &Arc<Scope>) -> Vec<Error> {
    let required = &scope.layer().history.exactly_one;
    let is_first =
        |(index, own): &(usize, &ExactlyOne)| required[..*index].iter().all(|it| it.kind != own.kind);
    required.iter().enumerate().filter(is_first).filter_map(|(_, required)| breach(scope, required)).collect()
}

fn breach(scope: &Arc<Scope>, ExactlyOne { kind, site, .. }: &ExactlyOne) -> Option<Error> {
    let suppliers = scope.slate(kind, None).map_or(&[][..], |slate| &slate.candidates);
    let demand = format!("`require_one` at {site} needs exactly one supplier of `{kind}`");
    match suppliers.len() {
        1 => None,
        0 => {
            let registered = Registered { nodes: &scope.layer().nodes, above: scope.above() };
            let own = scope.layer().absent.iter().map(|absent| (&absent.node.recipe, &absent.why));
            let absent = registered.absent_suppliers(kind, None, own);
            let fix = match absent.is_empty() {
                true => "register one without a name, or scan its module",
                false => "switch one on, or register a supplier for this case",
            };
            let error = Error::new(ErrorKind::NotFound, format!("{demand}, but none is active"));
            Some(absent.into_iter().fold(error, Error::help).help(fix))
        }
        count => {
            let names: Vec<_> = suppliers.iter().map(|it| scope.node(it).recipe.label().placed()).collect();
            let headline = format!("{demand}, but {count} are active: {}", names.join(", "));
            Some(Error::new(ErrorKind::Ambiguous, headline).help(
                "give them `profile` or `active` options that exclude each other, or `remove` all but one; for a fake, use `replace`",
            ))
        }
    }
}
