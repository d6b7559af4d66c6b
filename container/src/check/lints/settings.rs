//! Finds settings that do not reach their fields as they were written.

use std::collections::HashMap;

use crate::base::Lint;
use crate::check::dependents::site_of;
use crate::check::faults::{Findings, Spot};
use crate::check::wiring::Wiring;
use crate::model::Want;

/// One warning for each slip, with the fields that it affects.
pub(super) fn misread(wiring: &Wiring<'_>, findings: &mut Findings) {
    let scope = wiring.scope;
    let mut warned: HashMap<String, usize> = HashMap::new();
    for (vertex, unit) in wiring.units() {
        for link in unit.links.clone() {
            let Some(open) = wiring.links[link].open() else { continue };
            let Want::Setting(key, reader) = &open.need.want else { continue };
            let site = site_of(&unit.recipe, open.need.field);
            let mut warnings = reader.lints(scope.settings(), key, site);
            warnings.retain(|warning| !unit.recipe.terms().allows(warning.lint().unwrap_or(Lint::All)));
            // A child does not repeat what is wrong for the same field in an ancestor.
            let is_inherited = vertex >= scope.layer().nodes.len();
            if let Some(parent) = scope.above().filter(|_| is_inherited && !warnings.is_empty()) {
                let known: Vec<_> =
                    reader.lints(parent.settings(), key, site).iter().map(ToString::to_string).collect();
                warnings.retain(|warning| !known.contains(&warning.to_string()));
            }
            for warning in warnings {
                let next = findings.warnings.len();
                match *warned.entry(warning.to_string()).or_insert(next) {
                    new if new == next => findings.warn(
                        wiring.through(warning, vertex, Some(link)),
                        Some(Spot::Need(link)),
                        &[],
                    ),
                    earlier => wiring.also_through(&mut findings.warnings[earlier].error, vertex, link),
                }
            }
        }
    }
}
