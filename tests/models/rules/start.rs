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
    let (place, visible) = (world.place(container), world.visible(container));
    let (mut required, mut allowed) = (Walk::new(world), Walk::new(world));
    let declared: Vec<_> = visible
        .iter()
        .filter(|seen| seen.spec.style != Style::Factory && !world.is_faked(container, seen))
        .flat_map(|seen| seen.spec.queries())
        .collect();
    let is_still_needed = |seen: &Seen| {
        let needs_it = |kind: Kind, shape: Shape| {
            matches!(shape, Shape::List | Shape::Suppliers) || matches!(kind, Kind::Struct(_))
        };
        declared.iter().any(|query| seen.kinds.contains(&query.kind) && needs_it(query.kind, query.shape))
    };
    for seen in visible.iter().filter(|seen| can_start(seen) && world.predicate_holds(place, &seen.spec)) {
        if world.is_faked(container, seen) && !is_still_needed(seen) {
            continue;
        }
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

fn can_start(seen: &Seen) -> bool {
    matches!(Keeper::of(seen), Keeper::Container(_)) && !lacks_a_prop(&seen.spec)
}

fn lacks_a_prop(spec: &Spec) -> bool {
    spec.needs.contains(&Need::RequiredTag) && spec.bound.tag.is_none()
}
