//! The error for a kind that nothing provides, with the likeliest reasons.

use std::sync::Arc;

use super::similar::{listing, near_misses};
use crate::base::{Ancestry, Error, ErrorKind, TypeKey};
use crate::model::{Action, Item, Query, Recipe, entries};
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
        hints.push(general_advice(scope, query));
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
    }
    if !refused.is_empty() {
        hints.push(format!(
            "no predicate holds: `when` ruled out {}; register a default without one",
            listing(refused.iter().map(|recipe| recipe.label().placed()))
        ));
    }
    hints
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

/// Registered kinds that are easily taken for `kind`.
fn lookalikes(scope: &Arc<Scope>, kind: &TypeKey) -> Vec<String> {
    let wanted = kind.full_name();
    let holds = |pointer: &str, outer: &str, inner: &str| {
        outer.strip_prefix(pointer).and_then(|rest| rest.strip_suffix('>')) == Some(inner)
    };
    let principal = |name: &'static str| name.split(" + ").next().filter(|name| name.starts_with("dyn "));
    let last_segment = |name: &'static str| name.rsplit("::").next().filter(|_| !name.contains('<'));
    let hint = |other: TypeKey| {
        let name = other.full_name();
        if holds("alloc::sync::Arc<", name, wanted) {
            Some(format!(
                "it is registered as `{other}`: pass the value itself to `instance`, or the `Arc` to `instance_as`"
            ))
        } else if holds("alloc::boxed::Box<", name, wanted) {
            Some(format!("it is registered as `{other}`: pass `Arc::from(..)` of the box to `instance_as`"))
        } else if holds("alloc::sync::Arc<", wanted, name) {
            Some(format!("`{other}` is registered: a lookup adds the `Arc` itself, so ask for `{other}`"))
        } else if principal(name).is_some_and(|own| Some(own) == principal(wanted)) {
            Some(format!(
                "`{other}` is registered, which is another type: write the same bounds in both places"
            ))
        } else {
            (last_segment(name).is_some_and(|own| Some(own) == last_segment(wanted)))
                .then(|| format!("`{name}` is registered, but `{wanted}` was asked for"))
        }
    };
    let planned = scope
        .planned_layers()
        .flat_map(|layer| &layer.slates)
        .filter(|slate| !slate.listed.is_empty())
        .map(|slate| slate.kind);
    let given = scope.chain().flat_map(|scope| &scope.given).map(|given| given.supply.kind);
    let mut hints: Vec<String> =
        planned.chain(given).filter(|other| other != kind).filter_map(hint).take(3).collect();
    hints.dedup();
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

fn general_advice(scope: &Arc<Scope>, query: &Query<'_>) -> String {
    let kind = query.kind.to_string();
    let Some(name) = kind.strip_prefix("dyn ") else {
        return format!(
            "annotate and scan `{kind}` or a function that returns it, pass one to `Builder::instance`, or declare that children supply it with `Builder::input`"
        );
    };
    // Whether a type implements a trait cannot be known here, but its name is good evidence.
    let name = name.split(['<', ' ']).next().unwrap_or(name);
    let recipes = scope.planned_layers().flat_map(|layer| &layer.nodes).map(|node| &node.recipe);
    let mut likely = recipes.filter(|recipe| matches!(&*recipe.supplies, [own] if own.kind != *query.kind && own.kind.full_name().rsplit("::").next().is_some_and(|own| own.contains(name))));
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
