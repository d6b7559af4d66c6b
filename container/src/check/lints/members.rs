//! Finds lists that skip named suppliers, and groups that skip unnamed ones.

use std::collections::HashSet;

use crate::base::{Error, IdMap, Label, Lint, Site, TypeKey};
use crate::check::dependents::{self, Dependent};
use crate::check::faults::{Findings, Spot};
use crate::check::wiring::Wiring;
use crate::messages;
use crate::model::{Shape, Want};
use crate::plan::{Binding, Slate};

pub(super) fn skipped(wiring: &Wiring<'_>, findings: &mut Findings) {
    // The kinds that the container's own fields list, and those to which it adds a name.
    let own_units = wiring.units().filter(|&(vertex, _)| vertex < wiring.scope.layer().nodes.len());
    let links = own_units.flat_map(|(_, unit)| unit.links.clone());
    let listed = links.filter_map(|link| match &wiring.links[link].open()?.need.want {
        Want::Kind(query) if query.shape != Shape::One => Some(*query.kind),
        _ => None,
    });
    let slates = wiring.scope.layer().slates.iter();
    let named = slates.filter(|slate| slate.name.is_some() && wiring.scope.level > 0).map(|slate| slate.kind);
    let mut seen = IdMap::default();
    for kind in listed.chain(named).filter(|kind| seen.insert(kind.id, ()).is_none()) {
        examine(wiring, &kind, findings);
    }
}

fn examine(wiring: &Wiring<'_>, kind: &TypeKey, findings: &mut Findings) {
    let scope = wiring.scope;
    let mut named = scope.named_slates(kind);
    named.retain(|slate| !slate.candidates.is_empty());
    let dependents = dependents::all(scope, kind.id);
    let asking = |shape: Shape| -> Vec<&Dependent<'_>> {
        let fits = |it: &&Dependent<'_>| {
            it.query().is_some_and(|query| query.shape == shape && query.name.is_none())
        };
        dependents.iter().filter(fits).collect()
    };
    // A list of suppliers declares both a list and a group, so it asks for every member.
    let queries = || dependents.iter().filter_map(Dependent::query);
    if named.is_empty() {
        if queries().all(|query| query.shape == Shape::Group) {
            let unnamed = Vec::from_iter(scope.slate(kind, None));
            report(wiring, &asking(Shape::Group), &unnamed, findings, |site, skipped| {
                messages::group_skips_unnamed(kind, site, skipped)
            });
        }
    } else if queries().all(|query| query.shape != Shape::Group) {
        let asked: HashSet<_> = queries().filter_map(|query| query.name()).collect();
        named.retain(|slate| slate.name.as_deref().is_some_and(|name| !asked.contains(name)));
        report(wiring, &asking(Shape::All), &named, findings, |site, skipped| {
            messages::list_skips_named(kind, site, skipped)
        });
    }
}

/// Warns that `fields` skip the suppliers on `slates`.
fn report(
    wiring: &Wiring<'_>,
    fields: &[&Dependent<'_>],
    slates: &[&Slate],
    findings: &mut Findings,
    word: impl Fn(Site, &[&Label]) -> Error,
) {
    let scope = wiring.scope;
    let recipe = |binding: &Binding| &scope.node(binding).recipe;
    let mut fields: Vec<_> =
        fields.iter().filter(|it| !it.recipe.terms().allows(Lint::SkippedMember)).collect();
    let members = slates.iter().flat_map(|slate| &slate.candidates);
    let mut skipped: Vec<_> = members.filter(|it| !recipe(it).terms().allows(Lint::SkippedMember)).collect();
    // What lies wholly in the ancestors is their own warning.
    if fields.iter().any(|field| field.level == scope.level) {
        fields.retain(|field| field.level == scope.level);
    } else {
        skipped.retain(|member| member.level == scope.level);
    }
    let (Some((first, others)), Some(&&member)) = (fields.split_first(), skipped.first()) else { return };
    let labels: Vec<_> = skipped.iter().map(|member| recipe(member).label()).collect();
    let mut warning = first.add_to(word(first.site(), &labels));
    others.iter().for_each(|other| other.add_as_other(&mut warning));
    let spot = wiring.spot_of(first.recipe, first.level).unwrap_or(Spot::Registration(member));
    findings.warn(warning, Some(spot), &[]);
}
