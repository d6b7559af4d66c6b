//! Finds instances, decorators and fields that do not take effect as their author would expect.

use std::collections::HashMap;

use crate::base::{IdMap, Subject};
use crate::check::dependents;
use crate::check::faults::{Findings, Spot};
use crate::check::wiring::Wiring;
use crate::messages;
use crate::model::Shape;
use crate::plan::{Binding, Slate};

/// An instance that follows a supplier with a predicate looks like a fake, but loses to it.
pub(super) fn outranked_instances(wiring: &Wiring<'_>, findings: &mut Findings) {
    let scope = wiring.scope;
    let recipe = |binding: &Binding| &scope.node(binding).recipe;
    for slate in scope.layer().slates.iter().filter(|slate| slate.has_variants) {
        let mut contenders = slate.possible_winners();
        contenders.retain(|binding| binding.level == scope.level);
        for instance in
            contenders.iter().filter(|it| it.is_instance && !it.has_predicate && !it.is_replacement)
        {
            let winners = contenders.iter().filter(|winner| {
                winner.has_predicate
                    && winner.node < instance.node
                    && recipe(winner).applies_alike(recipe(instance))
            });
            let mut about: Vec<_> = winners.map(recipe).collect();
            if about.is_empty() || is_only_a_list(wiring, slate) {
                continue;
            }
            let labels: Vec<_> = about.iter().map(|winner| winner.label()).collect();
            let warning = messages::outranked_instance(slate, recipe(instance).label(), &labels);
            about.push(recipe(instance));
            findings.warn(warning, Some(Spot::Registration(*instance)), &about);
        }
    }
}

/// Whether fields ask for all of the slate's members, and none for its winner.
fn is_only_a_list(wiring: &Wiring<'_>, slate: &Slate) -> bool {
    let dependents = dependents::all(wiring.scope, slate.kind.id);
    let queries = dependents.iter().filter_map(|dependent| dependent.query());
    let mut queries = queries.filter(|query| query.name() == slate.name.as_deref()).peekable();
    queries.peek().is_some() && queries.all(|query| query.shape != Shape::One)
}

/// A decorator wraps only the suppliers that have its own name.
pub(super) fn idle_decorators(wiring: &Wiring<'_>, findings: &mut Findings) {
    let (scope, layer) = (wiring.scope, wiring.scope.layer());
    let mut names_by_kind = IdMap::default();
    for slate in layer.decorated.iter().map(|&index| &layer.slates[index]) {
        if !slate.candidates.is_empty() || slate.input || slate.removed || has_absent_supplier(wiring, slate)
        {
            continue;
        }
        let names: &Vec<_> = names_by_kind.entry(slate.kind.id).or_insert_with(|| {
            let slates = scope.slate(&slate.kind, None).into_iter().chain(scope.named_slates(&slate.kind));
            slates.filter(|other| !other.candidates.is_empty()).map(|other| other.name.as_deref()).collect()
        });
        // With no supplier at all, it may be waiting for an add-on or a child.
        for binding in slate.decorators.iter().filter(|it| it.level == scope.level && !names.is_empty()) {
            let recipe = &scope.node(binding).recipe;
            let warning = messages::idle_decorator(slate, recipe.label(), names);
            findings.warn(warning, Some(Spot::Registration(*binding)), &[recipe]);
        }
    }
}

fn has_absent_supplier(wiring: &Wiring<'_>, slate: &Slate) -> bool {
    let mut absent = wiring.scope.own_layers().flat_map(|layer| &layer.absent).map(|it| &it.node.recipe);
    absent.any(|recipe| {
        recipe.terms().name == slate.name && recipe.supplies.iter().any(|supply| supply.kind == slate.kind)
    })
}

/// Some containers choose among implementations by the name of the field. This one does not.
pub(super) fn misleading_fields(wiring: &Wiring<'_>, findings: &mut Findings) {
    let scope = wiring.scope;
    let recipe = |binding: &Binding| &scope.node(binding).recipe;
    let is_scanned =
        |binding: &Binding| binding.level == scope.level && scope.node(binding).placement.place.is_some();
    let letters = |name: &str| name.replace('_', "").to_lowercase();
    for slate in
        scope.layer().slates.iter().filter(|slate| slate.candidates.len() > 1 && slate.name.is_none())
    {
        let [winner] = slate.possible_winners()[..] else { continue };
        let mut losers = HashMap::new();
        for loser in slate
            .candidates
            .iter()
            .filter(|it| is_scanned(it) && is_scanned(&winner) && it.node != winner.node)
        {
            let label = recipe(loser).label();
            if matches!(label.subject, Subject::Type(_))
                && loser.precedence() == winner.precedence()
                && label.site.file == recipe(&winner).label().site.file
                && recipe(loser).applies_alike(recipe(&winner))
                && recipe(&winner).terms().switch().is_none()
            {
                losers.insert(letters(&label.to_string()), recipe(loser));
            }
        }
        // A field that is named after the kind itself says nothing of an implementation.
        losers.remove(&letters(slate.kind.to_string().trim_start_matches("dyn ")));
        if losers.is_empty() {
            continue;
        }
        for field in dependents::all(scope, slate.kind.id) {
            if field.query().is_some_and(|query| query.shape == Shape::One && query.name.is_none())
                && let Some(loser) = losers.get(&letters(field.need.field.name))
            {
                let warning =
                    messages::misleading_field(slate, field.site(), loser.label(), recipe(&winner).label());
                findings.warn(
                    field.add_to(warning),
                    wiring.spot_of(field.recipe, field.level),
                    &[field.recipe, loser],
                );
            }
        }
    }
}
