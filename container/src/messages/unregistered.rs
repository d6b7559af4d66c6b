//! Hints about annotated items that would provide a missing kind, and why each does not.

use std::collections::HashSet;

use super::inventory::Inventory;
use crate::base::{first_few, listing};
use crate::model::{Action, Entry, Item, Make, Query, entries};
use crate::plan::{Absence, Filter};

/// The suppliers that a profile or an `active` function switched off.
pub(super) fn inactive(inventory: &Inventory, query: &Query<'_>) -> Vec<String> {
    let absent = inventory.absent_suppliers(query);
    let inactive = absent.filter(|(_, absence)| matches!(absence, Absence::Inactive(_)));
    let mut hints = first_few(
        inactive.map(|(label, absence)| format!("{} provides it, but {absence}", label.placed())).collect(),
    );
    if !hints.is_empty() {
        hints.push("switch one on, or register a default that has no `profile` and no `active`".to_owned());
    }
    hints
}

/// What an inactive `setup` function would register cannot be known, since it does not run.
pub(super) fn inactive_setups(inventory: &Inventory) -> Vec<String> {
    let setups = inventory.registrations().filter(|registration| registration.is_setup);
    let hints = setups.filter_map(|setup| {
        let (label, absence) = (setup.label.placed(), setup.absence.as_ref()?);
        Some(format!("the setup function {label} may register it, but {absence}"))
    });
    first_few(hints.collect())
}

/// The hint for a type that is registered, but is not found under its own type.
pub(super) fn registered_otherwise(inventory: &Inventory, query: &Query<'_>) -> Option<String> {
    let kind = query.kind;
    let own = inventory.present().find(|registration| {
        registration.item == Some(*kind) && (registration.decorates || !registration.kinds.contains(kind))
    })?;
    let (label, supplied) = (own.label.placed(), own.kinds.last()?);
    Some(match own.decorates {
        true => format!(
            "{label} is a decorator, which is built only to wrap a `{supplied}`: ask for `{supplied}`"
        ),
        false => {
            format!("{label} is converted into a `{supplied}`, and supplies only that: ask for `{supplied}`")
        }
    })
}

/// The annotated items that would provide `query` if they were registered. `annotated` is the
/// kind's own item, which no scan knows of if it is generic.
pub(super) fn providers(inventory: &Inventory, query: &Query<'_>, annotated: Option<&Item>) -> Vec<String> {
    let registered: HashSet<_> = inventory.registrations().filter_map(|it| Some(it.item?.id)).collect();
    let hints = entries().iter().filter_map(|entry| match entry.action {
        Action::Register(item) if provides(item, query) && !registered.contains(&item.key.id) => {
            Some(format!("{} provides it, but {}", item.label.placed(), why_left_out(inventory, entry, item)))
        }
        _ => None,
    });
    let mut hints: Vec<String> = hints.collect();
    // Link order must not show.
    hints.sort_unstable();
    let mut hints = first_few(hints);
    let unregistered = annotated.filter(|item| !registered.contains(&item.key.id));
    hints.extend(unregistered.and_then(|item| not_implicit(item, query, !hints.is_empty())));
    hints
}

fn provides(item: &Item, query: &Query<'_>) -> bool {
    !item.options.decorates
        && item.options.name == query.name()
        && item.supplies.iter().any(|supply| supply.kind == *query.kind)
}

fn why_left_out(inventory: &Inventory, entry: &Entry, item: &Item) -> String {
    if item.options.manual {
        return "it is `manual`: add it with `Builder::register`".to_owned();
    }
    let Some(filtered) = inventory.filter_of(entry) else {
        return format!("`{}` was not scanned", entry.module);
    };
    let scan = format!("the scan at {}", filtered.site);
    match (filtered.by, entry.categories) {
        (Filter::Category, []) => format!(
            "it has no category, and {scan} keeps only the categories that it names: to choose among \
             implementations and keep everything else, write `profile = ..` in place of `category = ..`, \
             and call `Builder::profile` in place of `Scan::category`"
        ),
        (Filter::Category, categories @ [first, ..]) => format!(
            "{scan} does not name its category, {}: add `.category({first:?})`",
            listing(categories.iter().map(|category| format!("{category:?}")))
        ),
        (Filter::Ignore, _) => format!("an `ignore` of {scan} leaves it out"),
        (Filter::IgnoreIf, _) => format!("an `ignore_if` of {scan} leaves it out"),
        (Filter::OtherRelease, _) => {
            format!("it is in another release of the crate than {scan}: call that release's entry point too")
        }
    }
}

/// Why a field did not get an unregistered `item` built for it.
fn not_implicit(item: &Item, query: &Query<'_>, is_fix_given: bool) -> Option<String> {
    let (own, reason) = (item.key, item.why_not_implicit()?);
    let fix = match (item.supplies.last(), item.options.name) {
        _ if matches!(item.make, Make::Input) => ", and each child must supply it".to_owned(),
        _ if provides(item, query) => String::new(),
        (Some(other), _) if other.kind != own && (item.options.decorates || item.supplies.len() == 1) => {
            format!(", and the field must ask for `{}`", other.kind)
        }
        (_, Some(name)) => format!(", and the field needs `#[inject(name = {name:?})]`"),
        _ => String::new(),
    };
    let how = if is_fix_given { "" } else { ": use `Builder::register`" };
    Some(format!("`{own}` {reason}, so it must be registered{how}{fix}"))
}
