//! The error for a kind that nothing provides, with the likeliest reasons.

use std::sync::Arc;

use super::lifetimes::undeclared_ancestor;
use super::lookalikes::{is_from_std, lookalikes, registered};
use super::similar::{listing, near_misses};
use crate::base::{Ancestry, Error, ErrorKind, TypeKey};
use crate::model::{Action, Item, Query, Recipe, entries, lineages};
use crate::plan::Slate;
use crate::run::Scope;

/// `annotated` is the kind's own item, if the field that asked knows it.
#[cold]
pub(crate) fn not_found(
    scope: &Arc<Scope>,
    query: &Query<'_>,
    context: Ancestry<'_>,
    annotated: Option<&Item>,
) -> Error {
    let mut hints = scope
        .slate(query.kind, query.name())
        .map(|slate| ruled_out(scope, slate, context))
        .unwrap_or_default();
    if hints.is_empty() {
        hints.extend(other_names(scope, query));
        hints.extend(lookalikes(scope, query.kind));
        let unregistered = unregistered(scope, query);
        let says_how = !unregistered.is_empty();
        hints.extend(unregistered);
        hints.extend(annotated.and_then(|item| {
            let how = if says_how { "" } else { ": use `Builder::register`" };
            Some(format!("`{}` {}, so it must be registered{how}", item.key, item.why_not_implicit()?))
        }));
    }
    if hints.is_empty() {
        hints.push(general_advice(scope, query.kind, context));
    }
    hints.into_iter().fold(nothing_provides(query), Error::help)
}

/// As `not_found`, without the search for hints.
pub(crate) fn nothing_provides(query: &Query<'_>) -> Error {
    Error::new(ErrorKind::NotFound, format!("nothing provides {query}"))
}

/// Why the candidates that there are, or were, do not count.
fn ruled_out(scope: &Arc<Scope>, slate: &Slate, context: Ancestry<'_>) -> Vec<String> {
    let recipes = slate.listed.iter().map(|binding| &scope.node(binding).recipe);
    let (refused, elsewhere): (Vec<&Recipe>, Vec<&Recipe>) =
        recipes.partition(|recipe| context.admits(recipe.terms().context.as_ref()));
    let mut hints = Vec::new();
    if slate.input {
        hints.push("it is an input, and no child has supplied it: add `.instance(..)` where the child is built, and ask that child".to_owned());
        hints.extend(lookalikes(scope, &slate.kind));
    }
    if slate.removed && slate.listed.is_empty() {
        hints.push("it was removed, and nothing has been registered for it since".to_owned());
    }
    if !elsewhere.is_empty() {
        let contexts = listing(elsewhere.iter().filter_map(|recipe| {
            Some(format!("`{}` by {}", recipe.terms().context?, recipe.label().placed()))
        }));
        let actual = context.exact().map_or_else(
            || "there is no context".to_owned(),
            |actual| format!("the context is a `{actual}`"),
        );
        hints.push(format!("{actual}, and it is provided only under the context {contexts}; give such a context, or register a default"));
        let mut wanted = elsewhere.iter().filter_map(|recipe| recipe.terms().context);
        hints.extend(wanted.find_map(|wanted| almost_the_context(scope, &wanted, context)));
    }
    if !refused.is_empty() {
        hints.push(format!(
            "no predicate holds: `when` ruled out {}; register a default without one",
            listing(refused.iter().map(|recipe| recipe.label().placed()))
        ));
    }
    hints
}

/// The slip by which a user may believe that the context is a `wanted`.
fn almost_the_context(scope: &Arc<Scope>, wanted: &TypeKey, context: Ancestry<'_>) -> Option<String> {
    if registered(scope).any(|kind| kind == *wanted) {
        return Some(format!(
            "`{wanted}` is registered, which does not make it the context: pass it to `Builder::context`"
        ));
    }
    undeclared_ancestor(wanted, context)
}

fn other_names(scope: &Arc<Scope>, query: &Query<'_>) -> Vec<String> {
    let slates = scope.named_slates(query.kind);
    let names: Vec<&str> = slates
        .iter()
        .filter(|slate| !slate.listed.is_empty())
        .filter_map(|slate| slate.name.as_deref())
        .collect();
    let near = query.name().map(|name| near_misses(name, &names)).unwrap_or_default();
    let mut hints = Vec::new();
    if let Some(near) = near.first() {
        hints.push(format!("did you mean {near:?}?"));
    } else if !names.is_empty() {
        let fix = if query.name.is_none() {
            "; ask for one with `get_named` or `#[inject(name = ..)]`"
        } else {
            ""
        };
        hints.push(format!(
            "it is registered under the name {}{fix}",
            listing(names.iter().map(|name| format!("{name:?}")))
        ));
    }
    if query.name.is_some() && scope.slate(query.kind, None).is_some_and(|slate| !slate.listed.is_empty()) {
        hints.push("it is registered without a name, which never stands in for a named one".to_owned());
    }
    hints
}

/// Annotated items that would provide it.
fn unregistered(scope: &Arc<Scope>, query: &Query<'_>) -> Vec<String> {
    let provides = |item: &Item| {
        !item.options.decorates
            && item.options.name == query.name()
            && item.supplies.iter().any(|supply| supply.kind == *query.kind)
    };
    let is_registered = |item: &Item| {
        scope.planned_layers().flat_map(|layer| &layer.nodes).any(|node| node.recipe.item() == Some(item.key))
    };
    let hints = entries().iter().filter_map(|entry| match entry.action {
        Action::Register(item) if provides(item) && !is_registered(item) => {
            let reason = if item.options.manual {
                "it is `manual`: add it with `Builder::register`".to_owned()
            } else {
                format!("`{}` was not scanned", entry.module)
            };
            Some(format!("{} provides it, but {reason}", item.label.placed()))
        }
        _ => None,
    });
    let mut hints: Vec<String> = hints.collect();
    // Link order must not show.
    hints.sort_unstable();
    hints.truncate(3);
    hints
}

fn general_advice(scope: &Arc<Scope>, kind: &TypeKey, context: Ancestry<'_>) -> String {
    if context.admits(Some(kind)) || lineages().iter().any(|lineage| lineage.contains(kind)) {
        return format!(
            "`{kind}` is a context, which no lookup finds: mark the field `#[inject(context)]`, or call `context::<{kind}>()`"
        );
    }
    let name = kind.full_name();
    if name.starts_with("dyn ") {
        return advice_for_trait(scope, kind);
    }
    if name.starts_with("config::") && name.ends_with("::Config") {
        return "`Builder::config` does not register the settings: read a key with `#[inject(param = \"key\")]`, or pass a clone to `Builder::instance`".to_owned();
    }
    let annotate = if is_from_std(name) || !name.contains("::") {
        format!("annotate and scan a function that returns `{kind}`")
    } else if name.ends_with('>') {
        format!(
            "a scan finds no generic type: name `{kind}` in `Builder::register`, annotate a function that returns it"
        )
    } else {
        format!("annotate and scan `{kind}` or a function that returns it")
    };
    format!(
        "{annotate}, pass one to `Builder::instance`, or declare that children supply it with `Builder::input`"
    )
}

fn advice_for_trait(scope: &Arc<Scope>, kind: &TypeKey) -> String {
    let name = kind.to_string();
    // Whether a type implements a trait cannot be known here, but its name is good evidence.
    let name = name.split(['<', ' ']).nth(1).unwrap_or(&name);
    let recipes = scope.planned_layers().flat_map(|layer| &layer.nodes).map(|node| &node.recipe);
    let mut likely = recipes.filter(|recipe| matches!(&*recipe.supplies, [own] if own.kind != *kind && own.kind.full_name().rsplit("::").next().is_some_and(|own| own.contains(name))));
    match likely.next() {
        Some(recipe) if recipe.is_instance() => format!(
            "{} supplies only its own type; if that implements the trait, use `instance_as::<{kind}>`",
            recipe.label().placed()
        ),
        Some(recipe) => format!(
            "{} supplies only its own type; if it implements the trait, add `kind = {kind}`",
            recipe.label().placed()
        ),
        None => format!(
            "to implement the trait is not enough: give an implementation `#[injectable(kind = {kind})]` and scan its module, or use `instance_as`"
        ),
    }
}
