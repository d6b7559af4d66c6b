//! Hints for a builder call that finds no target.

use std::sync::Arc;

use crate::base::TypeKey;
use crate::base::{listing, near_misses};
use crate::model::Recipe;
use crate::plan::{Absence, Node, Parent};
use crate::run::Scope;

/// Each hint searches every registration, so only the first calls of a build get any.
pub(super) const MOST_HINTED: usize = 20;

/// A kind with its name, for use inside a sentence.
pub(super) fn subject(kind: &TypeKey, name: Option<&str>) -> String {
    name.map_or_else(|| format!("`{kind}`"), |name| format!("`{kind}` named {name:?}"))
}

/// The registrations of a container that is being built, and those of its ancestors.
pub(super) struct Registered<'a> {
    pub(super) nodes: &'a [Node],
    pub(super) above: Option<&'a Arc<Scope>>,
}

impl<'a> Registered<'a> {
    /// The suppliers of `kind` that are absent, among `own` and in the ancestors, and why.
    pub(super) fn absent_suppliers<'b>(
        &self,
        kind: &TypeKey,
        name: Option<&str>,
        own: impl Iterator<Item = (&'b Recipe, &'b Absence)>,
    ) -> Vec<String>
    where
        'a: 'b,
    {
        let layers = self.above.into_iter().flat_map(Parent::layers);
        let inherited =
            layers.flat_map(|(_, layer)| &layer.absent).map(|absent| (&absent.node.recipe, &absent.why));
        let supplies = |recipe: &Recipe| {
            !recipe.decorates
                && recipe.terms().name.as_deref() == name
                && recipe.supplies.iter().any(|supply| supply.kind == *kind)
        };
        let absent = own.chain(inherited).filter(|(recipe, _)| supplies(recipe));
        absent.map(|(recipe, why)| format!("{} {why}", recipe.label().placed())).collect()
    }

    /// The names and types that the caller may have meant.
    pub(super) fn near_misses(&self, kind: &TypeKey, name: Option<&str>) -> Vec<String> {
        let layers = self.above.into_iter().flat_map(Parent::layers);
        let nodes: Vec<&Node> = self.nodes.iter().chain(layers.flat_map(|(_, layer)| &layer.nodes)).collect();
        let nodes = || nodes.iter().filter(|node| !node.recipe.is_replacement);
        let of_kind = nodes().filter(|node| node.types().any(|own| own == *kind));
        let mut others: Vec<_> =
            of_kind.map(|node| node.recipe.terms().name.as_deref()).filter(|it| *it != name).collect();
        others.sort_unstable();
        others.dedup();
        let names = || others.iter().flatten();

        let mut hints = Vec::new();
        if let Some(near) = name.and_then(|name| near_misses(name, names()).into_iter().next()) {
            hints.push(format!("did you mean {near:?}?"));
        } else if names().next().is_some() {
            let how = if name.is_none() { ", which takes the `_named` form of this call" } else { "" };
            let names = listing(names().map(|name| format!("{name:?}")));
            hints.push(format!("it is registered under the name {names}{how}"));
        }
        if others.contains(&None) {
            hints.push(
                "it is registered without a name, which takes the form of this call without `_named`"
                    .to_owned(),
            );
        }
        if others.is_empty() {
            let types: Vec<TypeKey> =
                nodes().flat_map(|node| node.types()).filter(|own| own != kind).collect();
            hints.extend(similar_type(kind, &types).map(|similar| format!("did you mean `{similar}`?")));
        }
        hints
    }
}

/// The name of one of `types` that `kind` wraps, or is spelt like.
fn similar_type(kind: &TypeKey, types: &[TypeKey]) -> Option<String> {
    let (short, full) = (kind.to_string(), kind.full_name());
    let inner = full.split_once('<').and_then(|(_, rest)| rest.strip_suffix('>'));
    let wrapped = types.iter().find(|own| Some(own.full_name()) == inner).map(TypeKey::to_string);
    let namesake = || types.iter().find(|own| own.to_string() == short).map(|own| own.full_name().to_owned());
    wrapped
        .or_else(namesake)
        .or_else(|| near_misses(&short, types.iter().map(TypeKey::to_string)).into_iter().next())
}
