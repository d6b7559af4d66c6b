//! Finds fields that make do with nothing, though the program has something that would fit.

use std::any::TypeId;
use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, LazyLock};

use crate::base::{IdMap, Label, Lint};
use crate::check::dependents::site_of;
use crate::check::faults::{Findings, Spot};
use crate::check::wiring::{Vertex, Wiring};
use crate::messages;
use crate::model::{Action, Entry, Item, Make, Query, Shape, Timing, Want, entries};
use crate::run::Scope;

/// For each kind, the annotated items that any scan of their module would register as suppliers.
static SUPPLIERS: LazyLock<IdMap<TypeId, Vec<(&Entry, &Item)>>> = LazyLock::new(|| {
    let mut suppliers: IdMap<_, Vec<_>> = IdMap::default();
    for entry in entries() {
        let Action::Register(item) = entry.action else { continue };
        let options = &item.options;
        if !(options.manual || options.decorates || entry.is_switched() || matches!(item.make, Make::Input)) {
            item.supplies
                .iter()
                .for_each(|supply| suppliers.entry(supply.kind.id).or_default().push((entry, item)));
        }
    }
    // Link order must not show.
    suppliers.values_mut().for_each(|items| items.sort_by_key(|(entry, _)| (entry.module, entry.order)));
    suppliers
});

pub(super) fn matches(wiring: &Wiring<'_>, findings: &mut Findings) {
    let scope = wiring.scope;
    let considered = LazyCell::new(|| considered_items(scope));
    // The position of the warning for each lookup, so that its other fields can join it.
    let mut warned: HashMap<_, Option<usize>> = HashMap::new();
    for (vertex, unit) in
        wiring.units().filter(|&(vertex, _)| vertex < scope.layer().nodes.len() || scope.level == 0)
    {
        if unit.recipe.terms().allows(Lint::UnregisteredMatch) {
            continue;
        }
        for link in unit.links.clone() {
            let Some(query) = empty_lookup(wiring, link) else { continue };
            let owner = unit.recipe.item().map_or("", |item| item.full_name());
            let own_crate = owner.split("::").next();
            // A list of suppliers declares a list and then a group, and is empty only if both are.
            let takes_any_name = wiring.links[link].timing() == Timing::Supplier;
            if takes_any_name && (query.shape == Shape::Group || empty_lookup(wiring, link + 1).is_none()) {
                continue;
            }
            let key = (query.kind.id, query.name(), query.shape == Shape::Group, takes_any_name, own_crate);
            if let Some(position) = warned.get(&key) {
                position
                    .iter()
                    .for_each(|&it| wiring.also_through(&mut findings.warnings[it].error, vertex, link));
                continue;
            }
            let fitting = SUPPLIERS.get(&query.kind.id).into_iter().flatten().filter(|(entry, item)| {
                let has_name = match query.shape {
                    _ if takes_any_name => true,
                    Shape::Group => item.options.name.is_some(),
                    _ => item.options.name == query.name(),
                };
                has_name
                    && entry.module.split("::").next() == own_crate
                    && !entry.allows(Lint::UnregisteredMatch)
                    && !is_in_other_tests(entry, owner)
                    && !considered.contains(&item.key.id)
            });
            let fitting: Vec<(&Entry, &Label)> = fitting.map(|&(entry, item)| (entry, &item.label)).collect();
            let site = site_of(&unit.recipe, wiring.links[link].field());
            let warning = match fitting.is_empty() {
                true => inside_option(query)
                    .and_then(|inner| wiring.kind_called(inner))
                    .map(|inner| messages::option_as_kind(query, site, &inner)),
                false => Some(messages::unregistered_match(query, site, &fitting)),
            };
            warned.insert(key, warning.is_some().then_some(findings.warnings.len()));
            if let Some(warning) = warning {
                findings.warn(wiring.through(warning, vertex, Some(link)), Some(Spot::Need(link)), &[]);
            }
        }
    }
}

/// What `link` asks for, if it can do without and nothing was ever registered for it.
fn empty_lookup<'a>(wiring: &'a Wiring<'_>, link: usize) -> Option<&'a Query<'static>> {
    let open = wiring.links[link].open().filter(|open| open.need.optional)?;
    let Want::Kind(query) = &open.need.want else { return None };
    let is_empty = match open.target.map(|target| &wiring.vertices[target]) {
        Some(Vertex::Group { members }) => members.is_empty(),
        Some(_) => false,
        None => open.slate.is_none_or(|slate| slate.candidates.is_empty() && !slate.input && !slate.removed),
    };
    is_empty.then_some(query)
}

/// Whether `entry` is in a `tests` module that the type called `owner` is outside. A fake there is
/// for the tests that register it.
fn is_in_other_tests(entry: &Entry, owner: &str) -> bool {
    let is_in_tests = |path: &str| path.split("::").any(|segment| segment == "tests");
    is_in_tests(entry.module) && !is_in_tests(owner)
}

/// The items about which some builder has decided: registered, removed or filtered out.
fn considered_items(scope: &Arc<Scope>) -> HashSet<TypeId> {
    let mut items = HashSet::new();
    for layer in scope.own_layers() {
        let nodes = layer.nodes.iter().chain(layer.absent.iter().map(|absent| &absent.node));
        items.extend(nodes.filter_map(|node| Some(node.recipe.item()?.id)));
        items.extend(layer.removals.iter().map(|removal| removal.kind.id));
        items.extend(layer.history.filtered.iter().filter_map(|filtered| match filtered.entry.action {
            Action::Register(item) => Some(item.key.id),
            Action::Setup { .. } => None,
        }));
    }
    items
}

/// The name of `V`, if the kind is `Option<V>` or `Option<Arc<V>>`.
fn inside_option(query: &Query<'_>) -> Option<&'static str> {
    let inside = query.kind.full_name().strip_prefix("core::option::Option<")?.strip_suffix('>')?;
    Some(inside.strip_prefix("alloc::sync::Arc<").and_then(|rest| rest.strip_suffix('>')).unwrap_or(inside))
}
