//! Finds wiring mistakes from what registrations declare. No user code runs but `declare`.

mod captive;
mod contexts;
mod cycles;
mod faults;
mod link;
mod supply;
mod wiring;

use std::sync::Arc;

use crate::base::Error;
use crate::run::Scope;
pub(crate) use faults::{Fault, Spot};
pub(crate) use wiring::{Vertex, Wiring};

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) problems: Vec<Error>,
    pub(crate) warnings: Vec<Error>,
    pub(crate) faults: Vec<Fault>,
}

/// Checks what `scope` adds to its parent, and what that reaches.
pub(crate) fn check(scope: &Arc<Scope>) -> Findings {
    let wiring = Wiring::of(scope);
    if wiring
        .units()
        .any(|(_, unit)| unit.recipe.is_async() && matches!(unit.recipe, wiring::UnitRecipe::Implicit(_)))
    {
        scope.set_may_suspend();
    }
    examine(&wiring)
}

pub(crate) fn examine(wiring: &Wiring<'_>) -> Findings {
    let mut findings = Findings::default();
    supply::check(wiring, &mut findings);
    cycles::check(wiring, &mut findings);
    captive::check(wiring, &mut findings);
    findings
}

/// The warnings of `scope`. For one that was built unchecked, they are found now.
pub(crate) fn warnings(scope: &Arc<Scope>) -> &[Error] {
    scope.planned.as_ref().map_or(&[], |layer| layer.warnings.get_or_init(|| check(scope).warnings))
}
