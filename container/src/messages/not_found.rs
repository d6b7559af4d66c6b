//! The error for a kind that nothing provides, with the likeliest reasons.
//!
//! A name can come from a request, so a miss must be cheap. It only notes what was asked and shares
//! the container's catalogues. The text is worked out when the error is shown.

use std::fmt;

use super::inventory::Inventory;
use super::lifetimes::undeclared_ancestor;
use super::lookalikes::{is_from_std, lookalikes};
use super::unregistered;
use crate::base::{ContextTypes, Error, ErrorKind, Label, TypeKey};
use crate::base::{listing, near_misses};
use crate::model::{Item, Query, lineages};
use crate::plan::Registry;

/// `annotated` is the kind's own item, if the field that asked knows it.
#[cold]
pub(crate) fn not_found(
    registry: &impl Registry,
    query: &Query<'_>,
    context: ContextTypes<'_>,
    annotated: Option<&'static Item>,
) -> Error {
    let slate = registry.nearest_slate(query.kind, query.name());
    let candidates = slate.iter().flat_map(|slate| &slate.candidates).map(|binding| {
        let recipe = &registry.node_of(binding).recipe;
        let needed = recipe.terms().context.filter(|needed| !context.admits(Some(needed)));
        Candidate { label: *recipe.label(), lacking_context: needed }
    });
    let is_removed = slate.is_some_and(|slate| slate.removed && slate.candidates.is_empty());
    let miss = Miss {
        query: query.to_static(),
        inventory: Inventory::of(registry, query.kind, query.name.is_some()),
        candidates: candidates.collect(),
        context: context.exact(),
        is_the_context: context.admits(Some(query.kind)),
        is_input: slate.is_some_and(|slate| slate.input),
        is_removed,
        replaced_above: if is_removed { replaced_above(registry, query) } else { None },
        annotated,
    };
    Error::deferred(ErrorKind::NotFound, miss, Miss::write_headline, Miss::hints)
}

/// As `not_found`, without hints.
pub(crate) fn nothing_provides(query: &Query<'_>) -> Error {
    Error::new(ErrorKind::NotFound, format!("nothing provides {query}"))
}

/// An ancestor's supplier of `query` that a child's `replace` took away, and that call.
fn replaced_above(registry: &impl Registry, query: &Query<'_>) -> Option<Box<[Label; 2]>> {
    let mut replaced = registry.layers().flat_map(|(_, layer)| &layer.replaced_above);
    replaced.find_map(|(&(level, node), by)| {
        let recipe = &registry.layer_at(level).nodes[node as usize].recipe;
        let supplies_it = recipe.terms().name.as_deref() == query.name()
            && recipe.supplies.iter().any(|supply| supply.kind == *query.kind);
        supplies_it.then(|| Box::new([*recipe.label(), *by]))
    })
}

/// A lookup that found nothing.
struct Miss {
    query: Query<'static>,
    inventory: Inventory,
    /// The suppliers that a context or a predicate ruled out.
    candidates: Vec<Candidate>,
    context: Option<TypeKey>,
    /// The kind is the context's type, or an ancestor of it.
    is_the_context: bool,
    is_input: bool,
    is_removed: bool,
    replaced_above: Option<Box<[Label; 2]>>,
    annotated: Option<&'static Item>,
}

struct Candidate {
    label: Label,
    /// The context that it is registered for, unless that applied.
    lacking_context: Option<TypeKey>,
}

impl Miss {
    fn write_headline(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "nothing provides {}", self.query)
    }

    fn hints(&self) -> Vec<String> {
        let (inventory, query) = (&self.inventory, &self.query);
        let mut hints = self.ruled_out();
        if hints.is_empty() {
            hints.extend(unregistered::registered_otherwise(inventory, query));
            hints.extend(self.other_names());
            hints.extend(lookalikes(inventory, query.kind));
            hints.extend(unregistered::providers(inventory, query, self.annotated));
        }
        if hints.is_empty() {
            hints.push(self.general_advice());
            hints.extend(unregistered::inactive_setups(inventory));
        }
        hints
    }

    /// Why the candidates that there are, or were, do not count.
    fn ruled_out(&self) -> Vec<String> {
        let kind = self.query.kind;
        let mut hints = Vec::new();
        if self.is_input {
            hints.push(format!(
                "it is an input, and no child has supplied it: add `.{}(..)` where the child is built, and ask that child",
                instance_method(kind)
            ));
            hints.extend(lookalikes(&self.inventory, kind));
        }
        hints.extend(unregistered::inactive(&self.inventory, &self.query));
        let replaced = self.replaced_above.as_deref().copied();
        if let Some([gone, by]) = replaced.or_else(|| self.inventory.replaced_supplier(&self.query)) {
            hints.push(format!(
                "{} provides it, but is replaced under all its kinds by {}: supply `{kind}` as well, or ask for the replaced kind",
                gone.placed(),
                by.placed()
            ));
        } else if self.is_removed {
            hints.push("it was removed, and nothing has been registered for it since".to_owned());
        }
        let elsewhere = || self.candidates.iter().filter_map(|it| Some((it.lacking_context?, it.label)));
        if elsewhere().next().is_some() {
            let contexts =
                listing(elsewhere().map(|(context, label)| format!("`{context}` by {}", label.placed())));
            let actual = self.context.map_or_else(
                || "there is no context".to_owned(),
                |actual| format!("the context is a `{actual}`"),
            );
            hints.push(format!("{actual}, and it is provided only under the context {contexts}; give such a context, or register a default"));
            hints.extend(elsewhere().find_map(|(wanted, _)| self.almost_the_context(&wanted)));
        }
        let refused = self.candidates.iter().filter(|candidate| candidate.lacking_context.is_none());
        let refused = listing(refused.map(|candidate| candidate.label.placed()));
        if !refused.is_empty() {
            hints.push(format!(
                "no predicate holds: `when` ruled out {refused}; register a default without one"
            ));
        }
        hints
    }

    /// The slip by which a user may believe that the context is a `wanted`.
    fn almost_the_context(&self, wanted: &TypeKey) -> Option<String> {
        if self.inventory.kinds().contains(wanted) {
            return Some(format!(
                "`{wanted}` is registered, which does not make it the context: pass it to `Builder::context`"
            ));
        }
        undeclared_ancestor(wanted, self.context)
    }

    fn other_names(&self) -> Vec<String> {
        let names = self.inventory.names_of(self.query.kind);
        let near = self.query.name().map(|name| near_misses(name, &names)).unwrap_or_default();
        let mut hints = Vec::new();
        if !near.is_empty() {
            hints.push(format!("did you mean {}?", listing(near.iter().map(|name| format!("{name:?}")))));
        } else if !names.is_empty() {
            let fix = match self.query.name {
                None => "; ask for one with `get_named` or `#[inject(name = ..)]`",
                Some(_) => "",
            };
            let names = listing(names.iter().map(|name| format!("{name:?}")));
            hints.push(format!("it is registered under the name {names}{fix}"));
        }
        if self.query.name.is_some() && self.inventory.has_unnamed(self.query.kind) {
            hints.push("it is registered without a name, which never stands in for a named one".to_owned());
        }
        hints
    }

    fn general_advice(&self) -> String {
        let kind = self.query.kind;
        if let Some(name) = self.query.name() {
            return format!(
                "nothing has that name: give a supplier of `{kind}` the option `name = {name:?}`, or call `Registration::name`"
            );
        }
        if self.is_the_context || lineages().iter().any(|lineage| lineage.contains(kind)) {
            return format!(
                "`{kind}` is a context, which no lookup finds: mark the field `#[inject(context)]`, or call `context::<{kind}>()`"
            );
        }
        let name = kind.full_name();
        if name.starts_with("dyn ") {
            return self.advice_for_trait();
        }
        if name.starts_with("config::") && name.ends_with("::Config") {
            return "`Builder::config` does not register the settings: read a key with `#[inject(param = \"key\")]`, or pass a clone to `Builder::instance`".to_owned();
        }
        let annotate = if is_unsized(kind) {
            format!("annotate and scan a function that returns `Arc<{kind}>`")
        } else if is_from_std(name) || !name.contains("::") {
            format!("annotate and scan a function that returns `{kind}`")
        } else if name.ends_with('>') {
            format!(
                "a scan finds no generic type: name `{kind}` in `Builder::register`, annotate a function that returns it"
            )
        } else {
            format!("annotate and scan `{kind}` or a function that returns it")
        };
        format!(
            "{annotate}, pass one to `Builder::{}`, or declare that children supply it with `Builder::input`",
            instance_method(kind)
        )
    }

    fn advice_for_trait(&self) -> String {
        let kind = self.query.kind;
        let name = kind.to_string();
        // Whether a type implements a trait cannot be known here, but its name is good evidence.
        let name = name.split(['<', ' ']).nth(1).unwrap_or(&name);
        let is_likely =
            |own: &TypeKey| own.full_name().rsplit("::").next().is_some_and(|own| own.contains(name));
        let mut likely = self
            .inventory
            .present()
            .filter(|registration| matches!(&*registration.kinds, [own] if own != kind && is_likely(own)));
        let Some(first) = likely.next() else {
            return format!(
                "to implement the trait is not enough: give an implementation `#[injectable(kind = {kind})]` and scan its module, or use `instance_as`"
            );
        };
        let fix = match first.is_instance {
            true => format!("if that implements the trait, use `instance_as::<{kind}>`"),
            false => format!("if it implements the trait, add `kind = {kind}`"),
        };
        let others = listing(likely.map(|registration| registration.label.placed()));
        let others = if others.is_empty() { others } else { format!("; other candidates are {others}") };
        format!("{} supplies only its own type; {fix}{others}", first.label.placed())
    }
}

fn is_unsized(kind: &TypeKey) -> bool {
    let name = kind.full_name();
    name.starts_with("dyn ")
        || matches!(name, "str" | "std::path::Path")
        || name.starts_with('[') && !name.contains(';')
}

/// The builder's method that takes a ready `kind`.
pub(super) fn instance_method(kind: &TypeKey) -> String {
    if is_unsized(kind) { format!("instance_as::<{kind}>") } else { "instance".to_owned() }
}
