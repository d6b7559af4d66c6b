//! What `start` must build, and what it may.

use container::Lifetime;

use super::lookup::{Asker, Keeper, Walk};
use super::world::{Seen, World};
use crate::case::{Kind, Need, Passed, Shape, Spec, Style};

pub struct Start<'a> {
    /// Has met the singletons that win a lookup, with all that they need.
    pub required: Walk<'a>,
    /// Has met every singleton that is not replaced or ruled out, with its wrappers. The manual
    /// does not say whether one that merely loses counts as replaced.
    pub allowed: Walk<'a>,
}

pub fn start(world: &World, container: usize) -> Start<'_> {
    let place = world.place(container);
    let (mut required, mut allowed) = (Walk::new(world), Walk::new(world));
    for seen in live(world, container)
        .into_iter()
        .filter(|seen| can_start(seen) && world.predicate_holds(place, &seen.spec))
    {
        allowed.alone(Asker::outside(place), seen);
        for &kind in &seen.kinds {
            allowed.supply(Asker::outside(place), seen, kind, Passed::NONE);
        }
        let wins = |&kind: &Kind| {
            world.winner(place, kind, seen.spec.name).is_some_and(|best| std::ptr::eq(best, seen))
        };
        if seen.spec.lifetime == Lifetime::Singleton
            && !world.may_be_faked(container, seen)
            && seen.kinds.iter().any(wins)
        {
            required.alone(Asker::outside(place), seen);
        }
    }
    Start { required, allowed }
}

/// What no instance has replaced, and what a field of those still needs: in a list, or by its own type.
fn live(world: &World, container: usize) -> Vec<&Seen> {
    let (mut faked, mut live): (Vec<_>, Vec<_>) =
        world.visible(container).iter().partition(|seen| world.is_faked(container, seen));
    let mut next = 0;
    while let Some(&user) = live.get(next) {
        for query in user.spec.queries().filter(|_| user.spec.style != Style::Factory) {
            if matches!(query.shape, Shape::List | Shape::Suppliers) || matches!(query.kind, Kind::Struct(_))
            {
                live.extend(faked.extract_if(.., |seen| seen.kinds.contains(&query.kind)));
            }
        }
        next += 1;
    }
    live
}

fn can_start(seen: &Seen) -> bool {
    matches!(Keeper::of(seen), Keeper::Container(_)) && !lacks_a_prop(&seen.spec)
}

fn lacks_a_prop(spec: &Spec) -> bool {
    spec.needs.contains(&Need::RequiredTag) && spec.bound.tag.is_none()
}
