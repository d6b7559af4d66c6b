//! Whether a scoped object is kept once for its child, or once for each context.
//!
//! It depends on the context if it reads it, if its own kind has variants by context or predicate, if
//! it asks for a kind that has variants by context, if it holds a `WeakContainer` or a handle whose
//! target can vary, or if a dependency depends on it. A predicate that is asked for one of its
//! fields counts only if that reads the context.

use super::lookup::{Asker, Expected, Keeper, Walk};
use super::world::{Place, Seen, World};
use crate::case::{Kind, NAMES, Name, Predicate, Query, Shape, Spec, Style};

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Eq, Ord)]
pub enum Variance {
    Shared,
    /// The manual allows either.
    Open,
    PerContext,
}

fn chooses_by_context(spec: &Spec) -> bool {
    spec.context.is_some() || matches!(spec.when, Some(Predicate::CustomerIs(_)))
}

/// What choosing the suppliers and decorators for `query` means for the object that asks.
pub fn of_choice(world: &World, place: Place, Query { kind, shape }: Query) -> Variance {
    match shape {
        Shape::Group => NAMES
            .map(|name| of_name(world, place, kind, Some(name), false))
            .into_iter()
            .fold(Variance::Shared, Ord::max),
        _ => of_name(world, place, kind, shape.name(), shape == Shape::List),
    }
}

fn of_name(world: &World, place: Place, kind: Kind, name: Name, takes_all: bool) -> Variance {
    let variants =
        || world.registered(place.container, kind, name).filter(|seen| chooses_by_context(&seen.spec));
    if variants().next().is_none() {
        return Variance::Shared;
    }
    let can_win = |variant: &Seen| {
        place.in_every_context().any(|place| {
            let winner = world.winner(place, kind, name);
            let applies = place.admits(&variant.spec) && world.predicate_holds(place, &variant.spec);
            match winner {
                Some(winner) if variant.spec.decorates => applies && winner.spec.style != Style::Input,
                Some(winner) => applies && (takes_all || std::ptr::eq(winner, variant)),
                None => false,
            }
        })
    };
    // A variant that no context can bring into play may or may not count.
    if variants().any(can_win) { Variance::PerContext } else { Variance::Open }
}

/// What holding a handle means for its owner. `previewed` are the handles on the way here.
pub fn of_handle(world: &World, previewed: &[Query], asker: Asker, query: Query) -> Variance {
    if query.shape == Shape::Weak {
        return Variance::PerContext;
    }
    if asker.is_singleton || previewed.contains(&query) {
        return Variance::Shared;
    }
    let mut walk = Walk::new(world);
    walk.previewed = [previewed, &[query]].concat();
    let shapes: &[Shape] =
        if query.shape == Shape::Suppliers { &[Shape::List, Shape::Group] } else { &[Shape::One] };
    for &shape in shapes {
        walk.ask(asker, Query { shape, ..query });
    }
    // What a user's code will read cannot be known before it runs, so it may count as varying.
    let runs_users_code = |spec: &&Spec| matches!(spec.style, Style::Factory | Style::Declared(_));
    let has_predicates = world.visible(asker.place.container).iter().any(|seen| seen.spec.when.is_some());
    // With props, a provider builds a singleton afresh, and passes over an instance.
    let is_kept =
        |seen: &Seen| seen.kinds.contains(&query.kind) && matches!(Keeper::of(seen), Keeper::Container(_));
    let may_build_another = matches!(query.shape, Shape::Provider | Shape::Suppliers)
        && world.visible(asker.place.container).iter().any(is_kept);
    let is_unknown = walk.is_open || !walk.faults.is_empty();
    if is_unknown {
        Variance::Open
    } else if has_predicates || may_build_another || walk.met.iter().any(runs_users_code) {
        walk.variance.max(Variance::Open)
    } else {
        walk.variance
    }
}

/// Adds how `object` was registered to the variance of its needs, and gives what it passes on to
/// the object that holds it.
pub fn settle(world: &World, object: &mut Expected<'_>) -> Variance {
    // The context stops at a singleton.
    if matches!(object.keeper, Keeper::Container(_)) {
        object.variance = Variance::Shared;
        return Variance::Shared;
    }
    let (spec, of_needs) = (object.spec, object.variance);
    let is_kept = object.keeper == Keeper::AskedChild;
    let counts = |rival: &Spec| if is_kept { rival.is_conditional() } else { chooses_by_context(rival) };
    let has_variants = |container: usize| {
        spec.kinds
            .iter()
            .any(|&kind| world.registered(container, kind, spec.name).any(|rival| counts(&rival.spec)))
    };
    let own =
        if is_kept && (spec.is_conditional() || !spec.decorates && has_rivals(world, object.place, spec)) {
            Variance::PerContext
        } else if world.line(object.place.container).any(has_variants) {
            // The variants are decorators, have been removed, or are not those of a scoped object.
            Variance::Open
        } else {
            Variance::Shared
        };
    let of_inner = object.inner.as_ref().map_or(Variance::Shared, |inner| inner.variance);
    object.variance = of_needs.max(own).max(of_inner);
    of_needs.max(own)
}

/// Whether a kind that `spec` still supplies has another supplier that a context or predicate can choose.
fn has_rivals(world: &World, place: Place, spec: &Spec) -> bool {
    let own = world.visible(place.container).iter().find(|seen| seen.spec.id == spec.id);
    let can_be_chosen = |&kind: &Kind| {
        place.in_every_context().any(|place| {
            world.contenders(place, kind, spec.name).iter().any(|rival| rival.spec.is_conditional())
        })
    };
    own.is_some_and(|own| own.kinds.iter().any(can_be_chosen))
}
