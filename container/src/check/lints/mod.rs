//! The lints that run only when their warnings are wanted.

mod hooks;
mod members;
mod overrides;
mod precedence;
#[cfg(feature = "config")]
mod settings;
mod unregistered;

use std::sync::Arc;

use super::faults::Findings;
use super::wiring::Wiring;
use crate::base::Lint;
use crate::messages;
use crate::model::Lifetime;
use crate::plan::LintLevel;
use crate::run::Scope;

type Search = fn(&Wiring<'_>, &mut Findings);

const SEARCHES: &[(Lint, Search)] = &[
    (Lint::OutrankedInstance, precedence::outranked_instances),
    (Lint::SkippedMember, members::skipped),
    (Lint::UnseenOverride, overrides::unseen),
    (Lint::UnregisteredMatch, unregistered::matches),
    (Lint::HookPerContext, hooks::per_context),
    (Lint::TestItem, test_items),
    (Lint::UnfilledProp, unfilled_props),
    (Lint::IdleDecorator, precedence::idle_decorators),
    (Lint::MisleadingField, precedence::misleading_fields),
];

pub(super) fn check(wiring: &Wiring<'_>, findings: &mut Findings) {
    let scope = wiring.scope;
    if adds_only_instances(scope) {
        return;
    }
    for (lint, search) in SEARCHES {
        if scope.layer().rules.lint_level(*lint) != LintLevel::Allow {
            search(wiring, findings);
        }
    }
    #[cfg(feature = "config")]
    settings::misread(wiring, findings);
}

/// Whether `scope` is a child of the kind that a request has.
fn adds_only_instances(scope: &Arc<Scope>) -> bool {
    let mut recipes = scope.layer().nodes.iter().map(|node| &node.recipe);
    scope.level > 0 && !has_own_settings(scope) && recipes.all(|recipe| recipe.is_instance())
}

/// Whether `scope` is a child that was given settings.
pub(super) fn has_own_settings(scope: &Arc<Scope>) -> bool {
    #[cfg(feature = "config")]
    return scope.above().is_some_and(|above| !above.settings().is(scope.settings()));
    #[cfg(not(feature = "config"))]
    {
        let _ = scope;
        false
    }
}

fn unfilled_props(wiring: &Wiring<'_>, findings: &mut Findings) {
    for (vertex, unit) in wiring.units().filter(|(_, unit)| unit.recipe.lifetime == Lifetime::Singleton) {
        if let Some(field) = unit.recipe.required_prop() {
            let warning = messages::unfilled_prop(unit.recipe.label(), field);
            findings.warn(warning, wiring.spot_of_own(vertex), &[&unit.recipe]);
        }
    }
}

fn test_items(wiring: &Wiring<'_>, findings: &mut Findings) {
    for warning in wiring.scope.layer().test_item_warnings(wiring.scope.level) {
        findings.warn(warning, None, &[]);
    }
}
