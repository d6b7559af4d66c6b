//! Warns of ready instances that hide too much, or that miss the kind they were meant for.

use std::collections::HashMap;

use super::faults::{Findings, Spot};
use super::wiring::Wiring;
use crate::base::{ErrorKind, Subject, TypeKey};
use crate::messages;
use crate::model::Recipe;
use crate::plan::{Binding, Slate};

pub(super) fn check(wiring: &Wiring<'_>, findings: &mut Findings) {
    // Many named instances can have one type, and each search goes through every kind.
    let mut meant: HashMap<&str, Option<TypeKey>> = HashMap::new();
    for (vertex, unit) in wiring.units().filter(|(_, unit)| unit.recipe.is_instance()) {
        let Some(inside) = pointee(&unit.recipe) else { continue };
        if let Some(kind) = meant.entry(inside).or_insert_with(|| wiring.kind_called(inside)) {
            let warning = messages::wrapped_instance(unit.recipe.label(), kind);
            findings.warn(warning, wiring.spot_of_own(vertex), &[&unit.recipe]);
        }
    }
    let has_rival_instance =
        |slate: &&Slate| slate.candidates.len() > 1 && slate.candidates.iter().any(|it| it.is_instance);
    for slate in wiring.scope.layer().slates.iter().filter(has_rival_instance) {
        hidden_by_instances(wiring, slate, findings);
    }
}

/// The name of `T`, if `instance` is an `Arc<T>` or a `Box<T>`. It was probably meant to replace a
/// registered `T`, as a fake in a test is, and nothing else would show that it does not.
fn pointee(instance: &Recipe) -> Option<&'static str> {
    let Subject::Instance(held) = instance.label().subject else { return None };
    let pointers = ["alloc::sync::Arc<", "alloc::boxed::Box<"];
    pointers.iter().find_map(|path| held.full_name().strip_prefix(path))?.strip_suffix('>')
}

/// Warns of each registration that comes after an instance, and still loses to it.
fn hidden_by_instances(wiring: &Wiring<'_>, slate: &Slate, findings: &mut Findings) {
    let recipe = |binding: &Binding| &wiring.scope.node(binding).recipe;
    let is_own = |binding: &&Binding| binding.level == wiring.scope.level && !binding.has_predicate;
    let contenders = slate.possible_winners();
    for instance in contenders.iter().filter(is_own).filter(|it| it.is_instance && !it.is_replacement) {
        let hidden = slate.candidates.iter().filter(is_own).filter(|later| {
            !later.is_instance
                && later.node > instance.node
                && recipe(later).terms().context == recipe(instance).terms().context
        });
        for later in hidden {
            let warning = messages::instance_hides(slate, recipe(instance).label(), recipe(later).label());
            findings.faults.push((ErrorKind::Warning, Spot::Registration(*later)));
            findings.warn(warning, Some(Spot::Registration(*later)), &[recipe(instance), recipe(later)]);
        }
    }
}
